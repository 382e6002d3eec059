"""`init`: read some files once, and write down in vouchrank.toml how they are to be read."""

import json
import os
import re
import textwrap
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import tomlkit

from vouchrank.actions.config import config_file, config_lock, flag_name, read_settings
from vouchrank.actions.inputs import columns_text, covered_by, entries_of, origins_in, parse_input
from vouchrank.details import DETAILS
from vouchrank.errors import InputError
from vouchrank.files import replacing
from vouchrank.load_options import DEFAULT_ORIGIN, SITE_ORIGIN, LoadOptions
from vouchrank.loaders.columns import KINDS, SavedTable
from vouchrank.loaders.inputs import Input, files_below, is_repository, read_inputs
from vouchrank.loaders.layouts.wording import understood
from vouchrank.loaders.options import ReadOptions, column_pairs
from vouchrank.loaders.proposals import Ask, Proposal, propose
from vouchrank.loaders.readers.formats import is_prose
from vouchrank.loaders.table_settings import settings_of
from vouchrank.names import column_key
from vouchrank.network import Network
from vouchrank.text import counted, listed, printable

_OPENING = (
    "Settings of vouchrank. `run`, `check` and `schedule` read every [[input]] below when they get "
    "no PATH. Correct what is wrong, then see the result with `vouchrank check`."
)
_WHY = {
    "weights": "Count repeats, and put direct endorsements before deduced ones.",
    "max-removed": "A run that would delete more of an origin's rows stops before any write.",
    "half-life": "Code changes hands: evidence counts half after this many days.",
    "watch": "A file in these folders that no input covers is reported.",
    "skip-bad-rows": "Bad rows go to this file, and the rest is loaded.",
    "replace": "Each run takes these files as the whole truth of their origin.",
    "newest": "Only the newest of these files is read.",
    "others-left": "This lists everyone who is here. Anyone else has left, and is in no list.",
    "inactive-after": "Whoever has done nothing for this many days is in no list.",
    "ignore": "These sheets or files within it are not read.",
}
_RECOMMENDED = {"weights": "evidence", "max-removed": "20%"}
_HALF_LIFE, _INACTIVE_AFTER = 180, 365


@dataclass
class Draft:
    """What `init` is about to write, and what it found on the way."""

    before: str
    text: str = ""
    networks: dict[str, Network] = field(default_factory=dict)
    """By origin, as the new inputs are read under the saved layouts."""
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    replaces: bool = False


def draft_settings(paths: Sequence[str], read: ReadOptions, ask: Ask, force: bool = False) -> Draft:
    """An input that is saved already stays as it is, unless ``force`` has it guessed again."""
    file = config_file()
    settings = read_settings(file)
    draft = Draft(file.read_text("utf-8-sig") if file.is_file() else "")
    files = _files(paths, file)
    entries = entries_of(settings, file)
    covers = [covered_by(entry, file) for entry in entries]

    def owner(path: Path) -> int | None:
        above = {path.resolve(), *path.resolve().parents}
        return next((at for at, some in enumerate(covers) if some & above), None)

    known = sorted({at for at in map(owner, files) if at is not None})
    files = [path for path in files if owner(path) is None]
    if known and not force:
        names = listed([entries[at].get("origin", DEFAULT_ORIGIN) for at in known], 20)
        kept = f"{file} covers some of these files already, as {names}."
        if not files:
            raise InputError(
                f"{kept} Nothing was changed. Correct that file, or add --force to have their "
                "layouts guessed again."
            )
        draft.notes.append(f"{kept} Those inputs stay as they are; --force guesses them again.")
    redone = known if force else []
    files += [
        it for at in redone for path in sorted(covers[at]) for it in _files([str(path)], file)
    ]
    inherited: dict[int | None, ReadOptions] = {
        at: _inherited(entries[at], file, read) for at in redone
    }
    proposals = propose(files, lambda path: inherited.get(owner(path), read), ask)
    good = [each for each in proposals if not each.refusal]
    refused = [each for each in proposals if each.refusal]
    _require_readable(
        good, [it for it in refused if owner(it.files[0]) in redone] if good else refused
    )
    _require_used(read, good)

    staying = [entry for at, entry in enumerate(entries) if at not in redone]
    taken = {str(entry.get("origin", "")).lower() for entry in entries}
    new = {}
    for each in good:
        old = {} if (at := owner(each.files[0])) is None else entries[at]
        new[each] = _entry(each, old, taken)
        taken.add(new[each]["origin"])
    # A taxonomy finds skills through their synonyms, so the two are one origin.
    linking = [entry for each, entry in new.items() if each.links_skills]
    for entry in linking[1:]:
        entry["origin"] = linking[0]["origin"]
    _read_as_saved(draft, new, staying, file, ask)
    draft.doubts += [f"{each.refusal}\nNo input covers it." for each in refused]
    draft.replaces = bool(redone)
    blocks = [_input_block(entry, each) for each, entry in new.items()]
    blocks += [_unfinished_block(each) for each in refused if each.tables]
    blocks = [block for block in blocks if block[0] != "#" or block not in draft.before]
    top = _top_settings(draft, settings, paths, good, read)
    draft.text = _document(draft.before, top, redone, blocks)
    return draft


