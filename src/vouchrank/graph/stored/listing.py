"""Whom lists leave out: the hidden, those who have left, and those who declined a skill."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from vouchrank.graph.connection.database import Database, Row


@dataclass(frozen=True)
class Unlisted:
    hidden: frozenset[str] = frozenset()
    left: frozenset[str] = frozenset()
    """As of today."""
    declined: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """By skill."""

    @classmethod
    def read(cls, database: Database) -> "Unlisted":
        return cls.read_with(database.read)

    @classmethod
    def read_with(cls, run: Callable[..., list[Row]]) -> "Unlisted":
        """Also in an open transaction."""
        (row,) = run("people/unlisted")
        declined = {skill: frozenset(members) for skill, members in row["declined"]}
        return cls(frozenset(row["hidden"]), frozenset(row["left"]), declined)

    def members(self, skill: str | None = None, include_left: bool = False) -> frozenset[str]:
        declined = self.declined.get(skill or "", ())
        return self.hidden.union(declined, () if include_left else self.left)
