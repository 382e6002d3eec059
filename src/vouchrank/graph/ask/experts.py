"""Expert finding: the best members for one skill or several, anywhere or among one's contacts."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from vouchrank.errors import InputError
from vouchrank.graph.ask.filters import Filter, Where, read_filter
from vouchrank.graph.ask.lookup import (
    CHANGED,
    Person,
    Ranking,
    find_member,
    find_rankings,
)
from vouchrank.graph.ask.support import LEFT_COLUMN, SUPPORT_COLUMNS, add_support, direct_holders
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.stored.decisions import hidden_members
from vouchrank.graph.stored.scores import LEADERS, score_key
from vouchrank.names import HIDDEN
from vouchrank.plain_rows import PlainRows
from vouchrank.ranking.data.scores import SCORE_COLUMNS, standings
from vouchrank.ranking.data.scores import percentile as percentile_of
from vouchrank.text import quoted

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

Match = Literal["all", "any"]
MOST_STEPS = 6
PATH_COLUMNS = {"distance": "int64", "path": "str"}
RANGE_COLUMNS = {"rank_low": "int64", "rank_high": "int64"}


def find_experts(
    database: Database,
    skills: Sequence[str],
    *,
    top: int | None,
    match: Match,
    percentile: float | None,
    near: str | None,
    within: int,
    where: Where = (),
    direct: bool = False,
    include_left: bool = False,
    ranges: bool = False,
) -> "pd.DataFrame":
    options = top, match, percentile, near, within, where, direct, include_left, ranges
    return list_experts(database, skills, *options).frame()


def list_experts(
    database: Database,
    skills: Sequence[str],
    top: int | None,
    match: Match,
    percentile: float | None,
    near: str | None,
    within: int,
    where: Where,
    direct: bool = False,
    include_left: bool = False,
    ranges: bool = False,
) -> PlainRows:
    _check(skills, top, match, percentile, within)
    if top is None and percentile is None:
        top = LEADERS
    rankings = find_rankings(database, skills)
    hidden, wanted, paths = hidden_members(database), read_filter(database, where), None
    if near is not None:
        paths = _paths(database, find_member(database, near), within, hidden, include_left)
    if has_changed(database, (ranking.record["mark"] for ranking in rankings)):
        log.warning(CHANGED)

    rows = []
    for ranking in rankings:
        among = None if paths is None else set(paths)
        if direct:
            among = {it for it in direct_holders(database, ranking) if among is None or it in among}
        declined = database.one("people/declined", skill=ranking.skill)["members"]
        choice = _Choice(wanted, among, hidden.union(declined, wanted.excluded), include_left)
        most = top if len(rankings) == 1 else None
        rows += _rows(ranking, _holders(database, ranking, choice, most, percentile))
    rows = rows[:top] if len(rankings) == 1 else _combine(rows, len(rankings), match, top)
    if paths is not None:
        for row in rows:
            row.update(distance=len(way := paths[row["member"]]) - 1, path=" > ".join(way))
    add_support(database, rows, rankings)
    columns = SCORE_COLUMNS | ({} if near is None else PATH_COLUMNS) | SUPPORT_COLUMNS
    columns |= LEFT_COLUMN if include_left else {}
    if ranges:
        from vouchrank.graph.ask.ranges import add_ranges  # It needs SciPy.

        add_ranges(database, rows, rankings)
        columns |= RANGE_COLUMNS
    return PlainRows(columns, rows)


class _Choice(NamedTuple):
    where: Filter
    among: set[str] | None
    excluded: frozenset[str]
    include_left: bool


def _holders(
    database: Database,
    ranking: Ranking,
    choice: _Choice,
    most: int | None,
    percentile: float | None,
) -> list[tuple[str, str, float]]:
    """At least the best ``most`` of those who pass. Where it can, it reads no others."""
    where, among, excluded, include_left = choice
    given = {"key": score_key(ranking.skill), "include_left": include_left}
    lowest = _floor(ranking, None, percentile)

    def passing(found: Row) -> list[tuple[str, str, float]]:
        rows = zip(found["member"], found["name"], found["authority"], strict=True)
        return [
            (member, name, authority)
            for member, name, authority in rows
            if authority >= lowest and member not in excluded and (among is None or member in among)
        ]

    if where.wanted:
        return passing(
            database.one("ask/holders_where", wanted=where.wanted, floor=lowest, **given)
        )
    if among is not None:
        return passing(database.one("ask/holders_among", members=[*among], floor=lowest, **given))
    if most is not None and most <= LEADERS and not (where or include_left):
        found = database.one("ask/leaders", skill=ranking.skill)
        if not found["left"]:
            return passing(found)
    if most is not None and (floor := _floor(ranking, 4 * most, percentile)) > lowest:
        best = passing(database.one("ask/holders", floor=floor, **given))
        if len(best) >= most:
            return best
    return passing(database.one("ask/holders", floor=lowest, **given))


def _check(
    skills: Sequence[str], top: int | None, match: str, percentile: float | None, within: int
) -> None:
    if not skills:
        raise InputError("Name at least one skill. `vouchrank skills` lists them.")
    if top is not None and top < 1:
        raise InputError(f"top is {top}; use 1 or more.")
    if match not in ("all", "any"):
        raise InputError(f"match is {quoted(match)}; use all or any.")
    if percentile is not None and not 0 <= percentile <= 100:
        raise InputError(f"percentile is {percentile}; use 0 to 100, such as 90.")
    if not 1 <= within <= MOST_STEPS:
        raise InputError(f"within is {within}; use 1 to {MOST_STEPS} steps.")


def _floor(ranking: Ranking, top: int | None, percentile: float | None) -> float:
    """The lowest authority that can be among the results."""
    ladder = ranking.ladder
    wanted = ladder.ahead < (np.inf if top is None else top)
    through = ladder.through(ladder.floors, ranking.members)
    wanted &= percentile_of(through, max(ranking.members, 1)) >= (percentile or 0)
    return float(ladder.floors[wanted].min(initial=np.inf))


def _rows(ranking: Ranking, holders: list[tuple[str, str, float]]) -> list[Row]:
    """Best first, from each one's id, name and authority."""
    rows: list[Row] = [
        {"skill": ranking.skill, "member": member, "name": name} for member, name, _ in holders
    ]
    authority = np.array([holder[2] for holder in holders], np.float64)
    for name, cells in standings(authority, ranking.ladder, ranking.scale, ranking.members).items():
        for row, cell in zip(rows, cells.tolist(), strict=True):
            row[name] = cell
    return sorted(rows, key=lambda row: (row["rank"], row["member"]))


