"""What the site shows a member of their own, and what it suggests to them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from vouchrank.graph.ask.directory import EPOCH
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.repeats import UNDATED
from vouchrank.graph.writing.inbox import Kind, read_inbox
from vouchrank.load_options import SITE_ORIGIN
from vouchrank.names import skill_key

LARGEST_TEAM = 50
LIKELY = 0.3
"""An implication of at least this probability is worth a question."""


@dataclass(frozen=True)
class Said:
    """An endorsement that a member gave, a claim, or a skill that they decline."""

    kind: Kind
    member: str | None
    skill: str
    origins: tuple[str, ...]
    at: datetime | None

    @property
    def is_from_site(self) -> bool:
        return SITE_ORIGIN in self.origins


class Own:
    """A member's own rows, as they will be once the inbox is applied."""

    def __init__(self, database: Database, member: str) -> None:
        # In this order, an entry that is applied meanwhile is seen twice, and never not at all.
        entries = read_inbox(database, author=member)
        found = database.read(
            "vouching/own", member=member, origin=SITE_ORIGIN, undated=int(UNDATED)
        )
        self.waiting = len(entries)
        """How many of their writes the scores do not include yet."""
        self.hidden = any(row["hidden"] for row in found)
        self._rows: dict[tuple[Kind, str | None, str], Said] = {}
        for row in (row for each in found for row in each["rows"]):
            self._set(row["kind"], row["member"], row["skill"], row["origins"], row["at"])
        for entry in (entry for entry in entries if not entry.applied):
            if entry.skill is None:
                self.hidden = entry.on
                continue
            was = self.find(entry.kind, entry.skill, entry.member)
            others = [it for it in (was.origins if was else ()) if it != SITE_ORIGIN]
            origins = others + [SITE_ORIGIN] * entry.on
            self._set(entry.kind, entry.member, entry.skill, origins, entry.at * 1000)

    def find(self, kind: Kind, skill: str, member: str | None = None) -> Said | None:
        return self._rows.get((kind, member, skill_key(skill)))

    def of(self, kind: Kind) -> list[Said]:
        """The latest first, then by skill."""
        rows = (row for key, row in sorted(self._rows.items(), key=str) if row.kind == kind)
        return sorted(rows, key=lambda row: (row.at is not None, row.at), reverse=True)

    def _set(
        self, kind: Kind, member: str | None, skill: str, origins: Sequence[str], at: int
    ) -> None:
        self._rows.pop(key := (kind, member, skill_key(skill)), None)
        if origins:
            dated = kind == "endorsements" and at != UNDATED
            moment = EPOCH + timedelta(microseconds=at) if dated else None
            self._rows[key] = Said(kind, member, skill, tuple(origins), moment)


def received(database: Database, member: str) -> dict[str, list[str]]:
    """The endorsers in each skill, the hidden ones included."""
    rows = database.read("vouching/received", member=member)
    return {row["skill"]: row["endorsers"] for row in rows}


def taken_part(database: Database) -> Row:
    return database.one("vouching/taken_part", origin=SITE_ORIGIN)


def introductions(
    database: Database, start: str, end: str, unlisted: Collection[str], most: int
) -> list[list[Person]]:
    """Who lies between the two on each shortest way. For direct contacts that is nobody."""
    avoided = sorted(set(unlisted) - {start, end})
    rows = database.read(
        "vouching/introductions", start=start, end=end, unlisted=avoided, most=most
    )
    return [[Person(**each) for each in row["through"]] for row in rows]


def colleagues(database: Database, member: str, columns: Sequence[str]) -> set[str]:
    rows = database.read(
        "vouching/colleagues", member=member, columns=[*columns], most=LARGEST_TEAM
    )
    return {row["member"] for row in rows} - {member}


def claimants(database: Database) -> list[str]:
    return list(database.one("vouching/claimants")["members"])


def claims_of(database: Database, members: Collection[str]) -> list[tuple[str, str]]:
    rows = database.read("vouching/claims", members=[*members])
    return [(row["member"], row["skill"]) for row in rows]


def implied_by(database: Database, skills: Collection[str]) -> list[tuple[str, str]]:
    """Pairs of one of ``skills`` and a skill that it makes likely, the strongest last."""
    rows = database.read("vouching/implied", skills=[*skills], least=LIKELY)
    return [(row["source"], row["skill"]) for row in rows]
