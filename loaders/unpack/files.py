"""From the paths that a user gave to plain files, through folders and archives."""

import os
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path, PurePosixPath
from typing import ClassVar

from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.errors import UnrecognisedError, opening
from vouchrank.loaders.unpack import archives
from vouchrank.text import printable


@dataclass(frozen=True)
class File:
    place: str
    """How messages name it. A file in an archive is "team.zip/skills.csv"."""
    path: Path
    name: str
    folder: str
    """The place of its folder or archive. The files of one export share it."""
    named: bool = False
    """The user gave this very file, so its name does not rule it out."""


@dataclass(frozen=True)
class Dump:
    """A file that is no grid, so that only its own source can read it."""

    file: File
    kind: ClassVar[str]


Found = Iterator[File | UnrecognisedError]


class Finder:
    """Finds files, each once. What it unpacks gets a number for a name, inside ``scratch``."""

    def __init__(self, scratch: Path) -> None:
        self._paths = (scratch / str(number) for number in count())
        self._seen: set[Path] = set()

    def find(self, given: str | os.PathLike[str]) -> Found:
        place = printable(os.fspath(given))
        if given == "-":
            yield from self._unpacked(self._standard_input())
            return
        path = Path(os.path.expanduser(given))  # noqa: PTH111  Path's own fails on "~$book.xlsx".
        with opening(place, "file"):
            if not place or not path.exists():
                raise InputError(f"{place or '(empty path)'}: no such file or folder; check it.")
            if path.is_fifo():
                copy = next(self._paths)
                with path.open("rb") as pipe, copy.open("wb") as target:
                    shutil.copyfileobj(pipe, target)
                path = copy
        yield from self._walk(path, place, named=True)

    def _standard_input(self) -> File:
        path = next(self._paths)
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("-: nothing is piped to standard input; pipe a file in, or name one.")
        with opening("standard input", "stream"), path.open("wb") as target:
            shutil.copyfileobj(sys.stdin.buffer, target)
        return File("standard input", path, "", "standard input", named=True)

    def _walk(self, path: Path, place: str, named: bool = False) -> Found:
        with opening(place, "file"):
            is_folder, is_file = path.is_dir(), path.is_file()
            if is_folder or is_file:
                if path.resolve() in self._seen:
                    return
                self._seen.add(path.resolve())
            children = sorted(path.iterdir()) if is_folder else []
        if is_file:
            folder = printable(str(path.parent))
            yield from self._unpacked(File(place, path, path.name, folder, named))
        elif not is_folder:
            yield UnrecognisedError(place, "it is not a regular file")
        elif not children:
            yield UnrecognisedError(place, "the folder is empty")
        for child in children:
            if child.name == ".git":
                cause = "it is hidden, and read as history only with --git-skills"
                yield UnrecognisedError(printable(str(child)), cause)
            elif is_hidden(child.name):
                yield UnrecognisedError(printable(str(child)), "it is hidden")
            else:
                yield from self._walk(child, printable(str(child)))

    def _unpacked(
        self, file: File, allowance: archives.Allowance | None = None, depth: int = 0
    ) -> Found:
        with opening(file.place, "archive"):
            unpack = archives.unpacker(file.path)
            if unpack and depth == limits.ARCHIVE_DEPTH:
                raise InputError(
                    f"{file.place}: archives are nested more than {limits.ARCHIVE_DEPTH} deep, "
                    "which is the limit; unpack the outer ones first."
                )
            allowance = allowance or archives.Allowance(file.place, file.path.stat().st_size)
            entries = list(unpack(file.path, self._paths, allowance)) if unpack else None
        if entries is None:
            yield file
        elif not entries:
            yield UnrecognisedError(file.place, "the archive is empty")
        for name, path in sorted(entries or (), key=lambda entry: entry[0] or ""):
            inner = PurePosixPath(printable((name or "").replace("\\", "/").lstrip("/")))
            place = f"{file.place}/{inner}"
            if path is None:
                yield UnrecognisedError(place, "it is not needed")
            elif name is None:
                bare = replace(file, path=path, name=Path(file.name).stem)
                yield from self._unpacked(bare, allowance, depth + 1)
            elif any(map(is_hidden, inner.parts)):
                yield UnrecognisedError(place, "it is hidden")
            else:
                entry = File(place, path, inner.name, place.rpartition("/")[0])
                yield from self._unpacked(entry, allowance, depth + 1)


def short_name(folder: str) -> str:
    """What to call an export, the same whether it is packed or not."""
    name = Path(folder).absolute().name
    while Path(name).suffix.lower() in (".zip", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz"):
        name = Path(name).stem
    return printable(name)


def is_hidden(name: str) -> bool:
    # "~$" starts the lock file of an open Excel workbook.
    return name != ".." and name.startswith((".", "~$", "__MACOSX"))
