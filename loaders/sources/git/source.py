"""Repositories and pull requests as a source: a review, a commit or a merge endorses the author."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd
import pyarrow as pa

from vouchrank.errors import InputError
from vouchrank.loaders.clean.validation import Rows, validate_as
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.git.bots import Bots
from vouchrank.loaders.sources.git.commits import UNDATED
from vouchrank.loaders.sources.git.exports import holds_export, is_export, read_exports
from vouchrank.loaders.sources.git.people import People
from vouchrank.loaders.sources.git.reading import Reader, Reading
from vouchrank.loaders.sources.git.repository import Repository, is_git_folder, opened
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table, table_of_rows, text_array
from vouchrank.loaders.unpack.files import Dump, File
from vouchrank.network import empty_table
from vouchrank.paths.work import one_log_each
from vouchrank.text import printable, quoted


@dataclass(frozen=True)
class GitFolder(Dump):
    kind: ClassVar = "git"


@dataclass(frozen=True)
class ExportFile(Dump):
    kind: ClassVar = "pull requests"


UNNAMED = "pull requests"
"""As a repository, those that give no project and match none that is read."""
_APPROVALS = (
    "Whoever approved a merged pull request endorses its author, for the skills of its files. To "
    "write or approve one also counts as one's own work."
)
_MOST_PROPOSALS = 30


class Git(Source):
    kinds: ClassVar = {GitFolder.kind: "endorsements", ExportFile.kind: "endorsements"}
    rule = (
        "Whoever reviewed, tested, applied or merged a commit endorses its authors, for the skills "
        "of its files. To write or review a commit also counts as one's own work."
    )

    def claim(self, given: str | os.PathLike[str], options: ReadOptions) -> Dump | None:
        path, place = Path(os.path.expanduser(given)), printable(os.fspath(given))  # noqa: PTH111
        folder = place not in ("", "-") and os.path.isdir(path)  # noqa: PTH112
        if not (folder and (options.git_skills or is_git_folder(path))) or holds_export(path):
            return None
        return GitFolder(File(place, path.resolve(), path.name, place, named=True))

    def open(self, file: File, start: str, options: ReadOptions) -> Dump | None:
        return ExportFile(file) if is_export(start) else None

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        options = load.options
        tops = {_top(it.file.path): it.file for it in dumps if isinstance(it, GitFolder)}
        files = [it.file for it in dumps if isinstance(it, ExportFile)]
        exports = read_exports(files, options.encoding, load.findings) if files else []
        people = People(tools=Bots(options.git_bot, options.git_person))
        reader = Reader(options, load.findings, people, exports=exports)
        readings = dict(_read_repositories(reader, tops, load)) if tops else {}
        readings |= _read_exports(reader, list(readings), load)
        places = [file.place for file in tops.values()] + [it.place for it in exports]
        first, *others = dict.fromkeys(places)
        place = f"{first} and {len(others):,} more" if others else first
        rows = _rows(place, list(readings.values()), list(people.numbers))
        rules = " ".join([self.rule] * bool(tops) + [_APPROVALS] * bool(exports))
        # Not among the notes, which each load logs: these lines may name someone who is forgotten.
        rows.understood = "\n".join([rules, *_proposals(people.proposals if tops else [])])
        load.add([rows], people.names())
        load.path_rules |= {name: it.rules.to_json() for name, it in readings.items()}
        load.work.append(_work(place, readings, list(people.numbers)))
        if others_of := [(member, it) for member, some in people.others.items() for it in some]:
            load.identities.declare(*map(text_array, zip(*sorted(others_of), strict=True)))
        skills = set(rows.columns["skill"].unique().dictionary_decode().to_pylist())
        links = {link for it in readings.values() for link in it.parents if link[0] in skills}
        if links:
            # Every skill gets a row, or one might be taken for another that is spelled nearly so.
            links |= {(skill, "") for skill in skills - {skill for skill, _ in links}}
            table = table_of_rows(place, ("skill", "parent"), sorted(links), range(len(links)))
            nesting = validate_as("taxonomy", table, options, load.findings)
            load.add([replace(nesting, from_history=True, understood=rows.understood)])


def is_history(given: str, options: ReadOptions) -> bool:
    """Whether a PATH is a repository or holds pull requests, at a quick look."""
    return bool(Git().claim(given, options)) or holds_export(Path(os.path.expanduser(given)))  # noqa: PTH111


def _read_repositories(
    reader: Reader, tops: Mapping[Path, File], load: Load
) -> Iterator[tuple[str, Reading]]:
    empty, projects = [], {it.project for it in reader.exports} - {""}
    # In the order of their names, which decides whose a shared commit is.
    for name, top in sorted(zip(_names(list(tops)), tops, strict=True)):
        with opened(tops[top].path, tops[top].place) as repository:
            if repository.head is None:
                empty.append(
                    f"{repository.place}: this repository is empty, with no commits to read; "
                    "commit to it, or give another."
                )
                continue
            _warn_of_gaps(repository, load)
            prefix = name if len(tops) > 1 or load.options.site_prefix else ""
            is_sole = len(tops) == 1 and len(projects) <= 1
            own = [it for it in reader.exports if is_sole or it.project == name]
            if reading := reader.read(repository, repository.head, prefix, own):
                yield name, reading
            else:
                load.findings.warn(
                    f"{repository.place}: there are no commits on these days; check "
                    "--git-since and --git-until."
                )
    if len(empty) == len(tops):
        raise InputError("\n".join(empty))
    for message in empty:
        load.findings.warn(message)


def _read_exports(
    reader: Reader, repositories: Sequence[str], load: Load
) -> Iterator[tuple[str, Reading]]:
    """Those that no repository took."""
    projects = defaultdict(list)
    for export in reader.exports:
        projects[export.project or UNNAMED].append(export)
    for name, exports in sorted(projects.items()):
        is_one_of_several = len(projects) + len(repositories) > 1 or load.options.site_prefix
        if reading := reader.read_alone(exports, name if is_one_of_several else ""):
            yield name, reading
        else:
            load.findings.warn(
                f"{exports[0].place}: no pull request was merged, or none on the days from "
                "--git-since to --git-until."
            )


def _proposals(lines: Sequence[str]) -> list[str]:
    if not lines:
        return []
    more = [f"  ... and {len(lines) - _MOST_PROPOSALS:,} more."] * (len(lines) > _MOST_PROPOSALS)
    heading = "These may be one person each. To join those who are, copy their lines to .mailmap:"
    return [heading, *(f"  {printable(it)}" for it in lines[:_MOST_PROPOSALS]), *more]


def work_table(parts: Sequence[Rows], members: "pd.Series[str]") -> pd.DataFrame:
    """``Network.work``, once each member has their final id."""
    tables = [
        pa.table({name: it.dictionary_decode() for name, it in rows.columns.items()}).to_pandas()
        for rows in parts
    ]
    work = pd.concat([empty_table("work"), *tables]).astype("str")
    return one_log_each(work[work["member"].isin(members)] if tables else work)


def _work(place: str, readings: Mapping[str, Reading], members: Sequence[str]) -> Rows:
    logs = [
        (members[at], name, log) for name, it in readings.items() for at, log in it.logs.items()
    ]
    columns = {
        name: pa.DictionaryArray.from_arrays(
            np.arange(len(logs), dtype=np.int32), text_array([row[at] for row in logs])
        )
        for at, name in enumerate(("member", "repository", "log"))
    }
    positions = np.arange(len(logs))
    return Rows(Table(place, (), (), positions), "work", positions, columns)


def _top(path: Path) -> Path:
    return path.parent if path.name == ".git" else path


def _names(tops: Sequence[Path]) -> list[str]:
    """Their folders' names, or as much of the path as tells two of one name apart."""
    names = [top.name.removesuffix(".git") or "repository" for top in tops]
    uses = Counter(names)
    common = os.path.commonpath(tops)
    return [
        printable(name if uses[name] == 1 else top.relative_to(common).as_posix())
        for name, top in zip(names, tops, strict=True)
    ]


