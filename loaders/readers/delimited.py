"""CSV, TSV and their relatives.

Arrow reads a regular file. One with uneven rows or loose quotes goes through the csv module,
which is several times slower but can say what is wrong with each row and carry on.
"""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.columns import HEADERS, header_key
from vouchrank.loaders.errors import IndivisibleError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.sheets import HEAD_ROWS, Readings, Sheet, check_size, numbered_header
from vouchrank.loaders.tables import Table, text_array
from vouchrank.loaders.unpack.decoding import check_line_lengths, read_utf8, utf8_pieces
from vouchrank.loaders.unpack.files import File
from vouchrank.render.spreadsheet import FORMULA_START
from vouchrank.text import quoted

_OPEN_QUOTE = 'a quote is opened and not closed; close it, or write a quote inside a cell as "".'
# A code fence, the rule under a Markdown header, the end-of-file mark of DOS.
_DECORATION = re.compile(r"```\w*|\x1a|(?=.*\|)[|: ]*---[-|+: ]*")
_RULE = re.compile(rb"^[|: ]*---[-|+: ]*\r?$", re.M)
_LIKE_A_DATE = re.compile(r"\s*\d{1,4}[-/.]\d\d?[-/.]\d{2,4}")
_CELLS_AT_ONCE = 200_000
PIECE_BYTES = 16 * limits.MIB


def delimited_readings(
    file: File, start: str, options: ReadOptions, findings: Findings
) -> Readings:
    """One reading for each separator that the file may use. ``start`` is its first text."""
    if declared := re.match(r'"?sep=([^\w"\r\n])"?[,;\t]*[\r\n]', start, re.I | re.ASCII):
        separators = [declared[1]]
    else:
        separators = [",", *(other for other in ";\t|" if other in start)]
    if options.separator:
        separators = [options.separator]
    first_lines = list(islice(io.StringIO(start, newline=""), 2_000))
    if first_lines and len(first_lines[0]) > limits.LINE_BYTES:
        check_line_lengths(file)
    readings, is_long = [], file.path.stat().st_size > PIECE_BYTES
    for separator in separators:
        records = _Records(file.place, iter(first_lines), separator)
        head = [cells for cells, _ in islice(records, HEAD_ROWS)]
        cut = partial(_table, file, separator, head, options.encoding, findings)
        pieces = partial(_pieces, file, separator, head) if is_long else None
        readings.append(Sheet(file.place, file.name, head, cut, pieces=pieces))
    return readings


class _Records:
    """The rows of a text, each with its fault. A quote left open spoils only its own line."""

    def __init__(self, place: str, lines: Iterator[str], separator: str) -> None:
        self._place, self._lines, self._separator = place, lines, separator
        self._again: deque[str] = deque()
        self._open_quotes = 0
        self.taken: list[str] = []
        """The lines of the latest row."""
        csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.LINE_BYTES))

    def __iter__(self) -> Iterator[tuple[list[str], str | None]]:
        parse = partial(csv.reader, delimiter=self._separator, skipinitialspace=True)
        while line := self._next_line():
            self.taken = [line]
            if '"' not in line:
                bare = line.rstrip("\r\n")
                yield [] if _DECORATION.fullmatch(bare) else bare.split(self._separator), None
                continue
            try:
                yield next(parse(self._continued(), strict=True)), None
            except csv.Error:
                yield self._recover(next(parse(self.taken), []))

    def _next_line(self) -> str:
        return self._again.popleft() if self._again else next(self._lines, "")

    def _continued(self) -> Iterator[str]:
        size = len(self.taken[0])
        yield self.taken[0]
        while size <= limits.LINE_BYTES and (line := self._next_line()):
            self.taken.append(line)
            size += len(line)
            yield line

    def _recover(self, lenient: list[str]) -> tuple[list[str], str | None]:
        # Text after a closing quote, as in "Bo" Li, is kept the way that spreadsheets keep it.
        if len(self.taken) == 1 and self.taken[0].count('"') % 2 == 0:
            return lenient, None
        self._open_quotes += 1 + len(self.taken) // 1_000
        if self._open_quotes > limits.OPEN_QUOTES:
            raise InputError(
                f"{self._place}: too many quotes are opened and not closed, as in "
                f"{quoted(self.taken[0])}; export it again as CSV."
            )
        self._again.extendleft(reversed(self.taken[1:]))
        del self.taken[1:]
        return self.taken[0].rstrip("\r\n").split(self._separator), _OPEN_QUOTE


def _table(
    file: File,
    separator: str,
    head: Sequence[Sequence[str]],
    encoding: str | None,
    findings: Findings,
    header_at: int | None,
) -> Table:
    line_count = check_line_lengths(file)
    data = read_utf8(file, encoding, findings)
    return _top(file, separator, head, header_at, data, line_count)


def _pieces(
    file: File, separator: str, head: Sequence[Sequence[str]], header_at: int | None
) -> Iterator[Table]:
    check_line_lengths(file)
    header, number = None, 0
    for data in utf8_pieces(file, PIECE_BYTES):
        if header is None:
            table = _top(file, separator, head, header_at, data, 0)
            header, number = table.header, 1 if header_at is None else header_at + 2
        else:
            rows = iter(_Records(file.place, _lines(data), separator))
            table = _body(file.place, header, separator, data, 0, rows, number)
        if _OPEN_QUOTE in table.faults.values():  # It may be closed in the next piece.
            raise IndivisibleError
        number += len(table)
        del data
        yield table


