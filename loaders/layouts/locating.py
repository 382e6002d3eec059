"""Find the header of a sheet below its titles, and with it the kind of table and the separator."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import pyarrow as pa

from vouchrank.details import PRIVATE
from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.columns import DETAIL, Layout, SavedTable
from vouchrank.loaders.errors import UnrecognisedError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.conditions import ROWS_SEEN, counting
from vouchrank.loaders.layouts.forms import form_layout
from vouchrank.loaders.layouts.header_rows import JoinedHeader, join_header
from vouchrank.loaders.layouts.headers import is_staff_list, parse_columns, recognise, unrecognised
from vouchrank.loaders.layouts.questions import named_by
from vouchrank.loaders.layouts.roles import Roles
from vouchrank.loaders.options import Condition, ReadOptions
from vouchrank.loaders.readers.sheets import Readings, Sheet, numbered_header
from vouchrank.loaders.tables import Table
from vouchrank.names import skill_key
from vouchrank.text import counted, quoted

Recogniser = Callable[[Sequence[str], str, Sequence[Sequence[str]]], Layout | None]
"""From a header, the name of its sheet and the rows below, to the layout of a known source."""
_ENDS = {"endorser", "endorsee"}
_UNKNOWN = Layout("", {})


@dataclass(frozen=True, eq=False)
class Located:
    """A recognised table that is not read yet."""

    sheet: Sheet
    header_at: int | None
    layout: Layout
    folder: str = ""
    joined: JoinedHeader | None = None
    expected: str | None = None
    """The kind of table that it was given as."""
    file: str = ""
    saved: SavedTable | None = None
    """What its layout was taken from, if it was not guessed."""
    only: Sequence[Condition] = ()

    @property
    def header(self) -> Sequence[str]:
        head = self.sheet.head
        if self.joined:
            return self.joined.cells
        return numbered_header(head) if self.header_at is None else head[self.header_at]

    @property
    def below(self) -> Sequence[Sequence[str]]:
        """The first rows under the header."""
        depth = self.joined.depth if self.joined else 0
        return self.sheet.head[0 if self.header_at is None else self.header_at + 1 + depth :]

    def chosen(self, options: ReadOptions) -> dict[int, str]:
        """What --columns says each column is. A name with * takes only what the others leave."""
        if self.saved:
            slots = [{name: it.column for name, it in each.items()} for each in self.layout.answers]
            places = [*self.layout.columns.items(), *(it for each in slots for it in each.items())]
            return {at: name for name, at in places if at is not None}
        codes = self.joined.codes if self.joined else ()
        pairs = sorted(parse_columns(options.columns).items(), key=lambda p: "*" not in p[0])
        return {at: column for name, column in pairs for at in named_by(name, self.header, codes)}

    @property
    def titles(self) -> list[Sequence[str]]:
        """The rows above the header that are not blank."""
        return [row for row in self.sheet.head[: self.header_at or 0] if _filled(row)]

    def table(self) -> Table:
        table = self.sheet.cut(self.header_at)
        return table.under(self.joined.cells, self.joined.depth) if self.joined else table

    def counted(self, table: Table) -> Table:
        """The rows of ``table`` that --only lets through."""
        return table.take(counting(table, self.only)) if self.only else table

    def reconsidered(self, table: Table, options: ReadOptions) -> "Located":
        """With the layout that all rows show, since a form's first rows may leave much blank."""
        whole = len(table) <= len(self.below) or len(self.layout.columns) == len(self.header)
        if whole or self.saved:
            return self
        layout = _layout(self, options, lambda at: table.columns[at][:ROWS_SEEN].unique().tolist())
        return replace(self, layout=layout) if layout.kind == self.layout.kind else self

    def announced_table(self, findings: Findings, piece: Table | None = None) -> Table:
        """The rows that count of ``table`` or of a piece, with a warning of what was assumed."""
        table = self.counted(self.table() if piece is None else piece)
        shown = {
            at for it, at in self.layout.columns.items() if not it.startswith(DETAIL + PRIVATE)
        }
        if self.layout.kind == "members" and len(table.header) > len(shown):
            findings.withhold_cells(table.place)
        if self.saved:
            return table
        if self.sheet.hidden:
            findings.warn(
                f"{table.place} is hidden in the workbook, and is read like any other sheet; "
                "delete it if it should not count."
            )
        for note in self.layout.notes:
            findings.warn(note)
        if titles := [row for row in self.titles if not row[0].lower().startswith("sep=")]:
            findings.warn(
                f"{table.place}: skipped {counted(len(titles), 'row')} above the header, from "
                f"{quoted(' '.join(filter(None, titles[0])))}."
            )
        return table

    def columns_of(self, table: Table) -> dict[str, pa.Array]:
        return {name: table.columns[index] for name, index in self.layout.columns.items()}


