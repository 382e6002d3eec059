"""Scores as the rows that `experts`, `export` and `vouchrank.rank()` return."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from vouchrank.ranking.data.arrays import Floats, Ints
from vouchrank.ranking.data.scores import SCORE_COLUMNS as SCORE_COLUMNS
from vouchrank.ranking.data.scores import TieGroups, standings


def score_rows(
    skill: str,
    members: pd.DataFrame,
    positions: Ints,
    authority: Floats,
    *,
    ladder: TieGroups,
    scale: float,
    member_count: int,
    all_members: bool = False,
) -> pd.DataFrame:
    """One skill's rows, best first. ``members`` has ``member`` and ``name``, sorted by ``member``.

    ``positions`` says which of them have the given authorities; the rest have the unendorsed
    value, which is the floor of the last tie group.
    """
    if all_members:
        everyone = np.full(len(members), ladder.floors[-1])
        everyone[positions] = authority
        positions, authority = np.arange(len(members)), everyone
    order = np.lexsort((positions, ladder.rank(authority)))
    positions, authority = positions[order], authority[order]
    return pd.DataFrame(
        {
            "skill": skill,
            "member": members["member"].array.take(positions),
            "name": members["name"].array.take(positions),
            **standings(authority, ladder, scale, member_count),
        }
    )


def stack_rows(skills: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Several skills' rows as one table, which has its columns even when it has no rows."""
    given = list(skills) or [pd.DataFrame(columns=list(SCORE_COLUMNS))]
    parts = [part for part in given if len(part)] or given[:1]
    return pd.concat(parts, ignore_index=True).astype(SCORE_COLUMNS)
