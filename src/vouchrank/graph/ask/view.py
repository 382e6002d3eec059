"""A connection for many readers of one version of the graph."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

import neo4j

from vouchrank.graph.connection.database import Database, Row

LASTING = {"state/mark", "decisions/read", "people/unlisted", "people/declined"}
"""Every question asks these, and their answers last as long as the version."""


class View(Database):
    """It borrows the driver of ``shared``, and its sessions can only read.

    ``once(question, *arguments)`` is its owner's cache, through which the lasting queries go.
    """

    def __init__(self, shared: Database, once: Callable[..., list[Row]] | None = None) -> None:
        self.login, self._shared, self._once = shared.login, shared, once

    def close(self) -> None:
        """The driver stays open for other views."""

    def session(self, **_: bool) -> AbstractContextManager[neo4j.Session]:  # type: ignore[override]
        return self._shared.session()

    def stream(self, query: str, /, **parameters: object) -> Iterator[Row]:
        if self._once is None or query not in LASTING:
            return super().stream(query, **parameters)
        return iter(self._once(self._all_rows, query, *parameters.items()))

    def _all_rows(self, query: str, *parameters: tuple[str, object]) -> list[Row]:
        return list(super().stream(query, **dict(parameters)))
