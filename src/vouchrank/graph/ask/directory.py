"""What the directory's pages show beside the answers of the asking commands."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import pandas as pd

from vouchrank.graph.ask.filters import Where, chosen_members
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.version import Version as Version
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.freshness.version import read_version as read_version
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.repeats import UNDATED
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.state import read_state
from vouchrank.names import skill_key
from vouchrank.search.people import NameIndex

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Status:
    experts: dict[str, int]
    """How many members score in each ranked skill, the most first."""
    ranked_at: datetime | None
    stale: bool
    unendorsed: float


def read_status(database: Database) -> Status:
    read_state(database)  # Refuses a graph of a newer format.
    ranked = [row for row in database.read("ask/skills") if row["ranked_at"]]
    counts = sorted((-row["experts"], row["skill"]) for row in ranked if row["experts"])
    last = max((row["ranked_at"] for row in ranked), default=None)
    found = database.one("directory/marks")
    return Status(
        experts={skill: -count for count, skill in counts},
        ranked_at=last and EPOCH + timedelta(milliseconds=last),
        stale=has_changed(database, found["marks"]),
        unendorsed=found["unendorsed"],
    )


def count_endorsed(database: Database) -> pd.DataFrame:
    """``people`` and ``own_work`` by each skill's key. It reads every endorsement.

    The people are the listed members who are endorsed for the skill itself or have worked on it.
    """
    unlisted = Unlisted.read(database)
    rows = database.read("directory/endorsed", unlisted=sorted(unlisted.members()))
    for skill, members in unlisted.declined.items():
        if declined := (members - unlisted.members()) & endorsed_for(database, [skill]):
            rows.append({"skill": skill, "people": -len(declined), "own_work": 0})
    counts = pd.DataFrame(rows, columns=["skill", "people", "own_work"])
    return counts.groupby(counts.pop("skill").map(skill_key)).sum()


def count_endorsed_where(database: Database, where: Where) -> Counter[str]:
    """As the ``people`` of ``count_endorsed``, among those who fit a filter."""
    unlisted, holders = Unlisted.read(database), defaultdict(set)
    members = (chosen_members(database, where) or set()) - unlisted.members()
    for row in database.stream("directory/endorsed_among", members=list(members)):
        holders[skill_key(row["skill"])].update(row["members"])
    for skill, declined in unlisted.declined.items():
        holders[skill_key(skill)] -= declined
    return Counter({key: len(some) for key, some in holders.items()})


def endorsed_for(database: Database, skills: Sequence[str]) -> set[str]:
    return set(database.one("ask/endorsees", skills=list(skills))["members"])


def name_index(database: Database) -> NameIndex:
    """It gives candidates only, and may outlive a decision to hide: pass them to ``listed``."""
    table = Roster(database).table
    return NameIndex(table["member"].tolist(), table["name"].tolist())


def listed(database: Database, members: Sequence[str]) -> list[Person]:
    return [Person(**row) for row in database.read("directory/listed", members=list(members))]


def titles(database: Database, members: Sequence[str]) -> dict[str, str]:
    return dict(database.one("directory/titles", members=list(members))["titles"])


def last_endorsed(database: Database, skill: str, members: Sequence[str]) -> dict[str, datetime]:
    """For the skill itself, or where it never was, for a related one. Undated members lack one."""
    undated = int(UNDATED)
    rows = database.read("directory/latest", skill=skill, members=list(members), undated=undated)
    moments = {
        row["member"]: row["any"] if row["direct"] is None else row["direct"] for row in rows
    }
    return {
        member: EPOCH + timedelta(microseconds=moment)
        for member, moment in moments.items()
        if moment != undated
    }


def related_skills(database: Database, skill: str, most: int) -> list[str]:
    return [row["skill"] for row in database.read("directory/related", skill=skill, most=most)]


def links_among(database: Database, skills: Sequence[str]) -> list[Row]:
    return database.read("directory/links", skills=list(skills))
