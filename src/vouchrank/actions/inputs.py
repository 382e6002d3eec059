"""The [[input]] entries of vouchrank.toml, as the origins that one run reads and loads."""

import logging
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from datetime import date
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, get_args, get_type_hints

from vouchrank.actions.config import FILE_NAME, config_file, flag_name, read_settings
from vouchrank.details import DETAILS
from vouchrank.errors import InputError
from vouchrank.load_options import LoadOptions
from vouchrank.loaders.columns import KINDS, SavedTable
from vouchrank.loaders.inputs import Input, files_below, matching, read_inputs
from vouchrank.loaders.options import ReadOptions, column_pairs
from vouchrank.loaders.readers.formats import is_prose
from vouchrank.loaders.table_settings import saved_table
from vouchrank.names import nearest
from vouchrank.network import Network
from vouchrank.ranking.options import RankOptions
from vouchrank.text import counted, listed, printable, quoted

log = logging.getLogger(__name__)

_READ, _LOAD = get_type_hints(ReadOptions), get_type_hints(LoadOptions)
_UNDATED = KINDS.keys() - {"endorsements"}
_RULES = ("others_left", "inactive_after")
_OWN = ("path", "table", "ignore", "newest")
_FOR_ALL = ("skip_bad_rows", "wait", "dask", "watch", *(it.name for it in fields(RankOptions)))


@dataclass(frozen=True)
class Origin:
    """The inputs that are loaded together, and how."""

    load: LoadOptions
    inputs: tuple[Input, ...]

    @property
    def lists_members(self) -> bool:
        return any(_lists_members(table) for each in self.inputs for table in each.tables)


def _lists_members(table: SavedTable) -> bool:
    return table.layout.kind in ("members", "graph nodes") or bool(table.layout.members)


def settings_among(paths: Sequence[str]) -> Path | None:
    """A vouchrank.toml that is the only PATH stands for its inputs."""
    only = Path(paths[0]) if len(paths) == 1 else None
    return only if only and only.name == FILE_NAME else None


def or_saved(paths: Sequence[str]) -> list[str]:
    """With no paths, the home's settings. Files that are named are read as if it had no inputs."""
    entries = entries_of(read_settings(file := config_file()), file)
    if not (paths or entries):
        raise InputError(
            "There is nothing to read. Give a PATH, or save your files once with "
            "`vouchrank init PATH...`."
        )
    with suppress(InputError, OSError, ValueError):
        saved = {it for entry in entries for it in covered_by(entry, file)}
        saved |= {folder for it in saved for folder in it.parents}
        if twice := [path for path in paths if saved and Path(path).resolve() in saved]:
            log.warning(
                "%s is saved in %s. As a PATH it is read without its saved layout and origin; "
                "give no PATH to use them.",
                listed(twice),
                FILE_NAME,
            )
    return list(paths or [str(file)])


def saved_origins(
    file: Path, read: ReadOptions, load: LoadOptions, flags: Collection[str] = ()
) -> list[Origin]:
    """An input's own options win over ``read`` and ``load``, except over those among ``flags``.

    With the flag ``origin``, only that one is returned.
    """
    origins = origins_in(read_settings(file), file, read, load, flags)
    if "origin" not in flags:
        return origins
    if not (chosen := [it for it in origins if it.load.origin == load.origin]):
        names = listed([it.load.origin for it in origins], 20)
        raise InputError(f"{file} has no input of the origin {quoted(load.origin)}, only {names}.")
    return chosen


def origins_in(
    settings: Mapping[str, Any],
    file: Path,
    read: ReadOptions,
    load: LoadOptions,
    flags: Collection[str] = (),
) -> list[Origin]:
    """Those with a table of members come first, since the others may name people by its columns."""
    found: dict[str, Origin] = {}
    for number, entry in enumerate(entries_of(settings, file), 1):
        with _explained(f"{file}, input {number}"):
            each, options = parse_input(entry, file, read, load, set(flags) - {"origin"})
            same = found.get(options.origin, Origin(options, ()))
            # These two are rules of the whole origin, whichever of its inputs states them.
            rules = {it: getattr(same.load, it) or getattr(options, it) for it in _RULES}
            same, options = (
                replace(same, load=replace(same.load, **rules)),
                replace(options, **rules),
            )
            if same.load != options:
                differ = next(it for it in _LOAD if getattr(same.load, it) != getattr(options, it))
                raise InputError(
                    f"{flag_name(differ)} is not as in an earlier input of the origin "
                    f"{quoted(options.origin)}. They are loaded together, so set it alike, or "
                    "give each its own origin."
                )
        found[options.origin] = Origin(options, (*same.inputs, each))
    if not found:
        raise InputError(f"{file} has no [[input]]; add your files with `vouchrank init PATH...`.")
    return sorted(found.values(), key=lambda origin: not origin.lists_members)


def read_origins(
    origins: Sequence[Origin], known_skills: Sequence[str] = (), spill: bool = False
) -> list[Network]:
    return read_inputs([origin.inputs for origin in origins], known_skills, spill=spill)


def entries_of(settings: Mapping[str, Any], file: Path, key: str = "input") -> list[dict[str, Any]]:
    entries = settings.get(key, [])
    if not isinstance(entries, list) or not all(isinstance(it, dict) for it in entries):
        name = key if key == "input" else f"input.{key}"
        raise InputError(f"{file}: start each {key} with the line [[{name}]], in two brackets.")
    return [{flag_name(name): value for name, value in entry.items()} for entry in entries]