def _lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")


def _top(
    file: File,
    separator: str,
    head: Sequence[Sequence[str]],
    header_at: int | None,
    data: bytes,
    line_count: int,
) -> Table:
    """The table in ``data``, with which the file begins."""
    records = _Records(file.place, _lines(data), separator)
    rows = iter(records)
    above = 0 if header_at is None else header_at + 1
    header, offset = numbered_header(head), 0
    for cells, _ in islice(rows, above):
        header = cells
        offset += len("".join(records.taken).encode())
    if header_at is not None and len(header) != len(head[header_at]):
        raise InputError(
            f"{file.place}: the header reads differently once the whole file is read; check "
            "--encoding, and close any quote above the header."
        )
    check_size(file.place, line_count, len(header))

    decorated = any(not row for row in head[above : above + 1]) or data.startswith(b"```")
    return _body(
        file.place, header, separator, data, None if decorated else offset, rows, above + 1
    )


def _body(
    place: str,
    header: Sequence[str],
    separator: str,
    data: bytes,
    offset: int | None,
    rows: Iterator[tuple[list[str], str | None]],
    first_number: int,
) -> Table:
    """By Arrow from the ``offset`` on, if there is one and it can, and else from ``rows``."""
    columns = None
    # Arrow would take a Markdown rule for a row, but only where all other rows are regular.
    if offset is not None and not (separator == "|" and b"---" in data and _RULE.search(data)):
        columns = _regular(pa.py_buffer(data).slice(offset), separator, len(header), b'"' in data)
    if columns is None:
        table = _irregular(place, header, rows, separator, first_number)
    else:
        table = Table(place, header, columns, np.arange(len(columns[0])) + first_number)
    return _unescaped(table) if b"'" in data or b"=" in data else table


def _regular(body: pa.Buffer, separator: str, width: int, quotes: bool) -> list[pa.Array] | None:
    """The columns, if each row has ``width`` cells and all quotes are where RFC 4180 has them."""
    if not separator.isascii() or separator == " ":
        return None
    if quotes:
        ends = rf"\x{ord(separator):02x}\r\n"
        cell = rf'(?:"(?:[^"]|"")*"| *(?:[^ "{ends}][^{ends}]*)?)'
        offsets = pa.py_buffer(np.array([0, body.size], np.int64))
        whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, body])
        if not pc.match_substring_regex(whole, rf"\A{cell}(?:[{ends}]{cell})*\z")[0].as_py():
            return None
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=2 * limits.LINE_BYTES
            ),
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=quotes, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns]


def _irregular(
    place: str,
    header: Sequence[str],
    records: Iterator[tuple[list[str], str | None]],
    separator: str,
    first_number: int,
) -> Table:
    width = len(header)
    chunks: list[list[pa.Array]] = [[text_array([])] for _ in header]
    faults: dict[int, str] = {}
    overflow: dict[int, Sequence[str]] = {}
    count = 0
    while batch := list(islice(records, _CELLS_AT_ONCE // width + 1)):
        for position, (cells, fault) in enumerate(batch, count):
            if len(cells) != width:
                fault = fault or _shape_fault(cells, header, separator)
                if fault and cells[width:]:
                    overflow[position] = cells[width:]
                cells[:] = cells[:width] + [""] * (width - len(cells))
            if fault:
                faults[position] = fault
        for chunk, column in zip(chunks, zip(*(c for c, _ in batch), strict=True), strict=True):
            chunk.append(text_array(column))
        count += len(batch)
    columns = [pa.concat_arrays(chunk) for chunk in chunks]
    numbers = np.arange(count) + first_number
    return Table(place, header, columns, numbers, faults=faults, overflow=overflow)


def _shape_fault(cells: Sequence[str], header: Sequence[str], separator: str) -> str | None:
    """Rows may leave out their last cells, or end in empty ones, but may not be shifted."""
    if any(map(str.strip, cells[len(header) :])):
        cure = f"put quotes around a cell that holds {quoted(separator)}"
    elif (
        cells
        and _LIKE_A_DATE.match(cells[-1])
        and any(header_key(cell) in HEADERS["date"] for cell in header[len(cells) :])
    ):
        cure = "add the cell that is missing before the date"
    else:
        return None
    return f"it has {len(cells)} cells but the header has {len(header)}; {cure}."


def _unescaped(table: Table) -> Table:
    """Take off what makes a spreadsheet keep a cell as text: the ="" of ="007", the ' of '=a."""

    def plain(cells: pa.Array) -> pa.Array:
        for start, pattern in (('="', '^="([^"]*)"$'), ("'", f"^'({FORMULA_START})")):
            if pc.any(pc.starts_with(cells, start)).as_py():
                cells = pc.replace_substring_regex(cells, pattern, r"\1")
        return cells

    header = plain(text_array(table.header)).to_pylist()
    return replace(table, header=header, columns=[plain(column) for column in table.columns])