def _warn_of_gaps(repository: Repository, load: Load) -> None:
    if repository.shallow:
        load.findings.warn(
            f"{repository.place}: this is a shallow clone, so its older history is missing; "
            "`git fetch --unshallow` gets it."
        )
    if repository.branch:
        load.findings.warn(
            f"{repository.place}: HEAD names no commit, so the branch {quoted(repository.branch)} "
            "is read."
        )


def _rows(place: str, readings: Sequence[Reading], members: Sequence[str]) -> Rows:
    """The values are ours and already valid, so they never become text to be parsed."""
    skills = pd.Index(sorted({skill for it in readings for skill in it.rules.skills}), dtype="str")
    parts = [pd.DataFrame(columns=["endorser", "endorsee", "seconds", "skill"], dtype=np.int64)]
    for reading in readings:
        numbers = skills.get_indexer(pd.Index(reading.rules.skills))
        parts.append(reading.rows.assign(skill=numbers[reading.rows["skill"]]))
    rows = pd.concat(parts, ignore_index=True)
    # A repeat needs a time of its own, and a series of commits is often applied in one second.
    tied = rows.groupby(list(rows.columns), sort=False).cumcount()
    moment, moments = pd.factorize((rows["seconds"] * 10**6 + tied).to_numpy())
    dates = pa.array(moments, pa.timestamp("us", "UTC"), mask=moments // 10**6 == UNDATED)
    ids = text_array(members)
    columns = {
        "endorser": (rows["endorser"], ids),
        "endorsee": (rows["endorsee"], ids),
        "skill": (rows["skill"], text_array(skills.tolist())),
        "date": (moment, dates),
    }
    encoded = {
        name: pa.DictionaryArray.from_arrays(np.asarray(codes, np.int32), values, safe=False)
        for name, (codes, values) in columns.items()
    }
    positions = np.arange(len(rows))
    table = Table(place, (), (), positions)
    return Rows(table, "endorsements", positions, encoded, from_history=True, notes=[
        note for reading in readings for note in reading.notes
    ])  # fmt: skip
