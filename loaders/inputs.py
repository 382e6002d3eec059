"""The inputs of vouchrank.toml: files with options and layouts of their own, read side by side."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from vouchrank.errors import InputError
from vouchrank.loaders.assembly import assemble_origins
from vouchrank.loaders.columns import SavedTable
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import taking_inventory
from vouchrank.loaders.sources.git.repository import is_git_folder
from vouchrank.loaders.stamps import stamp_files
from vouchrank.loaders.unpack.files import is_hidden
from vouchrank.network import ALL_COLUMNS, Network
from vouchrank.text import printable

YEAR = r"(?<![0-9])((?:19|20)[0-9]{2})"
MONTHS = ["jan(?:uary)?", "feb(?:ruary)?", "mar(?:ch)?", "apr(?:il)?", "may", "june?", "july?",
          "aug(?:ust)?", "sep(?:t|tember)?", "oct(?:ober)?", "nov(?:ember)?",
          "dec(?:ember)?"]  # fmt: skip


@dataclass(frozen=True)
class Input:
    paths: tuple[str, ...]
    """Files, folders, or patterns with *."""
    read: ReadOptions
    tables: tuple[SavedTable, ...] = ()
    """With none, the layouts are guessed."""
    ignore: tuple[str, ...] = ()
    """The names of sheets and files within it that are not read."""
    newest: bool = False
    """Only the last file counts, by the date in its name."""

    def files(self) -> list[str]:
        found: list[str] = []
        for path in self.paths:
            if not (some := matching(path)):
                raise InputError(
                    f"{printable(path)}: there is no such file or folder, although it is an input "
                    "in vouchrank.toml. Put it back, or correct or delete that [[input]]."
                )
            found += some
        return [max(found, key=recency)] if self.newest else found

    def stamp(self) -> str | None:
        stamp = stamp_files(self.files(), self.read)
        return stamp and stamp + ascii((self.tables, self.ignore))


def matching(path: str) -> list[str]:
    """Only * is a wildcard, since brackets and question marks are common in exports' names."""
    if "*" not in path or os.path.lexists(path):
        return [path] if os.path.lexists(path) else []
    found = glob.glob(glob.escape(path).replace("[*]", "*"), recursive=True)  # noqa: PTH207
    return sorted(it for it in found if not is_hidden(Path(it).name))


def recency(file: str | Path) -> tuple[list[int], float]:
    """By the date in its name. Where that leaves the order open, by when it was written."""
    name = Path(file).name.lower()
    before, year, after = [*re.split(YEAR, name, maxsplit=1), "", ""][:3]
    months = [at for at, it in enumerate(MONTHS, 1) if re.search(f"(?<![a-z]){it}(?![a-z])", name)]
    earlier = re.findall("[0-9]+", before)
    later = re.findall("[0-9]{1,2}", after) + (earlier if len(earlier) == 1 or not year else [])
    return [int(year or 0), *months[:1], *map(int, later)], os.lstat(file).st_mtime


def is_repository(folder: Path) -> bool:
    return (folder / ".git").exists() or is_git_folder(folder)


def files_below(
    path: Path, seen: set[Path] | None = None, home: Path | None = None
) -> Iterator[Path]:
    """The files that are not hidden, nor in the ``home``. A repository counts as one."""
    seen = set() if seen is None else seen
    if not path.is_dir() or is_repository(path):
        yield path
    elif path.resolve() not in seen:
        seen.add(path.resolve())
        for child in sorted(path.iterdir()):
            if not is_hidden(child.name) and child != home:
                yield from files_below(child, seen, home)


def read_inputs(
    origins: Sequence[Sequence[Input]],
    known_skills: Sequence[str] = (),
    *,
    spill: bool = False,
    strict: bool = True,
) -> list[Network]:
    """A network for the inputs of each origin. The first has the warnings of all.

    Unless ``strict``, bad rows are one more warning.
    """
    findings = Findings()
    with ExitStack() as stack:
        found = []
        for inputs in origins:
            found.append(
                [stack.enter_context(taking_inventory(it.read, findings)) for it in inputs]
            )
            for each, inventory in zip(inputs, found[-1], strict=True):
                inventory.saved, inventory.ignore = each.tables, each.ignore
                for file in each.files():
                    inventory.add(file)
                inventory.settle()
        first, *others = assemble_origins(found, known_skills, spill)
    try:
        findings.settle(origins[0][0].read.skip_bad_rows)
    except InputError as error:
        if strict:
            raise
        findings.warn(f"A run would stop for these rows:\n{error}")
    return [replace(first, warnings=tuple(findings.warnings)), *others]


def as_one(networks: Sequence[Network]) -> Network:
    """The rows of several origins, to be shown. A row that two of them hold is there once."""
    joined: dict[str, Any] = {}
    for kind, columns in ALL_COLUMNS.items():
        rows = pd.concat([getattr(network, kind) for network in networks], ignore_index=True)
        if kind == "endorsements":
            rows = rows.sort_values("date", ascending=False, na_position="first")
        elif kind == "members":
            rows = rows.sort_values("name", key=lambda names: names.notna(), kind="stable")
        values = () if kind == "repeats" else ("date", "name", "value", "probability", "source")
        key = [name for name in columns if name not in values]
        joined[kind] = rows.drop_duplicates(key, keep="last").sort_values(key, ignore_index=True)
    for name in ("reports", "warnings", "kept_columns", "detail_columns"):
        found = [it for network in networks for it in getattr(network, name)]
        joined[name] = tuple(found if name == "reports" else dict.fromkeys(found))
    return Network(**joined)
