"""Which members get a skill's EXPERT_IN: the best who are listed, with their true ranks."""

import numpy as np

from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.scores import LEADERS, NOTHING
from vouchrank.ranking.data.arrays import Ints
from vouchrank.ranking.data.scores import Scores, TieGroups
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.score.leaders import Leaders, guesses_freely


def leaders_of(scores: Scores, ladder: TieGroups, hidden: Ints = NOTHING[0]) -> tuple[Ints, Ints]:
    """Where the best members stand in ``scores``, and their ranks. Ties go by member id."""
    candidates = np.flatnonzero(~np.isin(scores.members, hidden))
    if len(candidates) > LEADERS:
        authority = scores.authority[candidates]
        last = np.partition(authority, -LEADERS)[-LEADERS:][:1]
        candidates = candidates[authority >= ladder.floors[ladder.step(last)]]
    rank = ladder.rank(scores.authority[candidates])
    best = np.argsort(rank, kind="stable")[:LEADERS]
    return candidates[best], rank[best]


def leader_rows(roster: Roster, scores: Scores, ladder: TieGroups, hidden: Ints) -> list[Row]:
    best, ranks = leaders_of(scores, ladder, hidden)
    nodes = roster.nodes[scores.members[best]]
    leaders = zip(nodes.tolist(), ranks.tolist(), scores.authority[best].tolist(), strict=True)
    return [{"node": node, "rank": rank, "authority": value} for node, rank, value in leaders]


def warn_of_leaders(database: Database, options: RankOptions, skills: list[str]) -> None:
    if guesses_freely(options):
        Leaders(**database.one("publish/unendorsed_leaders", skills=skills)).warn()