def covered_by(entry: Mapping[str, Any], file: Path) -> set[Path]:
    return {Path(it).resolve() for path in _paths(entry, "path", file) for it in matching(path)}


def parse_input(
    entry: Mapping[str, Any],
    file: Path,
    read: ReadOptions,
    load: LoadOptions,
    flags: Collection[str] = (),
) -> tuple[Input, LoadOptions]:
    given: dict[str, Any] = {
        name.replace("-", "_"): _checked(name, value)
        for name, value in entry.items()
        if name not in _OWN
    }
    given = {name: value for name, value in given.items() if flag_name(name) not in flags}
    read = replace(read, **{name: it for name, it in given.items() if name in _READ})
    load = replace(load, **{name: it for name, it in given.items() if name in _LOAD})
    if not (paths := _paths(entry, "path", file)):
        raise InputError('it has no path; add a line such as path = "/srv/exports/kudos-*.csv".')
    if not isinstance(newest := entry.get("newest", False), bool):
        raise InputError(f"newest is {quoted(newest)}; use true or false.")
    tables, details = [], dict[str, str]()
    for number, settings in enumerate(entries_of(entry, file, "table"), 1):
        with _explained(f"table {number}"):
            table, named = saved_table(settings, bool(read.one_skill))
        tables.append(table)
        details |= named
    if tables:
        # A rule for all inputs is meant for those that it can hold for.
        if not any(map(_lists_members, tables)) and "others_left" not in given:
            load = replace(load, others_left=False)
        if all(it.layout.kind in _UNDATED for it in tables) and "inactive_after" not in given:
            load = replace(load, inactive_after=None)
        pairs = column_pairs(read.columns)
        if layout := [column for column, _ in pairs if column not in DETAILS]:
            raise InputError(
                f"its layout is saved, so --columns cannot say what the {layout[0]} is. Change "
                "that under [[input.table]], and leave the option out."
            )
        read = replace(read, columns=columns_text(details | dict(pairs)))
    return Input(paths, read, tuple(tables), _texts(entry, "ignore"), newest), load


def columns_text(headers: Mapping[str, str]) -> str | None:
    return ",".join(f"{column}={header}" for column, header in headers.items()) or None


def _checked(name: str, value: object) -> object:
    field = name.replace("-", "_")
    if field in _FOR_ALL:
        raise InputError(f"{name} holds for all inputs; move it above the first [[input]] line.")
    if (hint := (_READ | _LOAD).get(field)) is None:
        known = [*_OWN, *map(flag_name, _READ | _LOAD)]
        raise InputError(
            f"{quoted(name)} is no setting of an input. The nearest are "
            f"{', '.join(nearest(name, known, 3))}."
        )
    kinds = get_args(hint) or (hint,)
    if Ellipsis in kinds:
        return _texts({name: value}, name)
    if type(value) in kinds or (type(value) is int and float in kinds):
        return value
    if isinstance(value, str | date) and not {bool, float, int}.issuperset({*kinds} - {type(None)}):
        return str(value)
    wanted = "true or false" if bool in kinds else "text in quotes" if str in kinds else "a number"
    raise InputError(f"{name} is {quoted(value)}; use {wanted}.")


def _texts(settings: Mapping[str, Any], name: str) -> tuple[str, ...]:
    given = settings.get(name, [])
    values = given if isinstance(given, list | tuple) else [given]
    if not all(type(each) in (str, int) and "\0" not in str(each) for each in values):
        raise InputError(f"{name} is {quoted(given)}; use text in quotes, or a list of such.")
    return tuple(map(str, values))


def _paths(settings: Mapping[str, Any], name: str, file: Path) -> tuple[str, ...]:
    """A relative one starts at the folder of the settings."""
    given = filter(None, _texts(settings, name))
    return tuple(str(file.absolute().parent / os.path.expanduser(it)) for it in given)  # noqa: PTH111


@contextmanager
def _explained(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        joint = ", " if str(error).startswith("table ") else ": "
        raise InputError(f"{printable(place)}{joint}{error}") from None


def report_uncovered(file: Path, read: ReadOptions) -> None:
    """Warn of the files in the watched folders that are part of no input."""
    settings = read_settings(file)
    with _explained(str(file)):
        folders, ignored = _paths(settings, "watch", file), _texts(settings, "ignore")
    covered = {it for entry in entries_of(settings, file) for it in covered_by(entry, file)}
    covered.add(Path(read.skip_bad_rows or file).resolve())
    for folder in folders:
        try:
            found = [it for it in files_below(Path(folder), home=file.parent) if it.exists()]
        except OSError as error:
            log.warning("%s cannot be watched for new files: %s.", quoted(folder), error.strerror)
            continue
        if strays := [
            str(path.relative_to(folder))
            for path in found
            if covered.isdisjoint([path.resolve(), *path.resolve().parents])
            if not is_prose(path.name)
            if not any(fnmatch(path.name, it) or fnmatch(str(path), it) for it in ignored)
        ]:
            log.warning(
                "No input covers %s in %s: %s. To read them, run `vouchrank init` on them; to hear "
                "no more of them, add their names to `ignore` at the top of %s.",
                counted(len(strays), "file"),
                printable(folder),
                listed(strays, 20),
                FILE_NAME,
            )
