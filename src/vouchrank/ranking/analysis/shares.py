"""Whether a group holds more or fewer of the top places than its size would give it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from vouchrank.ranking.data.arrays import Floats, Ints

FALSE_ALARMS = 0.01
"""The chance that any group's interval misses its share of the members, if groups are random.

Groups that mostly endorse their own rise and fall together, which makes it up to five times that.
"""


def top_places(skills: Iterable[tuple[Ints, Ints]], top: int, member_count: int) -> Floats:
    """How many of the first ``top`` places each member holds, from each skill's members and ranks.

    Those who tie for the last places share them, since the order of their ids may follow a group.
    """
    places = np.zeros(member_count)
    for members, ranks in skills:
        _, tie, sizes = np.unique(ranks, return_inverse=True, return_counts=True)
        free = top - (np.cumsum(sizes) - sizes)
        places[members] += np.clip(free / sizes, 0, 1)[tie]
    return places


@dataclass(frozen=True, eq=False)
class Shares:
    """Each from 0 to 1, by the number of the group."""

    of_members: Floats
    of_top: Floats
    low: Floats
    high: Floats


def group_shares(places: Floats, group: Ints) -> Shares:
    """From each member's places and group. There must be some places, and two groups or more.

    A person's places come and go together, so the interval is Clopper and Pearson's for as many
    independent places as would vary equally, were the members dealt into the groups at random.
    """
    sizes, total = np.bincount(group), places.sum()
    share = np.clip(np.bincount(group, places) / total, 0, 1)
    # If all hold the same there is no variance, and rounding must not pass for a gap.
    independent = 1 / max(len(places) * places.var(ddof=1) / total**2, 1e-6)
    # With two groups, a gap in one is the gap in the other.
    tail = FALSE_ALARMS / 2 / (1 if len(sizes) == 2 else len(sizes))
    held, others = independent * share, independent * (1 - share)
    low = np.where(held > 0, betaincinv(held, others + 1, tail), 0.0)
    high = np.where(others > 0, betaincinv(held + 1, others, 1 - tail), 1.0)
    return Shares(sizes / len(group), share, low, high)