def write_settings(draft: Draft) -> Path | None:
    """Returns where the earlier settings were put, if any of their inputs was replaced."""
    file = config_file()
    with config_lock():
        if (file.read_text("utf-8-sig") if file.is_file() else "") != draft.before:
            raise InputError(f"{file} has changed meanwhile, and was left so. Run `init` again.")
        if backup := file.with_suffix(".toml.bak") if draft.replaces else None:
            with replacing(backup) as copy:
                copy.write_text(draft.before, "utf-8")
        with replacing(file) as new:
            new.write_text(draft.text, "utf-8")
    return backup


def _absolute(path: str) -> Path:
    """Links stay unresolved: `latest.csv` may point somewhere else by the next run."""
    return Path(os.path.abspath(os.path.expanduser(path)))  # noqa: PTH100, PTH111


def _files(paths: Sequence[str], settings: Path) -> list[Path]:
    found: dict[Path, Path] = {}
    for given in paths:
        if given == "-" or not ((path := _absolute(given)).is_file() or path.is_dir()):
            raise InputError(
                f"{printable(given)}: no such file or folder. An input is read again at each run, "
                "so it cannot be a pipe."
            )
        for each in files_below(path, home=settings.parent):
            if each == path or not is_prose(each.name):
                found.setdefault(each.resolve(), each)
    for path in found.values():
        if re.search("[\ud800-\udfff]", str(path)):
            raise InputError(f"{printable(str(path))}: its name is not Unicode; rename it.")
    return list(found.values())


def _inherited(entry: Mapping[str, Any], file: Path, flags: ReadOptions) -> ReadOptions:
    """A replaced input passes on its options, and what its columns meant where they still exist."""
    given = {name: it for name, it in asdict(flags).items() if it != getattr(ReadOptions, name)}
    if flags.git_depth == "auto":  # It is only what `init` recommends.
        del given["git_depth"]
    with suppress(InputError):
        old, _ = parse_input(entry, file, ReadOptions(), LoadOptions())
        columns = dict(column_pairs(old.read.columns))
        if len(old.tables) == 1 and not (table := old.tables[0]).layout.answers:
            columns |= {
                name: table.header[at]
                for name, at in table.layout.columns.items()
                if table.layout.kind in ("endorsements", "members") and table.header[at].strip()
            }
        stated = dict(column_pairs(flags.columns))
        columns = {name: it for name, it in columns.items() if it not in stated.values()}
        return replace(replace(old.read, **given), columns=columns_text(columns | stated))
    return flags


def _require_readable(good: list[Proposal], refused: list[Proposal]) -> None:
    if refused or not good:
        lines = [each.refusal or "" for each in refused[:20]] or ["There is no file to read."]
        drafts = [_unfinished_block(each) for each in refused if each.tables][:1]
        lines += [f"Or complete this in {config_file()}:\n\n{draft}" for draft in drafts]
        raise InputError("\n".join([*lines, "Nothing was saved."]))


def _require_used(read: ReadOptions, good: list[Proposal]) -> None:
    headers = [one.header for each in good for one in each.sheets]
    headers += [one.joined.codes for each in good for one in each.sheets if one.joined]
    keys = {column_key(cell) for header in headers for cell in header}
    stored = [*read.keep, *read.details.values()]
    held = {column_key(it) for e in good for it in (*e.read.keep, *e.read.details.values())}
    missing = [it for it in stored if column_key(it) not in held]
    missing += [it.header for it in read.conditions if column_key(it.header) not in keys]
    if missing:
        raise InputError(
            f"No table that could take it has the column {listed(missing)}, which a flag names. "
            "Correct the flag. Nothing was saved."
        )


