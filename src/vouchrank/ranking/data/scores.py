"""One skill's scores, and the ranks and percentiles that follow from them."""

from dataclasses import dataclass

import numpy as np

from vouchrank.ranking.data.arrays import Floats, Ints, look_up

TIE = 1e-9
SCORE_COLUMNS = {
    "skill": "str",
    "member": "str",
    "name": "str",
    "rank": "int64",
    "percentile": "float64",
    "authority": "float64",
    "pagerank": "float64",
}


@dataclass(frozen=True, eq=False)
class TieGroups:
    """A skill's groups of tied members, best first. Unendorsed members are the last group.

    It gives the rank of any one authority without a look at the other members.
    """

    floors: Floats
    """The lowest authority in each group."""
    ahead: Ints
    """How many members are in higher groups."""

    def step(self, authority: Floats) -> Ints:
        return np.minimum(np.searchsorted(-self.floors, -authority), len(self.floors) - 1)

    def rank(self, authority: Floats) -> Ints:
        """Competition ranks: 1, 2, 2, 4."""
        return self.ahead[self.step(authority)] + 1

    def through(self, authority: Floats, member_count: int) -> Ints:
        """How many members score as high or higher."""
        return np.append(self.ahead[1:], member_count)[self.step(authority)]


def percentile(through: Ints, member_count: int) -> Floats:
    """The share of all members who score strictly lower, from 0 up to but not including 100."""
    return 100.0 * (member_count - through) / member_count


def standings(
    authority: Floats, ladder: TieGroups, scale: float, member_count: int
) -> dict[str, Ints | Floats]:
    """Those of ``SCORE_COLUMNS`` that follow from an authority."""
    return {
        "rank": ladder.rank(authority),
        "percentile": percentile(ladder.through(authority, member_count), member_count),
        "authority": authority,
        "pagerank": authority * scale,
    }


@dataclass(frozen=True, eq=False)
class Scores:
    """The members whose authority is above ``unendorsed``, in ascending order."""

    members: Ints
    authority: Floats
    iterations: int
    residual: float
    converged: bool
    unendorsed: float = 1.0
    """The authority of everyone else: 1, or 0 with trusted members and with HITS."""
    singular_value: float = 0.0
    """HITS only: the largest singular value of the weights, which `explain` needs."""

    def scale(self, member_count: int) -> float:
        """The factor that turns authority into pagerank."""
        others = self.unendorsed * (member_count - len(self.members))
        return 1 / max(float(self.authority.sum()) + others, 1)

    def of(self, members: Ints) -> Floats:
        """The authority of each of ``members``, stored or not."""
        return look_up(members, self.members, self.authority, self.unendorsed)

    def tie_groups(self) -> TieGroups:
        """Neighbours within ``TIE`` of each other, relatively, share a group."""
        descending = np.append(np.sort(self.authority)[::-1], self.unendorsed)
        breaks = np.flatnonzero(descending[:-1] - descending[1:] > TIE * descending[:-1])
        return TieGroups(np.append(descending[breaks], self.unendorsed), np.append(0, breaks + 1))

    ladder = tie_groups  # Its released name.
