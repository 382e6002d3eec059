"""Who rose and who fell among a skill's leaders."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vouchrank.graph.stored.leaders import leaders_of
from vouchrank.graph.stored.scores import Stored
from vouchrank.ranking.data.scores import Scores

if TYPE_CHECKING:
    from vouchrank.graph.publish.subgraphs import Subgraphs


@dataclass(frozen=True)
class Move:
    """A change of rank, for a member who was or now is among a skill's leaders."""

    skill: str
    member: str
    name: str
    before: int
    after: int

    @property
    def size(self) -> float:
        """From 2nd to 1st is as large a move as from 20th to 10th."""
        return max(self.before, self.after) / min(self.before, self.after)


def moves_in(material: "Subgraphs", name: str, stored: Stored, scores: Scores) -> list[Move]:
    if not len(stored[0]) or name not in material.brief.rankings:
        return []
    old = Scores(*stored, 0, 0.0, True, material.brief.rankings[name]["unendorsed"] or 0.0)
    both = [(each, each.tie_groups()) for each in (old, scores)]
    members = np.union1d(
        *(it.members[leaders_of(it, ties, material.unlisted(name))[0]] for it, ties in both)
    )
    before, after = (ladder.rank(each.of(members)) for each, ladder in both)
    moved = before != after
    if not moved.any():
        return []
    who: pd.DataFrame = material.roster.table.iloc[members[moved]]
    rows = zip(who["member"], who["name"], before[moved], after[moved], strict=True)
    return [Move(name, member, called, int(was), int(now)) for member, called, was, now in rows]
