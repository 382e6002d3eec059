"""What a source of data does. Each overrides only the steps that it needs."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from vouchrank.loaders.clean.identities import Identities
from vouchrank.loaders.clean.taxonomies import Concepts, read_links
from vouchrank.loaders.clean.validation import Numbers, Rows, Split
from vouchrank.loaders.columns import Layout, header_key
from vouchrank.loaders.errors import UnrecognisedError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.sheets import Sheet
from vouchrank.loaders.tables import Table
from vouchrank.loaders.unpack.files import Dump, File
from vouchrank.spill import Spill


@dataclass
class Piece:
    """What the reader of one piece of a long table has in place of the other pieces."""

    top: Table
    """The table's first rows, for the rules that go by a sample."""
    split: Split
    afterwards: list[Callable[[Rows, Findings], None]] = field(default_factory=list)
    """Checks that wait for the rows of all pieces."""


@dataclass
class Load:
    """What the sources have read so far."""

    options: ReadOptions
    findings: Findings
    parts: list[Rows] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    """By member. They fill the gaps in a table of members, and never contradict it."""
    synonyms: Concepts = field(default_factory=Concepts)
    taxonomy: Concepts = field(default_factory=Concepts)
    identities: Identities = field(default_factory=Identities)
    known_skills: Sequence[str] = ()
    path_rules: dict[str, str] = field(default_factory=dict)
    spill: Spill[Numbers] | None = None
    """Where long tables go, if they are to stay out of memory."""
    piece: Piece | None = None
    """Set while only a piece of a table is read."""
    earlier: Sequence[Rows] = ()
    """The rows of the origins that were read before this one."""
    layouts: dict[Sheet, Layout] = field(default_factory=dict)
    """Where a table's rows settled more than its header did, the layout that was applied."""
    work: list[Rows] = field(default_factory=list)
    """The rows of ``Network.work``."""

    def add(self, parts: Iterable[Rows], names: Mapping[str, str] | None = None) -> None:
        self.names |= names or {}
        for rows in parts:
            self.parts.append(rows)
            self.names |= rows.names
            if rows.columns and rows.kind in ("synonyms", "taxonomy"):
                read_links(getattr(self, rows.kind), rows)


class Source:
    kinds: ClassVar[Mapping[str, str | None]]
    """Its kinds of layout or dump, each with the argument of `vouchrank.rank()` that it serves."""
    signatures: ClassVar[Mapping[str, Mapping[str, str]]] = {}
    """For each kind, the ``header_key`` of each column. A column with "?" may be missing."""
    spelled: ClassVar[Mapping[str, tuple[Sequence[str], Sequence[str]]]] = {}
    """The columns that a saved layout of each kind must and may name. Other kinds have theirs fixed
    by the header."""
    is_export: ClassVar[bool] = False
    """Its files are read together, and come with others that are not needed."""
    lenient: ClassVar[bool] = False
    """One of those others may be nearly a table of ours, and does not stop the load."""

    rule: ClassVar[str] = ""
    """How its files are understood, for `check`, unless the rows say it themselves."""

    def claim(self, given: str | os.PathLike[str], options: ReadOptions) -> Dump | None:
        """Take a whole PATH, before the files in it are looked for."""

    def open(self, file: File, start: str, options: ReadOptions) -> Dump | None:
        """Take a text file by how it starts, before it is tried as a grid."""

    def recognise(
        self, header: Sequence[str], name: str, below: Sequence[Sequence[str]]
    ) -> Layout | None:
        """Take a grid by its header, the name of its file or sheet, or its first rows."""
        keys = [header_key(cell) for cell in header]
        for kind, columns in self.signatures.items():
            if all(key in keys or column.endswith("?") for column, key in columns.items()):
                return Layout(
                    kind, {c.rstrip("?"): keys.index(k) for c, k in columns.items() if k in keys}
                )
        return None

    def adopt(self, tables: Sequence[Located]) -> dict[Located, Layout]:
        """The tables that mean something else beside the others. An unknown one has the kind ""."""
        return {}

    def set_aside(self, tables: Sequence[Located]) -> dict[Located, UnrecognisedError]:
        """Of all tables in the load, those that its presence or absence makes doubtful."""
        return {}

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        """Add rows to ``load``: of one table at a time, or of an export's files together."""
        raise NotImplementedError