def _entry(each: Proposal, old: Mapping[str, Any], taken: set[str]) -> dict[str, Any]:
    stem = re.sub(r"\W+", "-", each.name.lower())[:50].strip("-") or "input"
    names = (stem + f"-{number}" * (number > 1) for number in range(1, len(taken) + 4))
    origin = next(it for it in names if it not in {*taken, DEFAULT_ORIGIN, SITE_ORIGIN})
    load = {flag_name(name) for name in asdict(LoadOptions())}
    entry: dict[str, Any] = {"path": each.paths if each.paths[1:] else each.paths[0]}
    entry |= {"newest": each.newest or None, "origin": origin, "replace": True}
    entry |= {"inactive-after": _INACTIVE_AFTER} if each.read.git_skills else {}
    entry |= {name: value for name, value in old.items() if name in load}
    entry |= {
        flag_name(name): value
        for name, value in asdict(each.read).items()
        if value != getattr(ReadOptions, name) and name != "skip_bad_rows"
    }
    entry["ignore"], entry["table"] = each.ignore or None, [*map(settings_of, each.tables)]
    for table, saved in zip(entry["table"], each.tables, strict=True):
        if saved.layout.kind == "members" or saved.layout.members:
            headers = {column_key(cell): cell for cell in saved.header}
            named = {name: headers.get(column_key(it)) for name, it in each.read.details.items()}
            answers = table.pop("answers", None)
            table |= {name: named[name] for name in DETAILS if named.get(name)}
            table |= {"answers": answers} if answers else {}
            entry["columns"] = None
    return {name: value for name, value in entry.items() if value is not None}


def _read_as_saved(
    draft: Draft,
    new: dict[Proposal, dict[str, Any]],
    staying: list[dict[str, Any]],
    file: Path,
    ask: Ask,
) -> None:
    """What is shown is what a run will read. The ``staying`` inputs join in, if they are sound."""
    inputs: dict[str, tuple[Input, ...]] = {}
    with suppress(InputError):
        saved = origins_in({"input": staying}, file, ReadOptions(), LoadOptions())
        read_inputs([it.inputs for it in saved], spill=True, strict=False)
        inputs = {it.load.origin: it.inputs for it in saved}
    for origin in origins_in({"input": [*new.values()]}, file, ReadOptions(), LoadOptions()):
        inputs[origin.load.origin] = (*inputs.get(origin.load.origin, ()), *origin.inputs)
    networks = dict(zip(inputs, read_inputs([*inputs.values()], strict=False), strict=True))
    draft.networks = {entry["origin"]: networks[entry["origin"]] for entry in new.values()}
    found = [doubt for each in new for doubt in each.doubts]
    draft.doubts += dict.fromkeys([*found, *(w for it in networks.values() for w in it.warnings)])

    staff = [it for it in new.values() if any(table["kind"] == "members" for table in it["table"])]
    staff = [entry for entry in staff if "others-left" not in entry]
    names = {it["origin"] for it in (*staff, *(it for it in staying if it.get("others-left")))}
    here = {member for it in names & networks.keys() for member in networks[it].staff["member"]}
    named = {m for it in networks.values() if it.kinds != {"members"} for m in it.members["member"]}
    if not here:
        return
    absent = sorted(named - here)
    whole = 2 * len(absent) <= len(named)
    gap = f"The staff list lacks {counted(len(absent), 'member')} whom other tables name"
    gap += f": {listed(absent)}."
    if staff and absent and (answer := ask(f"{gap} Have they left?", "yes" if whole else "no")):
        whole = answer.lower() in ("y", "yes")
    elif absent and (whole or not staff):
        draft.doubts.append(
            f"{gap} They count as having left, and are in no list. If they are here, add them to "
            "the staff list as they are spelled, or set others-left = false."
        )
    elif absent:
        draft.doubts.append(
            f"{gap} If it has them under other names, add a column with those, such as Email. If "
            "they have left, set others-left = true."
        )
    for entry in staff:
        entry["others-left"] = whole


