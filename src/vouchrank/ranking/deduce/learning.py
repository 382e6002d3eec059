"""Π estimated from which skills the same members are endorsed for."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from vouchrank.errors import InputError
from vouchrank.network import COLUMNS, LEARNED, empty_table
from vouchrank.ranking.data.arrays import Endorsements, Floats, Ints
from vouchrank.ranking.deduce.chains import MOST_IMPLICATIONS
from vouchrank.ranking.options import LearnOptions

BLOCK_PAIRS = 4_000_000
CATCH_ALL_SKILLS = 500
"""A member with more skills is a catch-all. It decides the speed, and never the result."""
SHRUNK = LearnOptions()


def learn_implications(
    endorsements: Endorsements, skills: list[str], options: LearnOptions = SHRUNK
) -> pd.DataFrame:
    """An implications table, by target and then strongest first. Equals go in name order."""
    if options.method == "ratio":
        options = LearnOptions(shrinkage=0, per_target=max(len(skills), 1), min_probability=0)
    endorsements = endorsements.where(endorsements.endorser != endorsements.endorsee)
    if len(endorsements) == 0:
        return empty_table("implications")
    holds = csc_array(
        (np.ones(len(endorsements)), (endorsements.endorsee, endorsements.skill)),
        shape=(endorsements.endorsee.max() + 1, len(skills)),
    )
    holds.data[:] = 1
    divisor = np.diff(holds.indptr) + options.shrinkage

    blocks, entries = [], 0
    for source, target, both in _candidates(holds, divisor, options):
        probability = both / divisor[source]
        allowed = (source != target) & (probability >= options.min_probability)
        kept = _strongest(source, target, probability, allowed, options.per_target)
        blocks.append((source[kept], target[kept], probability[kept]))
        entries += len(kept)
        if entries > MOST_IMPLICATIONS:
            raise InputError(
                f"Learning would keep more than {MOST_IMPLICATIONS:,} implications. "
                "Use the shrunk method, with a lower per-target."
            )
    sources, targets, probabilities = map(np.concatenate, zip(*blocks, strict=True))
    order = np.argsort(targets, kind="stable")
    names = pd.array(skills, dtype="str")
    table = {
        "from_skill": names.take(sources[order]),
        "to_skill": names.take(targets[order]),
        "probability": probabilities[order],
        "source": LEARNED,
    }
    return pd.DataFrame(table).astype(COLUMNS["implications"])


def _strongest(
    source: Ints, target: Ints, probability: Floats, allowed: NDArray[np.bool_], most: int
) -> Ints:
    """The positions of each target's strongest allowed pairs, by target and then in order."""
    at = np.flatnonzero(allowed)
    at = at[np.lexsort((source[at], -probability[at], target[at]))]
    place = np.arange(len(at)) - np.searchsorted(target[at], target[at])
    return at[place < most]


def _candidates(
    holds: csc_array, divisor: Floats, options: LearnOptions
) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Source, target and members with both, for a few targets at a time: all may be too many.

    A catch-all pairs each of its skills with every other. But targets that the same catch-alls
    hold, a cohort, get the same counts from them. Other members only add to those, so a source
    that none of them holds with the target matters only if it is among the cohort's strongest.
    """
    by_member, skills = csr_array(holds), holds.shape[1]
    is_catch_all = np.diff(by_member.indptr) > CATCH_ALL_SKILLS
    ordinary, catch_alls = by_member[~is_catch_all], by_member[is_catch_all]
    holders, catch_all_holders = csr_array(ordinary.T), csr_array(catch_alls.T)
    cohort = _first_equal_row(catch_all_holders)
    most = min(options.per_target + 1, skills)  # One of them may be the target itself.

    shared_pairs = np.minimum(catch_all_holders @ np.diff(catch_alls.indptr), skills)
    pairs = np.minimum(holders @ np.diff(ordinary.indptr), skills)
    pairs += np.where(cohort == np.arange(skills), shared_pairs, np.minimum(shared_pairs, most))
    order = np.argsort(cohort, kind="stable")
    block = np.cumsum(pairs[order]) // BLOCK_PAIRS
    for targets in np.split(order, np.flatnonzero(np.diff(block)) + 1):
        both = holders[targets] @ ordinary
        cohorts, own = np.unique(cohort[targets], return_inverse=True)
        if (shared := catch_all_holders[cohorts] @ catch_alls).nnz:
            shared.sort_indices()  # Or each look-up below scans its row.
            found = (both + _leading(shared, divisor, options.min_probability, most)[own]).tocoo()
            counts = found.data + shared[own[found.row], found.col] if found.nnz else found.data
        else:
            found = both.tocoo()
            counts = found.data
        yield found.col.astype(np.int64), targets[found.row], counts.astype(np.int64)


def _leading(shared: csr_array, divisor: Floats, least: float, most: int) -> csr_array:
    """Marks each row's strongest sources with a half, which adds nothing to a whole count."""
    pairs = shared.tocoo()
    source, row = pairs.col.astype(np.int64), pairs.row.astype(np.int64)
    probability = pairs.data / divisor[source]
    at = _strongest(source, row, probability, probability >= least, most)
    return csr_array((np.full(len(at), 0.5), (row[at], source[at])), shape=shared.shape)


def _first_equal_row(matrix: csr_array) -> Ints:
    """For each row, the first that has its entries in the same columns."""
    first: dict[bytes, int] = {}
    rows = (matrix.indices[start:end].tobytes() for start, end in pairwise(matrix.indptr))
    return np.array([first.setdefault(row, at) for at, row in enumerate(rows)], np.int64)
