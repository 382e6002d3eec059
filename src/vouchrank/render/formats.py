"""Rows as text, CSV, JSON, a workbook or Parquet. In each, users' text stays text."""

import csv
import json
import logging
import math
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

from vouchrank.errors import InputError
from vouchrank.plain_rows import PlainRows
from vouchrank.render.columns import aligned
from vouchrank.render.spreadsheet import guard_formula
from vouchrank.text import UNPRINTABLE, counted, printable

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

SHEET_ROWS, CELL_LENGTH = 1_048_576, 32_767


class Parts:
    """A table that arrives in at least one part, and is read once."""

    def __init__(self, parts: "Iterable[pd.DataFrame | PlainRows]") -> None:
        self._rest = iter(parts)
        self.first = next(self._rest)
        self.names = [str(name) for name in self.first.columns]
        self.kinds = [kind.kind for kind in self.first.dtypes]
        self.rows = 0

    def __iter__(self) -> "Iterator[pd.DataFrame | PlainRows]":
        self.rows = len(self.first)
        yield self.first
        for part in self._rest:
            self.rows += len(part)
            yield part

    def columns(self) -> Iterator[list[list[Any]]]:
        """Each part's columns as plain values: None where missing, and dates as ISO text."""
        for part in self:
            if isinstance(part, PlainRows):
                yield part.by_column()
            else:
                yield [_values(column) for _, column in part.items()]


def write_table(parts: Parts, stream: TextIO) -> None:
    """For reading, so numbers are rounded."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.4f}" if 0.001 <= abs(value) < 1e9 or not value else f"{value:.3e}"
        return "" if value is None else printable(str(_flat(value)))

    right = [kind in "iuf" for kind in parts.kinds]
    for number, columns in enumerate(parts.columns()):
        named = zip(parts.names, columns, strict=True)
        lines = aligned([[printable(name), *map(cell, values)] for name, values in named], right)
        if number:
            next(lines)
        stream.writelines(f"{line}\n" for line in lines)


def write_csv(parts: Parts, stream: TextIO) -> None:
    on_terminal, guarded = stream.isatty(), 0

    def cell(value: object) -> object:
        nonlocal guarded
        if not isinstance(value := _flat(value), str):
            return value
        safe = guard_formula(value)
        guarded += safe != value
        return printable(safe) if on_terminal else safe

    writer = csv.writer(_Lines(stream))
    writer.writerow(map(cell, parts.names))
    numeric = [kind in "iufb" for kind in parts.kinds]
    for columns in parts.columns():
        pairs = zip(columns, numeric, strict=True)
        cells = [values if plain else map(cell, values) for values, plain in pairs]
        writer.writerows(zip(*cells, strict=True))
    if guarded:
        log.warning(
            "Put ' before %s that a spreadsheet would run as a formula. "
            "JSON, Parquet and .xlsx keep the exact text.",
            counted(guarded, "cell"),
        )


class _Lines:
    """Ends rows with LF. Told to do that itself, `csv` would leave a lone CR unquoted."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, row: str) -> None:
        self._stream.write(row.removesuffix("\r\n") + "\n")


def write_json(parts: Parts, stream: TextIO) -> None:
    before = "["
    for columns in parts.columns():
        for row in zip(*columns, strict=True):
            stream.write(f"{before}\n  {_json(dict(zip(parts.names, row, strict=True)))}")
            before = ","
    stream.write("[]\n" if before == "[" else "\n]\n")


def write_xlsx(parts: Parts, path: Path) -> None:
    from xlsxwriter import Workbook

    with (
        path.open("wb") as file,
        Workbook(file, {"constant_memory": True, "nan_inf_to_errors": True}) as workbook,
    ):
        sheet, number = workbook.add_worksheet("vouchrank"), 0
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, max(len(parts.names) - 1, 0), 18)
        for at, name in enumerate(parts.names):
            sheet.write_string(0, at, name, workbook.add_format({"bold": True}))
        for columns in parts.columns():
            if parts.rows >= SHEET_ROWS:
                raise InputError(
                    f"A sheet holds {SHEET_ROWS - 1:,} rows, and there are more; "
                    "write .csv or .parquet, or choose fewer skills."
                )
            for row in zip(*columns, strict=True):
                number += 1
                for at, value in enumerate(map(_flat, row)):
                    if isinstance(value, str) and len(value) > CELL_LENGTH:
                        raise InputError(
                            f"Row {number + 1}: a cell holds {CELL_LENGTH:,} characters, and "
                            f"{parts.names[at]} has more; write .csv, .json or .parquet."
                        )
                    (sheet.write_string if isinstance(value, str) else sheet.write)(
                        number, at, value
                    )


def write_parquet(parts: Parts, path: Path) -> None:
    import pandas as pd
    import pyarrow as pa
    from pyarrow import parquet

    def as_arrow(given: pd.DataFrame | PlainRows, most: int | None = None) -> Any:
        part = (given.frame() if isinstance(given, PlainRows) else given).iloc[:most]
        # Only `query` gives columns of lists, maps or mixed values. They are stored as JSON.
        mixed = {
            str(name): pd.array([v if v is None else _json(v) for v in _values(column)], "str")
            for name, column in part.items()
            if column.dtype == object
        }
        table = part.assign(**mixed)
        table.attrs = {}
        return pa.Table.from_pandas(table, preserve_index=False)

    with parquet.ParquetWriter(path, as_arrow(parts.first, 0).schema) as writer:
        for part in parts:
            writer.write_table(as_arrow(part))


def _values(column: "pd.Series[Any]") -> list[Any]:
    values: list[Any] = np.where(column.isna(), np.array(None), column.astype(object)).tolist()
    if column.dtype.kind == "M":
        return [each and each.isoformat() for each in values]
    return values


def _flat(value: Any) -> Any:
    return _json(value) if isinstance(value, list | dict) else value


def _json(value: object) -> str:
    try:
        text = json.dumps(value, ensure_ascii=False, allow_nan=False)
    except ValueError:
        text = json.dumps(_finite(value), ensure_ascii=False)
    return UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _finite(value: object) -> object:
    """JSON has no NaN and no infinity."""
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


TEXT: dict[str, Callable[[Parts, TextIO], None]] = {
    "table": write_table,
    "csv": write_csv,
    "json": write_json,
}
BINARY: dict[str, Callable[[Parts, Path], None]] = {"xlsx": write_xlsx, "parquet": write_parquet}
