"""How far a rank could move if other people had been asked."""

from dataclasses import replace

import numpy as np

from vouchrank.ranking.data.arrays import Arcs, Ints
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.score.scoring import score_arcs
from vouchrank.ranking.solvers.personalisation import Base

SAMPLES, SEED = 200, 0
TAIL = 0.1
"""Of the samples, this share lies beyond each end of a range."""


def rank_ranges(arcs: Arcs, options: RankOptions, base: Base, members: Ints) -> tuple[Ints, Ints]:
    """The best and the worst likely rank of each of ``members``. The actual rank lies between.

    Each sample keeps a random half of the endorsers, which varies as much as a bootstrap does.
    A bootstrap would count some twice, and two of those who endorse each other have no PageRank.
    """
    whole = score_arcs(arcs, options, base)
    last = len(whole.members) + 1
    endorsers, endorser = np.unique(arcs.endorser, return_inverse=True)
    random, ranks = np.random.default_rng(SEED), np.empty((SAMPLES, len(members)), np.int64)
    for sample in ranks:
        kept = np.flatnonzero((random.random(len(endorsers)) < 0.5)[endorser])
        scores = score_arcs(_half(arcs, kept, random), options, base)
        authority = scores.of(members)
        # Fewer members score in a half, which must not lift those who do not.
        sample[:] = np.where(
            authority > scores.unendorsed, scores.tie_groups().rank(authority), last
        )
    actual = whole.tie_groups().rank(whole.of(members))
    low = np.quantile(ranks, TAIL, axis=0, method="lower")
    high = np.quantile(ranks, 1 - TAIL, axis=0, method="higher")
    return np.minimum(low, actual), np.maximum(high, actual)


def _half(arcs: Arcs, kept: Ints, random: np.random.Generator) -> Arcs:
    half = Arcs(arcs.endorser[kept], arcs.endorsee[kept], arcs.weight[kept])
    if arcs.times is not None:
        half = replace(half, times=arcs.times[kept])
    if arcs.work is not None:
        # Own work has no endorser. This is a toss for each piece, for pieces that age has worn too.
        workers, pieces = arcs.work
        half = replace(half, work=(workers, pieces * random.beta(pieces / 2, pieces / 2)))
    return half
