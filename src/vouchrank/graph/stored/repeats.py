"""How an ENDORSES holds its repeats.

``times`` counts every occasion and is absent for one. ``date`` is the earliest, and ``repeatedAt``
lists the later ones, by which a load knows what it has seen. The other occasions are undated.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vouchrank.ranking.data.arrays import Ints

UNDATED = np.iinfo(np.int64).min
"""The integer that NumPy reads as NaT."""
Repeats = Sequence[int]
"""``times``, then the later dates in microseconds."""
ONCE: Repeats = (1,)


@dataclass(frozen=True)
class Occasions:
    dates: frozenset[int]
    undated: int

    @classmethod
    def of(cls, date: int, repeats: Repeats | None) -> "Occasions":
        times, *later = repeats or ONCE
        dates = frozenset([date, *later[: times - 1]]) - {UNDATED}
        return cls(dates, times - len(dates))

    def __or__(self, other: "Occasions") -> "Occasions":
        """Undated occasions cannot be told apart, so the larger count wins."""
        return Occasions(self.dates | other.dates, max(self.undated, other.undated))

    def __add__(self, other: "Occasions") -> "Occasions":
        """Of two endorsements that a merge makes one."""
        return Occasions(self.dates | other.dates, self.undated + other.undated)

    def stored(self) -> tuple[int, Repeats | None]:
        first, *later = sorted(self.dates) or [UNDATED]
        times = len(self.dates) + self.undated
        return first, (times, *later) if times > 1 else None


def repeat_rows(repeats: Sequence[Repeats]) -> Ints:
    """Three columns for all but the first occasions: the place in ``repeats``, date and count."""
    rows = []
    for place, (times, *later) in enumerate(repeats):
        dates = later[: times - 1]
        rows += [(place, date, 1) for date in dates]
        if undated := times - 1 - len(dates):
            rows.append((place, UNDATED, undated))
    return np.array(rows, np.int64).reshape(-1, 3).T
