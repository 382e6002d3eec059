"""From what a person typed to the member or skill that they mean."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.aliases import member_at
from vouchrank.graph.stored.decisions import Merges, hidden_members
from vouchrank.graph.stored.state import read_state, stored_skills
from vouchrank.graph.stored.tie_groups import joined_tie_groups
from vouchrank.names import match_skills, nearest, skill_key
from vouchrank.ranking.data.scores import TieGroups
from vouchrank.text import listed, printable, quoted

log = logging.getLogger(__name__)

MOST_CANDIDATES = 20


@dataclass(frozen=True)
class Person:
    member: str
    name: str

    def __str__(self) -> str:
        named = "" if self.name == self.member else f" ({printable(self.name)})"
        return quoted(self.member) + named


@dataclass(frozen=True, eq=False)
class Ranking:
    """What the last ranking of a skill left in the graph."""

    skill: str
    scale: float
    members: int
    unendorsed: float
    ladder: TieGroups
    record: dict[str, Any]


def find_member(
    database: Database, wanted: str, *, by_name: bool = True, hidden_too: bool = False
) -> Person:
    """An id comes first. A name may be in any case, and must be one member's alone.

    An alias, or a merged member's old id or name, leads to them. Someone hidden is as unknown.
    """
    wanted, key = wanted.strip(), skill_key(wanted)
    hidden = frozenset() if hidden_too else hidden_members(database)
    merges = Merges.read(database, "member")

    def read(query: str, **parameters: str) -> list[Person]:
        rows = database.read(query, **parameters)
        return [Person(**row) for row in rows if row["member"] not in hidden]

    found = read("ask/member", member=merges.resolve(wanted))
    if not found and by_name:
        found = read("ask/members_named", name=wanted)
    if not found and by_name:
        ids = sorted({merges.resolve(each["from"]) for each in merges.named(wanted)})
        found = [person for member in ids for person in read("ask/member", member=member)]
    if not found and by_name and (owner := member_at(database, wanted)):
        found = read("ask/member", member=owner)
    if not found:
        from vouchrank.graph.stored.roster import Roster  # It needs pandas.

        table = Roster(database).table
        table = table[~table["member"].isin(hidden)]
        everyone = list(map(Person, table["member"].tolist(), table["name"].tolist()))
        found = [person for person in everyone if by_name and skill_key(person.name) == key]
        if not found:
            raise _unknown(wanted, everyone, bool(hidden))
    if len(found) > 1:
        more = ", ..." if len(found) > MOST_CANDIDATES else ""
        raise InputError(
            f"{len(found):,} members are named {quoted(wanted)}. Use one of their ids: "
            f"{', '.join(map(str, found[:MOST_CANDIDATES]))}{more}."
        )
    return found[0]


def find_person(database: Database, wanted: str) -> Person:
    """A member, hidden or not, or by id a former member."""
    member = Merges.read(database, "member").resolve(wanted.strip())
    if not database.read("ask/member", member=member) and database.read(
        "forget/nodes", member=member
    ):
        return Person(member, member)
    return find_member(database, wanted, hidden_too=True)


def _unknown(wanted: str, everyone: list[Person], some_hidden: bool) -> InputError:
    by_text = {text: person for person in everyone for text in (person.name, person.member)}
    similar = dict.fromkeys(by_text[text] for text in nearest(wanted, by_text))
    cure = f"The nearest are {', '.join(map(str, similar))}." if similar else "The graph is empty."
    cure += " Hidden members are left out." * some_hidden
    return InputError(f"There is no member {quoted(wanted)}. {cure}")


def find_rankings(
    database: Database, wanted: Sequence[str], *, ladders: bool = True, skip_unranked: bool = False
) -> list[Ranking]:
    """The rankings of the wanted skills, in any spelling. An unknown skill is an error."""
    wanted = list(dict.fromkeys(map(Merges.read(database, "skill").resolve, wanted)))
    rows = database.read("ask/rankings", skills=wanted, ladders=ladders)
    if len(rows) < len(wanted) or not (skip_unranked or all(row["ranked"] for row in rows)):
        names = match_skills(wanted, stored_skills(database), partial(_suggest, database))
        rows = database.read("ask/rankings", skills=names, ladders=ladders)
    if unranked := [row["skill"] for row in rows if not row["ranked"]]:
        message = f"There are no scores yet for {listed(unranked)}. Run `vouchrank rank`."
        if not skip_unranked:
            raise InputError(message)
        log.warning("%s", message)
    return [
        Ranking(
            row["skill"],
            row["scale"],
            row["members"],
            row["unendorsed"],
            joined_tie_groups(row["ladder"]),
            row["record"],
        )
        for row in rows
        if row["ranked"]
    ]


def _suggest(database: Database, text: str) -> list[str]:
    from vouchrank.graph.ask.finding import suggest_skills  # Only an unknown skill pays for it.

    return suggest_skills(database, text)


def warn_of_writing(database: Database) -> None:
    """Every question begins here."""
    state = read_state(database)
    if state.writer:
        log.warning(
            "Answers may change: the graph is being written by %s.", printable(state.writer)
        )
    elif state.unfinished:
        log.warning("%s Run it again.", state.unfinished[0].describe())


CHANGED = "The graph has changed since the ranking. Run `vouchrank rank` to bring it up to date."
