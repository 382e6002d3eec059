"""From a table of text to rows of checked values."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from vouchrank.errors import InputError
from vouchrank.loaders.clean import cells
from vouchrank.loaders.clean.dates import AmbiguousDateError, parse_dates, unclear_zones
from vouchrank.loaders.clean.leaving import parse_left, unknown_statuses
from vouchrank.loaders.clean.marks import NO_CHOICE
from vouchrank.loaders.clean.repeats import NO_DATE
from vouchrank.loaders.clean.splitting import Splitter, without_quotes
from vouchrank.loaders.columns import DETAIL, KEPT, Layout
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.tables import Mask, Positions, Table, as_mask, encode_ids
from vouchrank.network import TableReport
from vouchrank.text import listed, printable

MEMBER_COLUMNS = ("endorser", "endorsee", "member", "contact")
SKILL_COLUMNS = ("skill", "from_skill", "to_skill", "parent", "alias")
_BLANKS = {"date": NO_DATE, "times": 1}

Numbers = dict[str, NDArray[Any]]


@dataclass(eq=False)
class Rows:
    """The rows of one table that are still in the load, and a count of those that are not."""

    table: Table
    kind: str
    positions: Positions
    columns: dict[str, pa.DictionaryArray]
    dropped: Counter[str] = field(default_factory=Counter)
    understood: str = ""
    notes: list[str] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    """By member, from cells that give both."""
    from_history: bool = False
    """Worked out from a repository. A loop is then own work, and skills match by construction."""
    repeated: int = 0
    """How many of the rows turned out to repeat another."""

    def __len__(self) -> int:
        return len(self.positions)

    def drop(self, unwanted: Mask, reason: str | None) -> None:
        """Leave rows out. Without a reason they do not count as rows at all."""
        if count := int(unwanted.sum()):
            wanted = pa.array(~unwanted)
            self.positions = self.positions[~unwanted]
            self.columns = {name: column.filter(wanted) for name, column in self.columns.items()}
            if reason:
                self.dropped[reason] += count

    def drop_loops(self, start: str, end: str, reason: str) -> None:
        """The two columns must share their dictionary."""
        self.drop(as_mask(pc.equal(self.columns[start].indices, self.columns[end].indices)), reason)

    def pieces(self) -> Iterator[Numbers]:
        """Dates and counts as integers, and other values as their places in the dictionary."""
        piece = {name: column.indices.to_numpy() for name, column in self.columns.items()}
        for name in piece.keys() & _BLANKS.keys():
            values = self.columns[name].dictionary.cast(pa.int64()).fill_null(_BLANKS[name])
            piece[name] = values.to_numpy()[piece[name]]
        yield piece

    def uses(self, name: str) -> Positions:
        """How many rows have each value of a column's dictionary."""
        counts = np.zeros(len(self.columns[name].dictionary), np.int64)
        for piece in self.pieces():
            counts += np.bincount(piece[name], minlength=len(counts))
        return counts

    def drop_rejected(self, findings: Findings) -> None:
        if rejected := findings.rejected(self.table):
            self.drop(np.isin(self.positions, rejected), "bad row")

    def report(self) -> TableReport:
        dropped = dict(sorted((self.dropped + Counter(repeat=self.repeated)).items()))
        place, count = self.table.place, len(self) + self.dropped.total()
        return TableReport(place, self.kind, count, dropped, self.understood, tuple(self.notes))


Split = Callable[[Rows, Layout, ReadOptions, Findings], object]
"""Stands in for ``split_rows`` where the rows are only a piece of their table."""


def validate(
    table: Table,
    layout: Layout,
    options: ReadOptions,
    findings: Findings,
    unwanted: Mapping[str, Mask] | None = None,
    split: Split | None = None,
) -> Rows:
    """Parse the columns of a table. Bad rows go to ``findings`` and are left out.

    ``unwanted`` marks, by reason, rows that are left out unchecked.
    """
    texts = {name: table.columns[index] for name, index in layout.columns.items()}
    rows = encode_rows(table, layout.kind, texts, np.arange(len(table)))
    check_rows(rows, layout, options, findings, unwanted, split)
    return rows


def encode_rows(table: Table, kind: str, texts: dict[str, pa.Array], positions: Positions) -> Rows:
    """Rows that are still text. ``positions`` has the row of the table that each came from."""
    return Rows(table, kind, positions, _encoded(texts))


