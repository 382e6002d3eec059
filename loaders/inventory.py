"""Sort the files under each PATH into what is read and what is passed over."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch

from vouchrank.errors import InputError
from vouchrank.loaders.columns import Layout, SavedTable
from vouchrank.loaders.errors import UnrecognisedError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.headers import parse_columns
from vouchrank.loaders.layouts.locating import Located, likeliest
from vouchrank.loaders.layouts.questions import named_by
from vouchrank.loaders.layouts.saved import difference, follow
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.sheets import Readings, Sheet
from vouchrank.loaders.sources.registry import SOURCES, claimed, locate, open_file, source_of
from vouchrank.loaders.unpack.files import Dump, File, Finder
from vouchrank.names import nearest, skill_key
from vouchrank.text import listed, printable, quoted

_SHOWN = 20


@dataclass
class Inventory:
    """What a load has found so far. Only the start of each text file has been read."""

    finder: Finder
    options: ReadOptions
    findings: Findings
    tables: list[Located] = field(default_factory=list)
    dumps: list[Dump] = field(default_factory=list)
    _unmatched: list[tuple[File, Readings]] = field(default_factory=list, init=False)
    _passed: list[tuple[str, InputError]] = field(default_factory=list)
    """The folder of each file that is not read, and why."""
    _fruitless: list[list[tuple[str, InputError]]] = field(default_factory=list)
    saved: Sequence[SavedTable] = ()
    """If there are any, a table is read only under one of these, and nothing is guessed."""
    ignore: Sequence[str] = ()
    """The names of sheets and files that are known not to be among the ``saved``."""
    _unread: dict[Located, InputError] = field(default_factory=dict, init=False)
    """The tables that were not recognised, which a source may yet adopt."""

    def add(self, path: str | os.PathLike[str], expected: str | None = None) -> None:
        """Take in a file, folder or archive. ``expected`` is the kind of table that is likely."""
        if whole := claimed(path, self.options):
            self.dumps.append(whole)
            return
        before, passed = len(self.tables) + len(self.dumps), len(self._passed)
        for file in self.finder.find(path):
            if isinstance(file, UnrecognisedError):
                self._passed.append((os.path.split(file.place)[0], file))
                continue
            try:
                self._add_file(file, expected)
            except UnrecognisedError as error:
                self._passed.append((file.folder, error))
        if len(self.tables) + len(self.dumps) == before and self._passed[passed:]:
            self._fruitless.append(self._passed[passed:])

    def _add_file(self, file: File, expected: str | None) -> None:
        if not file.named and self._ignores(file.name):
            return
        opened = open_file(file, self.options, self.findings)
        if isinstance(opened, Dump):
            self.dumps.append(opened)
            return
        for readings in (each for each in opened if not self._ignores(each[0].name)):
            if self.saved:
                if found := follow(readings, self.saved, self.options):
                    self.tables.append(replace(found, folder=file.folder, file=file.place))
                else:
                    self._unmatched.append((file, readings))
                continue
            try:
                located = locate(readings, self.options, expected)
                self.tables.append(replace(located, folder=file.folder, file=file.place))
            except InputError as error:
                self._passed.append((file.folder, error))
                if not self.options.headerless:
                    one = replace(likeliest(readings), folder=file.folder, file=file.place)
                    self._unread[one] = error

    def _ignores(self, name: str) -> bool:
        return any(name == each or fnmatch(name, each) for each in self.ignore)

    @property
    def sheets(self) -> list[Located]:
        """All tables so far, whether they were recognised or not."""
        return [*self.tables, *self._unread]

    def refusals(self) -> dict[Sheet, str]:
        return {one.sheet: str(error) for one, error in self._unread.items()}

    def last_refusal(self) -> str:
        return str(self._passed[-1][1]) if self._passed else ""

    def adopt(self) -> None:
        """Let each source take the tables that mean something else beside its own."""
        for source in SOURCES:
            self._adopt(source.adopt(self.sheets))
            for one, doubt in source.set_aside(self.tables).items():
                self.tables.remove(one)
                self._passed.append((one.folder, doubt))

    def settle(self) -> None:
        """Stop for a table that is nearly ours or a PATH with nothing to read. List the rest."""
        if self.saved:
            self._check_saved()
        else:
            self._check_columns()
            self.adopt()
        self.tables = [replace(one, only=self.options.conditions) for one in self.tables]
        found = [(one.folder, source_of(one.layout.kind)) for one in self.tables]
        found += [(dump.file.folder, source_of(dump.kind)) for dump in self.dumps]
        exports = {folder for folder, source in found if source.is_export}
        lenient = {folder for folder, source in found if source.lenient}
        causes: dict[str, list[str]] = {}
        for folder, error in self._passed:
            if isinstance(error, UnrecognisedError):
                cause = "it matches no table that is used" if folder in exports else ""
                causes.setdefault(cause or error.cause, []).append(error.place)
            elif folder in lenient:
                self.findings.warn(f"Not read: {error}")
            else:
                raise error
        for passed in self._fruitless:
            if not (len(passed) == 1 and passed[0][0] in exports):
                raise _nothing_in([error for _, error in passed])
        if not (self.tables or self.dumps) and self._passed:
            raise _nothing_in([error for _, error in self._passed])
        for cause, places in causes.items():
            self.findings.warn(f"Not read, because {cause}: {', '.join(places)}.")

    def _adopt(self, adopted: Mapping[Located, Layout]) -> None:
        for one in [one for one in self._unread if one in adopted]:
            passed = one.folder, self._unread.pop(one)
            self.tables.append(one)
            self._passed.remove(passed)
            self._fruitless = [some for some in self._fruitless if passed not in some]
        self.tables = [
            replace(one, layout=adopted[one]) if one in adopted else one for one in self.tables
        ]

    def _check_saved(self) -> None:
        """Stop for a header that has changed. A sheet beside the saved ones is passed over."""
        read = {one.file for one in self.tables}
        missing = [it for it in self.saved if all(one.saved is not it for one in self.tables)]
        changes = []
        for file, readings in self._unmatched:
            share, change = max(difference(readings, it, self.options) for it in self.saved)
            if share >= 0.5 or missing or (file.named and file.place not in read):
                changes.append(f"{readings[0].place}: its header has changed: {change}.")
            else:
                error = UnrecognisedError(readings[0].place, "no saved layout covers it")
                self._passed.append((file.folder, error))
        if missing and not changes and not self._fruitless:
            place = ", ".join(sorted(read)[:3]) or "An input"
            changes = [f"{place}: the table {listed(it.header, 8)} is missing." for it in missing]
        if changes:
            raise InputError(
                "\n".join(changes[:_SHOWN]) + "\nNothing was loaded. Export it as before, or "
                "correct `header` and the columns in vouchrank.toml, or have the layout guessed "
                "again with `vouchrank init PATH --force`."
            )

    def _check_columns(self) -> None:
        tables = self.sheets
        headers = [one.header for one in tables]
        headers += [one.joined.codes for one in tables if one.joined]
        cells = [cell.strip() for header in headers for cell in header if cell.strip()]

        def typed(name: str) -> str:
            parts = re.split(r"=|,(?=[^,=]*=)", self.options.columns or "")
            return next((part.strip() for part in parts[1::2] if skill_key(part) == name), name)

        lines = [
            f"--columns: no table has the header {quoted(typed(name))}, given for {column}; "
            + (f"the nearest are {listed(nearest(name, cells, 3))}." if cells else "leave it out.")
            for name, column in parse_columns(self.options.columns).items()
            if not any(named_by(name, header, header) for header in headers)
        ]
        # A file that has no columns at all gets its own message.
        if lines and (self.tables or self.dumps or any(one.header[1:] for one in self._unread)):
            raise InputError("\n".join(lines))


def _nothing_in(errors: list[InputError]) -> InputError:
    first = errors[0]
    if len(errors) == 1 or not isinstance(first, UnrecognisedError):
        return InputError(str(first))
    known = [error for error in errors if isinstance(error, UnrecognisedError)]
    lines = [f"{error.place}: {error.cause}." for error in known[:_SHOWN]]
    if len(known) > _SHOWN:
        lines.append(f"... and {len(known) - _SHOWN:,} more.")
    cure = max((error.cure for error in known), key=len)
    return InputError("\n".join([*map(printable, lines), f"None of these can be read. {cure}"]))
