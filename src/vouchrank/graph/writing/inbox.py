"""What members have entered on the site, stored at once and without the lease.

An entry waits for the next holder of the lease, who applies it. It then waits for a ranking, and is
deleted once the scores include it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from vouchrank.graph.connection.database import Database, Transaction

Kind = Literal["endorsements", "claims", "declined", "hidden"]
UNLEASED_SECONDS = 20


@dataclass(frozen=True)
class Entry:
    author: str
    kind: Kind
    on: bool
    """False takes it back."""
    member: str | None = None
    """Whom an endorsement is for."""
    skill: str | None = None
    at: int = 0
    """Milliseconds since 1970, by Neo4j's clock."""
    node: int = -1
    applied: bool = False

    @property
    def members(self) -> list[str]:
        return [self.author] if self.member is None else [self.author, self.member]


@dataclass(frozen=True)
class Waiting:
    unapplied: int
    unranked: int
    oldest: int | None


@contextmanager
def unleased(database: Database) -> Iterator[Transaction]:
    """A short write that touches no row and no score. Only one such is open at a time."""
    with database.transaction(timeout=UNLEASED_SECONDS) as transaction:
        transaction.run("inbox/count")
        yield transaction


def send(database: Database, entry: Entry) -> bool:
    """It is committed when this returns. False if one of its members has gone meanwhile."""
    values = {name: getattr(entry, name) for name in ("author", "kind", "on", "member", "skill")}
    with unleased(database) as transaction:
        return bool(transaction.run("inbox/send", entry=values, ids=entry.members))


def read_inbox(
    database: Database, *, author: str | None = None, applied: bool | None = None, most: int = 10**9
) -> list[Entry]:
    """The oldest first."""
    rows = database.read("inbox/read", author=author, applied=applied, most=most)
    return [Entry(**row["entry"]) for row in rows]


def waiting(database: Database) -> Waiting:
    return Waiting(**database.one("inbox/sizes"))


def nodes_of(entries: Sequence[Entry]) -> list[int]:
    return [entry.node for entry in entries]