def _combine(rows: list[Row], skills: int, match: Match, top: int | None) -> list[Row]:
    """For all skills, a member is as good as their worst rank. For any, as good as their best."""
    by_member = defaultdict(list)
    for row in rows:
        by_member[row["member"]].append(row)

    def standing(member: str) -> tuple[int, int, str]:
        ranks = [row["rank"] for row in by_member[member]]
        if match == "all":
            return max(ranks), sum(ranks), member
        return min(ranks), -len(ranks), member

    members = [it for it, own in by_member.items() if match == "any" or len(own) == skills]
    return [row for member in sorted(members, key=standing)[:top] for row in by_member[member]]


def _paths(
    database: Database, start: Person, within: int, hidden: frozenset[str], include_left: bool
) -> dict[str, tuple[str, ...]]:
    """The names along one shortest path of contacts to each member in reach.

    Of several, it is one with the fewest hidden members. Someone who has left introduces nobody.
    """
    paths: dict[str, tuple[str, ...]] = {start.member: (start.name,)}
    masked = {start.member: 0}
    reached = [start.member]
    for _ in range(within):
        found = database.one("ask/contacts_of", members=reached)
        steps = zip(*(found[it] for it in ("member", "name", "through", "left")), strict=True)
        reached = []
        for member, name, via, has_left in steps:
            if member not in paths and (include_left or not has_left):
                paths[member] = (*paths[via], HIDDEN if member in hidden else name)
                masked[member] = masked[via] + (member in hidden)
                reached.append(member)
        reached.sort(key=lambda member: (masked[member], member))
    del paths[start.member]
    if not paths:
        log.warning("%s has no contacts. Load a member,contact table.", start)
    return paths
