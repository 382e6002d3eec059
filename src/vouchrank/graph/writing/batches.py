"""Many rows as parallel columns, in transactions of a size that the heap can hold."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import pandas as pd

from vouchrank.graph.connection.database import Row, Transaction
from vouchrank.graph.writing.lease import Writer

STATEMENT_ROWS = 10_000
TRANSACTION_ROWS = 50_000


def columns_of(rows: pd.DataFrame) -> Iterator[dict[str, list[object]]]:
    """A table in slices, each as lists that the driver can send."""
    for start in range(0, len(rows), STATEMENT_ROWS):
        part = rows.iloc[start : start + STATEMENT_ROWS]
        yield {str(name): _listed(column) for name, column in part.items()}


def _listed(column: "pd.Series[Any]") -> list[object]:
    values = column.to_numpy(object, copy=True)
    values[column.isna()] = None
    return list(values)


class Batches:
    """Writes that commit whenever enough have gathered. A small job is thus all or nothing."""

    def __init__(self, writer: Writer, stack: ExitStack, atomic: bool = False) -> None:
        self._writer, self._stack, self._atomic = writer, stack, atomic
        self._transaction: Transaction | None = None
        self._rows = 0
        self.receipts = writer.receipts

    def run(self, query: str, /, **parameters: object) -> list[Row]:
        """One statement, in the open transaction. It sees what that has written so far."""
        if self._transaction is None:
            self._transaction = self._stack.enter_context(self._writer.transaction())
        return self._transaction.run(query, **parameters)

    def write(
        self, query: str, rows: pd.DataFrame, others: Mapping[str, object] | None = None
    ) -> list[Row]:
        """Run a query that takes each column of ``rows`` as a parameter, and the ``others``."""
        results = []
        for columns in columns_of(rows):
            results += self.run(query, **{**(others or {}), **columns})
            self.count(len(next(iter(columns.values()))))
        return results

    def count(self, rows: int) -> None:
        """Note that about so many rows were written, and commit if that makes enough."""
        self._rows += rows
        if self._rows >= TRANSACTION_ROWS and not self._atomic:
            self.commit()

    def commit(self) -> None:
        self._transaction, self._rows = None, 0
        self._stack.close()


@contextmanager
def batches(writer: Writer, *, atomic: bool = False) -> Iterator[Batches]:
    """``atomic`` makes all of it one transaction, however large."""
    with ExitStack() as stack:
        yield Batches(writer, stack, atomic)
