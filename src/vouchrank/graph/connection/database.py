"""The one door to Neo4j. Queries are named files, and users' text travels only as parameters."""

import base64
import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, NamedTuple

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from vouchrank.cypher import statement, with_labels
from vouchrank.errors import VouchrankError
from vouchrank.graph.connection.failures import explain_failure
from vouchrank.graph.connection.interrupts import (
    answered_within,
    dropped_on_interrupt,
    uninterrupted,
)
from vouchrank.settings import Neo4jLogin
from vouchrank.text import printable, without_login

Row = dict[str, Any]
OLDEST_NEO4J = (5, 24)
"""The first that can set a property whose name is a value."""
# A list in PackStream: the database's 16 bytes and an integer, with a marker unless it is tiny.
_BOOKMARK = re.compile(rb"\x91\xcc\x10(.{16})[\xc8-\xcb]?(.{1,8})\x90", re.DOTALL)


class Commit(NamedTuple):
    """A database numbers the transactions that change it, one after the other."""

    database: str
    number: int

    def later(self, transactions: int) -> "Commit":
        return Commit(self.database, self.number + transactions)


class Column(list[object]):
    """A list with a short ``repr``.

    The driver formats all parameters for its debug log even when that is off, which takes five
    times as long as sending them.
    """

    def __repr__(self) -> str:
        return f"<{len(self)} values>"


def _rows(
    runner: neo4j.Session | neo4j.Transaction, query: str, parameters: dict[str, object]
) -> Iterator[Row]:
    columns = {name: Column(v) for name, v in parameters.items() if isinstance(v, list)}
    result = runner.run(with_labels(statement(query), parameters), parameters | columns)
    # They are sent. The driver would hold them in a cycle, which Python may not collect for long.
    for column in columns.values():
        column.clear()
    for record in result:
        yield dict(zip(record.keys(), record, strict=True))


class Transaction:
    """An open transaction. It is committed by whoever opened it."""

    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction = transaction

    def run(self, query: str, /, **parameters: object) -> list[Row]:
        return list(_rows(self._transaction, query, parameters))


class Database(AbstractContextManager["Database"]):
    """Safe to share between threads. Nothing is tried twice here: the flows decide that."""

    def __init__(self, login: Neo4jLogin, bookmarks: Sequence[str] = ()) -> None:
        """With ``bookmarks`` from ``catch_up``, no query sees the graph as it was before them."""
        self.login = login
        self._version_checked = False
        try:
            self._driver = neo4j.GraphDatabase.driver(
                login.uri,
                auth=(login.username, login.password) if login.password else None,
                connection_timeout=10,
                connection_acquisition_timeout=20,
                liveness_check_timeout=10,
                telemetry_disabled=True,
            )
        except (DriverError, ValueError) as error:
            raise explain_failure(error, login) from None
        # Only a cluster needs bookmarks, and they would outlive a store that an import replaces.
        routed = login.uri.lower().startswith("neo4j")
        manager = neo4j.GraphDatabase.bookmark_manager(neo4j.Bookmarks.from_raw_values(bookmarks))
        self._bookmarks = manager if routed or bookmarks else None

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.close()

    def close(self) -> None:
        self._driver.close()

    @contextmanager
    def session(self, *, write: bool = False, notices: bool = False) -> Iterator[neo4j.Session]:
        try:
            if not self._version_checked:
                self._check_version()
            session = self._driver.session(
                database=self.login.database,
                default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
                bookmark_manager=self._bookmarks,
                # Our queries use id(), which is deprecated but half the cost of elementId().
                notifications_min_severity="WARNING" if notices else "OFF",
            )
            with session, dropped_on_interrupt(session):
                yield session
        except (DriverError, Neo4jError) as error:
            raise explain_failure(error, self.login) from error

    def _check_version(self) -> None:
        """In a plain session, since an old server would fail on the options of our others."""
        plain = self._driver.session(
            database=self.login.database, default_access_mode=neo4j.READ_ACCESS
        )
        with plain, dropped_on_interrupt(plain):
            agent = plain.run(statement("state/latest")).consume().server.agent
        found = re.match(r"Neo4j/(\d+)\.(\d+)", agent)
        if found and (int(found[1]), int(found[2])) < OLDEST_NEO4J:
            raise VouchrankError(
                f"Neo4j at {printable(without_login(self.login.uri))} has version "
                f"{printable(agent.partition('/')[2])}, and vouchrank needs "
                f"{'.'.join(map(str, OLDEST_NEO4J))} or later. Nothing was changed. Upgrade it, or "
                "unset NEO4J_URI to use a local server."
            )
        self._version_checked = True

    def catch_up(self) -> list[str]:
        """Make later reads see all that anyone has committed. Returns the bookmarks for that."""
        with self.session(write=True) as session:
            session.run(statement("state/latest")).consume()
            return sorted(session.last_bookmarks().raw_values)

    def last_commit(self) -> Commit | None:
        """Read from a bookmark, whose form Neo4j does not promise. None if it has another."""
        bookmark, *others = self.catch_up() or [""]
        with suppress(ValueError):
            packed = base64.b64decode(bookmark.removeprefix("FB:"))
            if not others and (found := _BOOKMARK.fullmatch(packed)):
                return Commit(found[1].hex(), int.from_bytes(found[2]))
        return None

    def stream(self, query: str, /, **parameters: object) -> Iterator[Row]:
        """The rows of a query that only reads, as they arrive."""
        with self.session() as session:
            yield from _rows(session, query, parameters)

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return list(self.stream(query, **parameters))

    def one(self, query: str, /, **parameters: object) -> Row:
        (row,) = self.read(query, **parameters)
        return row

    @contextmanager
    def transaction(
        self, token: str = "", timeout: float | None = None, commit_seconds: float | None = None
    ) -> Iterator[Transaction]:
        """A write that checks no lease. ``token`` lets a later run find and end it."""
        with self.session(write=True) as session:  # It rolls back whatever is left open.
            transaction = session.begin_transaction({"vouchrank": token}, timeout)
            yield Transaction(transaction)
            # A commit cleans up by itself, before we could drop it.
            with uninterrupted(), answered_within(session, commit_seconds):
                transaction.commit()