def find_header(
    readings: Readings, options: ReadOptions, expected: str | None, known: Recogniser
) -> Located:
    """The header that accounts for most columns. Among equals it is the first."""
    if expected == "members" and (bare := _bare_ids(readings)):
        return bare
    parse_columns(options.columns)
    found: list[Located] = []
    errors: list[InputError] = []
    for sheet in readings:
        rows: Sequence[int | None] = range(1 if sheet.keyed else limits.TITLE_ROWS + 1)
        if options.headerless and not sheet.keyed:
            rows = [None]
        for at in rows[: len(sheet.head)]:
            joined = None if at is None else join_header(sheet.head, at)
            located = Located(sheet, at, _UNKNOWN, joined=joined, expected=expected)
            if not _filled(located.header):
                continue
            try:
                layout = known(located.header, sheet.name, [] if at is None else located.below)
                if layout and layout.grid and at and not _is_widest(sheet, at):
                    continue
                if layout and not layout.grid and {*located.chosen(options).values()} >= _ENDS:
                    layout = None
                located = replace(located, layout=layout or _layout(located, options))
            except InputError as error:
                if at is None or _is_widest(sheet, at):
                    errors.append(error)
                continue
            # One word proves little under rows that could be a table themselves.
            if _weight(located) > 1 or all(_filled(row) == 1 for row in located.titles):
                found.append(located)
            if _weight(located) > 2:
                break
    specific = [error for error in errors if not isinstance(error, UnrecognisedError)]
    best = max(found, key=lambda one: (_weight(one), len(one.header)), default=None)
    if best and not (specific and _weight(best) == 1):
        return best
    if specific:
        raise specific[0]
    general = unrecognised(readings[0].place, likeliest(readings).header)
    own_output = (e for e in errors if isinstance(e, UnrecognisedError) and e.cure != general.cure)
    raise next(own_output, general)


def likeliest(readings: Readings) -> Located:
    """Where the header probably is in a table that is not recognised."""

    def evenness(sheet: Sheet) -> int:
        widths = Counter(len(row) for row in sheet.head if len(row) > 1)
        return max(widths.values(), default=0)

    sheet = max(readings, key=lambda sheet: (evenness(sheet), sum(map(_filled, sheet.head))))
    widths = [_filled(row) for row in sheet.head[: limits.TITLE_ROWS]]
    at = next((at for at, width in enumerate(widths) if width >= 0.7 * max(widths)), None)
    return Located(sheet, at, _UNKNOWN, joined=None if at is None else join_header(sheet.head, at))


def _bare_ids(readings: Readings) -> Located | None:
    """One column whose first cell is no header for members is a list of ids."""
    sheet = readings[0]
    if sheet.keyed or any(_filled(row[1:]) for one in readings for row in one.head):
        return None
    first = next((row for row in sheet.head if _filled(row)), [])
    try:
        recognise(sheet.place, first, {}, sheet.name, "members")
    except InputError:
        return Located(sheet, None, Layout("members", {"member": 0}))
    return None


def _layout(
    one: Located, options: ReadOptions, cells: Callable[[int], Sequence[str]] | None = None
) -> Layout:
    """The plain layout, or that of a form where this reads more. ``cells`` gives a column's."""

    @cache
    def values(at: int) -> list[str]:
        texts = cells(at) if cells else [row[at] for row in one.below if at < len(row)]
        return [*filter(None, dict.fromkeys(text.strip() for text in texts))][:300]

    def as_form(plain: Layout | None) -> Layout | None:
        roles = Roles(one.header, values, chosen, plain, {*map(skill_key, options.tick)})
        return form_layout(roles, one.sheet, options, one.joined is not None)

    chosen = one.chosen(options)
    widest = one.header_at is None or one.joined or _is_widest(one.sheet, one.header_at)
    try:
        plain, chosen = _plain_layout(one, chosen, options)
    except InputError as error:
        if widest and one.expected != "members" and (form := as_form(None)):
            return form
        if isinstance(error, UnrecognisedError) and not one.expected and is_staff_list(one.header):
            return _plain_layout(replace(one, expected="members"), chosen, options)[0]
        raise
    if plain.kind == "members" and (one.expected == "members" or "name" in chosen.values()):
        return plain
    return (as_form(plain) if widest else None) or plain


def _plain_layout(
    one: Located, chosen: dict[int, str], options: ReadOptions
) -> tuple[Layout, dict[int, str]]:
    """Also returns what of --columns was meant for this table."""
    sheet, header = one.sheet, one.header

    def layout(chosen: dict[int, str]) -> Layout:
        names = {skill_key(header[at]): column for at, column in chosen.items()}
        more = options.keep, bool(options.one_skill), options.details
        return recognise(sheet.place, header, names, sheet.name, one.expected, *more)

    try:
        return layout(chosen), chosen
    except InputError as error:
        # --columns endorser=Name,... is not meant for a table that only shares the header "name".
        if chosen and set(parse_columns(options.columns).values()) - set(chosen.values()):
            try:
                plain = layout({})
            except InputError:
                raise error from None
            if all(map(str.strip, header)) and len(plain.columns) == len(header):
                return plain, {}
        raise


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _is_widest(sheet: Sheet, at: int) -> bool:
    """Whether a row can be a header. What is wrong with a title or a data row is no news."""
    width = _filled(sheet.head[at])
    return all(_filled(row) < width for row in sheet.head[:at]) and (
        width > 1 or all(_filled(row) <= 1 for row in sheet.head)
    )


def _weight(located: Located) -> int:
    return _filled(located.header) + 1 if located.layout.grid else len(located.layout.used())