def check_rows(
    rows: Rows,
    layout: Layout,
    options: ReadOptions,
    findings: Findings,
    unwanted: Mapping[str, Mask] | None = None,
    split: Split | None = None,
) -> None:
    """Split and parse the cells, in place."""
    table = rows.table
    rows.drop(table.blank_rows()[rows.positions], None)
    if table.unit == "row" and not layout.answers:
        rows.drop(_repeated_headers(rows, layout), "repeated header")
    (split or split_rows)(rows, layout, options, findings)
    for name in rows.columns.keys() & {"endorsee", "skill"} if layout.answers else ():
        column = rows.columns[name]
        empty = as_mask(pc.match_substring_regex(column.dictionary, NO_CHOICE))
        rows.drop(empty[column.indices.to_numpy()], "non-answer")
    for reason, mask in (unwanted or {}).items():
        faulty = np.isin(rows.positions, list(table.faults))
        rows.drop(mask[rows.positions] & ~faulty, reason)

    for position, fault in table.faults.items():
        findings.reject(table, position, fault)
    for name, column in rows.columns.items():
        codes = column.indices.to_numpy()
        header = table.header[layout.columns[name]] if name in layout.columns else name
        if name == "date" and (zones := unclear_zones(column.dictionary)):
            findings.warn(
                f"{table.place}: {listed(zones)} may mean several time zones, so the day and the "
                "clock are kept as if in UTC. For exact times, write an offset such as -06:00."
            )
        if name == DETAIL + "left" and (unknown := unknown_statuses(column.dictionary)):
            findings.warn(
                f"{table.place}: it is not clear whether {listed(unknown)} means that someone has "
                "left, so they count as here. If they have left, write Left or the day instead."
            )
        try:
            values, reasons = _parse(name, column.dictionary, header, layout.kind, options)
        except AmbiguousDateError as error:
            first = rows.positions[np.argmax(codes == error.index)]
            raise InputError(f"{table.where(first)}: {error}") from None
        if reasons:
            bad = np.isin(codes, list(reasons))
            for at, code in zip(rows.positions[bad].tolist(), codes[bad].tolist(), strict=True):
                findings.reject(table, at, reasons[code])
        rows.columns[name] = pa.DictionaryArray.from_arrays(column.indices, values, safe=False)
    rows.drop_rejected(findings)


def validate_as(
    kind: str,
    table: Table,
    options: ReadOptions,
    findings: Findings,
    unwanted: Mapping[str, Mask] | None = None,
) -> Rows:
    """Validate a table that a loader built, whose header already has our column names."""
    layout = Layout(kind, {name: index for index, name in enumerate(table.header)})
    plain = replace(options, skill_separator=None, member_separator="", numeric_ids=False)
    return validate(table, layout, plain, findings, unwanted)


def _encoded(texts: dict[str, pa.Array]) -> dict[str, pa.DictionaryArray]:
    def encode(name: str) -> pa.DictionaryArray:
        column = texts[name]
        return encode_ids(column) if name in MEMBER_COLUMNS else column.dictionary_encode()

    # Two, because the two columns of ids take most of the time.
    with ThreadPoolExecutor(2) as pool:
        return dict(zip(texts, pool.map(encode, texts), strict=True))


def split_rows(
    rows: Rows, layout: Layout, options: ReadOptions, findings: Findings
) -> tuple[list[str], Splitter]:
    """Take off second quotes and split lists, in place. Returns which lost quotes, and how."""

    def warn(message: str) -> None:
        findings.warn(f"{rows.table.place}: {message}")

    if bare := without_quotes(rows.columns):
        which = "every value" if len(bare) == len(rows.columns) else f"each {listed([*bare])}"
        warn(f"{which} is in a second pair of quotes, which were taken off.")
    labels = {answer.label for each in layout.answers for answer in each.values() if answer.label}
    form = bool(layout.answers)
    splitter = Splitter(rows.columns | bare, rows.positions, options, warn, form, labels)
    splitter.split(rows.kind)
    rows.columns, rows.positions, rows.names = splitter.columns, splitter.positions, splitter.names
    for name in dict.fromkeys(splitter.listing):
        rows.understood += f" A cell may list more than one {name}."
    return [*bare], splitter


def _repeated_headers(rows: Rows, layout: Layout) -> Mask:
    """Where files that were joined end to end bring their header again."""
    same = np.ones(len(rows), dtype=bool)
    for name in rows.columns.keys() & layout.columns.keys():
        column, header = rows.columns[name], rows.table.header[layout.columns[name]]
        is_header = as_mask(pc.is_in(column.dictionary, pa.array([header, "\ufeff" + header])))
        if not is_header.any() or header.isdigit():
            return np.zeros(len(rows), dtype=bool)
        same &= is_header[column.indices.to_numpy()]
    return same


def _parse(
    name: str, texts: pa.Array, header: str, kind: str, options: ReadOptions
) -> cells.Parsed:
    if name in MEMBER_COLUMNS:
        return cells.parse_ids(texts, name, options.numeric_ids)
    if kind == "taxonomy" and name != "skill":
        # The top of a taxonomy has no parent, and most skills have no other label.
        values, reasons = cells.parse_skills(texts, name)
        return values, {i: r for i, r in reasons.items() if texts[i].as_py().strip(cells.PADDING)}
    if name in SKILL_COLUMNS:
        return cells.parse_skills(texts, name)
    if name == "date":
        return parse_dates(texts, options.date_order)
    if name == "times":
        return cells.parse_times(texts)
    if name == "probability":
        return cells.parse_probabilities(texts, in_percent="%" in header)
    if name == DETAIL + "left":
        return parse_left(texts, header, options.date_order)
    return cells.parse_names(texts, printable(name.removeprefix(KEPT).removeprefix(DETAIL)))
