"""Quotes, lists and separators in a table that comes in pieces, read as in the whole table."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.loaders.clean.splitting import (
    Splitter,
    quoted_values,
    telling_of_quotes,
    unquoted_column,
)
from vouchrank.loaders.clean.validation import MEMBER_COLUMNS, Rows, split_rows
from vouchrank.loaders.columns import Layout
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.tables import text_array

_MAY_LIST = (*MEMBER_COLUMNS, "skill")


class SurveyNeededError(Exception):
    """How a piece is to be split depends on cells in other pieces."""


class CellByCell:
    """Splits pieces for as long as each cell speaks for itself, as in any plain table."""

    def __init__(self) -> None:
        self._understood: str | None = None

    def split(self, rows: Rows, layout: Layout, options: ReadOptions, findings: Findings) -> None:
        if any(quoted_values(column.dictionary) for column in rows.columns.values()):
            raise SurveyNeededError
        _, splitter = split_rows(rows, layout, options, findings)
        if splitter.compared_cells or self._understood not in (None, rows.understood):
            raise SurveyNeededError
        self._understood = rows.understood


class Survey:
    """The distinct cells of all pieces. ``note`` each piece, ``decide``, then ``split`` each."""

    def __init__(self) -> None:
        self._cells: dict[str, list[pa.Array]] = {}
        self._findings = Findings()

    def note(self, rows: Rows, layout: Layout, options: ReadOptions, findings: Findings) -> None:
        """It takes the rows away, since nothing else is to be done with them yet."""
        for name, column in rows.columns.items():
            known = self._cells.setdefault(name, [text_array([])])
            texts = column.dictionary
            known.append(texts if name in _MAY_LIST else telling_of_quotes(texts))
            # Pooling hashes all known cells again, so it waits for as many new ones.
            if sum(map(len, known[1:])) > len(known[0]):
                known[:] = [pa.chunked_array(known).unique()]
        rows.positions = np.empty(0, np.int64)
        rows.columns = {name: text_array([]).dictionary_encode() for name in rows.columns}
        self._empty, self._layout = replace(rows, table=rows.table.without_rows()), layout

    def decide(self, options: ReadOptions) -> None:
        self._texts = {name: pa.chunked_array(some).unique() for name, some in self._cells.items()}
        self._cells.clear()
        no_rows = pa.array([], pa.int32())
        self._empty.columns = {
            name: pa.DictionaryArray.from_arrays(no_rows, texts)
            for name, texts in self._texts.items()
        }
        self._quoted, self._splitter = split_rows(
            self._empty, self._layout, options, self._findings
        )

    def split(self, rows: Rows, layout: Layout, options: ReadOptions, findings: Findings) -> None:
        expanded = {expansion.column for expansion in self._splitter.expansions}
        for name, column in rows.columns.items():
            if name in expanded:
                places = pc.index_in(column.dictionary, self._texts[name]).take(column.indices)
                rows.columns[name] = pa.DictionaryArray.from_arrays(places, self._texts[name])
            elif name in self._quoted:
                rows.columns[name] = unquoted_column(column)
        splitter = Splitter(rows.columns, rows.positions, options, findings.warn)
        for expansion in self._splitter.expansions:
            splitter.expand(expansion)
        # Back to the piece's own values, or each piece would parse those of the whole table.
        rows.columns = splitter.columns | {
            name: splitter.columns[name].dictionary_decode().dictionary_encode()
            for name in expanded
        }
        rows.positions, rows.names = splitter.positions, self._empty.names
        rows.understood = self._empty.understood
        for warning in self._findings.warnings:
            findings.warn(warning)
