"""Cheap signs of the graph's state, by which a reader sees that an answer may be out of date."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field

from vouchrank.graph.connection.database import Database

_MARK = "revision", "members", "endorsements", "contacts", "implications"


@dataclass(frozen=True)
class Version:
    """While this stays the same, so do the answers, but for some edits in Cypher."""

    members: int
    endorsements: int
    contacts: int
    revision: str | None
    released: str | None
    abandoned: str | None
    writing: bool = field(compare=False)
    """Until a ranking ends, the answers from before it will do."""


def read_version(database: Database) -> Version:
    """Cheap enough for every request, so it does not add up the implications."""
    row = database.one("state/mark", implications=False)
    return Version(**{name: it for name, it in row.items() if name != "implications"})


def read_mark(database: Database) -> str:
    """The version of the rows alone, which a ranking does not move. Each ranking stores it."""
    row = database.one("state/mark", implications=True)
    return " ".join(str(row[name]) for name in _MARK)


def has_changed(database: Database, marks: Iterable[str]) -> bool:
    """Whether the graph differs from what it was when any of these marks was taken."""
    return bool(set(marks) - {read_mark(database)})


def new_revision() -> str:
    return secrets.token_hex(8)
