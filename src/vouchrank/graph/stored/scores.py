"""The score properties that members have now."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vouchrank.graph.connection.database import Row
from vouchrank.ranking.data.arrays import Floats, Ints
from vouchrank.spill import Spill

if TYPE_CHECKING:
    from vouchrank.graph.stored.roster import Roster

PREFIX = "authority:"
LEADERS = 20
"""How many of a skill's best members get an EXPERT_IN relationship."""
MEMBERS_PER_READ = 50_000

Stored = tuple[Ints, Floats]
"""Members by their numbers, in ascending order, and their authorities."""
NOTHING: Stored = np.empty(0, dtype=np.int64), np.empty(0)


def score_key(skill: str) -> str:
    return PREFIX + skill


def read_scores(
    run: Callable[..., Iterable[Row]],
    roster: "Roster",
    skills: Sequence[str],
    among: Ints | None = None,
) -> dict[str, Stored]:
    """One pass over all members, or those ``among``, finds the holders of all these skills."""
    return dict(zip(skills, map(SpilledScores(run, roster, skills, among).of, skills), strict=True))


class SpilledScores:
    """What ``read_scores`` finds, kept out of memory."""

    def __init__(
        self,
        run: Callable[..., Iterable[Row]],
        roster: "Roster",
        skills: Sequence[str],
        among: Ints | None = None,
    ) -> None:
        self.skills = frozenset(skills)
        self._spill: Spill[Ints] = Spill()
        keys = {score_key(skill): True for skill in skills}
        everyone = roster.nodes if among is None else roster.nodes[among]
        for start in range(0, len(everyone) if keys else 0, MEMBERS_PER_READ):
            nodes = everyone[start : start + MEMBERS_PER_READ].tolist()
            for row in run("publish/stored_scores", nodes=nodes, keys=keys):
                members = roster.positions(np.array(row["nodes"], dtype=np.int64))
                bits = np.array(row["authority"], np.float64).view(np.int64)
                self._spill.add(row["key"].removeprefix(PREFIX), np.array([members, bits]))

    def of(self, skill: str) -> Stored:
        members, bits = np.hstack([np.empty((2, 0), np.int64), *self._spill.pieces(skill)])
        order = np.argsort(members, kind="stable")
        return members[order], bits[order].view(np.float64)