def _top_settings(
    draft: Draft,
    settings: Mapping[str, Any],
    paths: Sequence[str],
    good: list[Proposal],
    read: ReadOptions,
) -> dict[str, Any]:
    wanted: dict[str, Any] = dict(_RECOMMENDED)
    if any(rows.read.git_skills for rows in good):
        wanted["half-life"] = _HALF_LIFE
    if read.skip_bad_rows:
        wanted["skip-bad-rows"] = str(_absolute(read.skip_bad_rows))
    for name in [name for name in wanted if name in settings]:
        if (value := wanted.pop(name)) != settings[name]:
            draft.notes.append(
                f"Kept your {name} = {_value(settings[name])}, in place of {_value(value)}."
            )
    covered = {path for each in good for path in each.files}
    given, home = [*map(_absolute, paths)], config_file().parent
    folders = [path for path in given if path.is_dir() and not is_repository(path)]
    for folder in dict.fromkeys(path.parent for path in given if path.is_file()):
        # Where other files lie beside them already, as in Downloads, a new one is no news.
        with suppress(OSError):
            if all(it in covered or is_prose(it.name) for it in files_below(folder, home=home)):
                folders.append(folder)
    watched = settings.get("watch", [])
    watched = watched if isinstance(watched, list) else [watched]
    if more := [it for it in dict.fromkeys(map(str, folders)) if it not in watched]:
        wanted["watch"] = [*watched, *more]
    return wanted


def _document(before: str, top: dict[str, Any], redone: list[int], blocks: list[str]) -> str:
    """The lines and comments that were there stay, apart from the inputs that are ``redone``."""
    document = tomlkit.parse(before)
    for at in reversed(redone):
        del document["input"][at]
    if "watch" in document and "watch" in top:
        document["watch"] = top.pop("watch")
    parts = [] if "[[input]]" in before else [_comment(_OPENING)]
    parts += ["\n".join(_lines(top)), tomlkit.dumps(document), *blocks]
    text = "\n\n".join(part.strip("\n") for part in parts if part.strip()) + "\n"
    try:
        tomllib.loads(text)
    except ValueError:
        raise InputError(
            f"{config_file()}: no input can be added to it; start each with the line [[input]]."
        ) from None
    return text


def _input_block(entry: Mapping[str, Any], each: Proposal) -> str:
    lines = ["[[input]]", *_lines({name: it for name, it in entry.items() if name != "table"})]
    if each.unsettled:
        lines.append(_comment("Every row counts. To count only some, use a line such as:"))
        lines.append(f"# only = {_value(each.unsettled, wrap=False)}")
    for table, saved in zip(entry["table"], each.tables, strict=True):
        lines += ["", "[[input.table]]", *_meaning(saved, each.read), *_lines(table, {})]
    return "\n".join(lines)


def _unfinished_block(each: Proposal) -> str:
    lines = ["[[input]]", *_lines(_entry(replace(each, tables=[]), {}, set()), {})][:-1]
    lines += ["[[input.table]]", *_lines(settings_of(each.tables[0]), {})]
    advice = "This was not recognised. To read it, correct these lines and take away each #."
    return "\n".join([_comment(advice), *(f"# {it}" for it in "\n".join(lines).split("\n"))])


def _meaning(table: SavedTable, read: ReadOptions) -> list[str]:
    if table.layout.kind not in KINDS:
        return []
    return [_comment("As guessed: " + understood(table.header, table.layout, skill=read.one_skill))]


def _lines(settings: Mapping[str, Any], why: Mapping[str, str] = _WHY) -> Iterator[str]:
    for name, value in settings.items():
        if name in why:
            yield _comment(why[name])
        yield f"{name} = {_value(value)}"


def _comment(text: str) -> str:
    return "\n".join(f"# {line}" for line in textwrap.wrap(printable(text), 98))


def _value(value: object, wrap: bool = True) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{name} = {_value(it)}" for name, it in value.items()) + " }"
    if isinstance(value, list | tuple):
        items = [*map(_value, value)]
        if wrap and sum(len(item) + 2 for item in items) > 88:
            return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
        return f"[{', '.join(items)}]"
    # A JSON string is a TOML string. What a terminal would obey is spelled out as well.
    text = json.dumps(value, ensure_ascii=False, default=str)
    return "".join(it if printable(it) == it else f"\\u{ord(it):04x}" for it in text)
