"""`team`: a few people who together have direct evidence for some skills."""

import json
import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.ask.filters import Where, chosen_members
from vouchrank.graph.ask.lookup import CHANGED, Ranking, find_rankings
from vouchrank.graph.ask.support import LEFT_COLUMN, SUPPORT_COLUMNS, add_support, own_spellings
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.stored.extraction import READERS
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.scores import score_key
from vouchrank.plain_rows import PlainRows
from vouchrank.ranking.analysis.teams import MOST_SKILLS, Teams
from vouchrank.ranking.data.arrays import Ints
from vouchrank.text import listed

log = logging.getLogger(__name__)

TEAM_COLUMNS = {"member": "str", "name": "str", "skill": "str", "rank": "int64"} | SUPPORT_COLUMNS


class NoTeamError(InputError):
    """``skills`` are those that stand in the way."""

    def __init__(self, message: str, skills: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.skills = skills


def find_team(
    database: Database,
    skills: Sequence[str],
    size: int | None = None,
    where: Where = (),
    include_left: bool = False,
) -> pd.DataFrame:
    """A row for each skill. ``attrs["larger"]`` has the worst rank of each better, larger team."""
    if not skills:
        raise InputError("Name at least one skill. `vouchrank skills` lists them.")
    if size is not None and size < 1:
        raise InputError(f"size is {size}; use 1 or more.")
    rankings = find_rankings(database, skills)
    if len(rankings) > MOST_SKILLS:
        raise InputError(
            f"A team can be found for at most {MOST_SKILLS} skills, and these are {len(rankings)}. "
            "Leave some out, or ask for two teams."
        )
    if has_changed(database, (ranking.record["mark"] for ranking in rankings)):
        log.warning(CHANGED)
    unlisted, chosen = Unlisted.read(database), chosen_members(database, where)
    with ThreadPoolExecutor(READERS) as pool:
        each = pool.map(partial(_holders, database), rankings)
        holders = pd.concat(some.assign(skill=at) for at, some in enumerate(each))
    holders = holders if chosen is None else holders[holders["member"].isin(chosen)]
    person, ids = pd.factorize(holders["member"], sort=True)
    ranks = np.full((len(ids), len(rankings)), np.inf)
    ranks[person, holders["skill"]] = holders["rank"]
    for at, ranking in enumerate(rankings):
        ranks[ids.isin(unlisted.members(ranking.skill, include_left)), at] = np.inf

    teams = Teams(ranks)
    size = _size(teams, size, [ranking.skill for ranking in rankings], chosen is not None)
    equal = teams.best(size)
    team = equal.closest(_contacts(database, ids, equal.candidates()))
    names = Roster(database, ids=ids[team].tolist()).table.set_index("member")["name"]
    rows: list[Row] = []
    for ranking, among in zip(rankings, ranks[team].T, strict=True):
        member = ids[team[among.argmin()]]
        rows.append(
            {
                "member": member,
                "name": names.get(member),
                "skill": ranking.skill,
                "rank": among.min(),
            }
        )
    add_support(database, rows, rankings)
    found = PlainRows(TEAM_COLUMNS | (LEFT_COLUMN if include_left else {}), rows).frame()
    found.attrs["larger"] = {
        more: int(teams.worst_rank(more))
        for more in range(size + 1, len(rankings) + 1)
        if teams.worst_rank(more) < teams.worst_rank(more - 1)
    }
    return found


def _holders(database: Database, ranking: Ranking) -> pd.DataFrame:
    """The ``member`` and ``rank`` of everyone with direct evidence."""
    found = database.one(
        "ask/direct_holders",
        key=score_key(ranking.skill),
        own=own_spellings(ranking),
        own_work=json.loads(ranking.record["settings"]).get("weights") == "evidence",
    )
    rank = ranking.ladder.rank(np.array(found.pop("authority"), np.float64))
    return pd.DataFrame(found, dtype="str").assign(rank=rank)


def _size(teams: Teams, size: int | None, skills: list[str], filtered: bool) -> int:
    smallest = teams.smallest()
    if smallest is not None and (size or smallest) >= smallest:
        return size or smallest
    lacking = [skills[at] for at in teams.obstacles(size if size and smallest else len(skills))]
    named = listed(lacking, MOST_SKILLS)
    if smallest is None:
        raise NoTeamError(
            f"There is no team: nobody who is listed{' and fits the filter' * filtered} has direct "
            f"evidence for {named}. Leave that out{', or widen the filter' * filtered}.",
            lacking,
        )
    raise NoTeamError(
        f"There is no team of {size}: it would lack {named}. "
        f"Leave that out, or allow a size of {smallest}.",
        lacking,
    )


def _contacts(database: Database, ids: "pd.Index[str]", people: Ints) -> Ints:
    found = database.one("ask/contacts_among", members=ids[people].tolist())
    ends = [ids.get_indexer(pd.Index(found[end], dtype="str")) for end in ("member", "contact")]
    return np.array(ends, np.int64).T
