"""Weighted PageRank as ``x = b + d·Pᵀx``, where ``b`` is 1 unless an option changes it.

With the residual ``r = b + d·Pᵀx − x``, the error is at most ``Σ|r| / (1 − d)`` in L1. The solver
stops when no member's ``|r|`` can exceed ``ε·(1 − d)·x``. The normalised vector is then within 2ε
in L1, for any number of members.
"""

import numpy as np

from vouchrank.ranking.data.arrays import Arcs
from vouchrank.ranking.data.scores import Scores
from vouchrank.ranking.deduce.weights import LEAST_TOTAL
from vouchrank.ranking.options import Weights
from vouchrank.ranking.solvers import gauss_seidel
from vouchrank.ranking.solvers.personalisation import EVEN, Base

TOLERANCE = 4e-11


def pagerank(
    arcs: Arcs,
    damping: float,
    max_iterations: int,
    base: Base = EVEN,
    weights: Weights = "normalised",
    prior: float = 0.0,
) -> Scores:
    """The authorities above the unendorsed one. Check ``converged``: giving up is no error."""
    if len(arcs.weight) == 0:
        return Scores(base.members, base.authority, 0, 0.0, True, base.unendorsed)
    endorser, endorsee, weight = arcs.endorser, arcs.endorsee, arcs.weight
    if (endorsee[1:] < endorsee[:-1]).any():
        order = np.argsort(endorsee, kind="stable")
        endorser, endorsee, weight = endorser[order], endorsee[order], weight[order]
    # Indexed by member. The system hands out zeroed pages lazily, so a small skill pays little.
    size = max(endorser.max(), endorsee[-1], base.members.max(initial=0)) + 1
    scratch = np.zeros((size, 3))
    scratch[base.members, gauss_seidel.HEAD_START] = base.authority - base.unendorsed

    if prior:
        scratch[endorser, gauss_seidel.GIVEN] = prior
    members, authority, iterations, residual = gauss_seidel.solver_for(len(weight) / (1 - damping))(
        np.ascontiguousarray(endorser, np.int64),
        np.ascontiguousarray(endorsee, np.int64),
        np.ascontiguousarray(weight, np.float64),
        scratch,
        np.empty((3, len(weight))),
        np.empty((3, len(weight)), np.uint32),
        float(base.unendorsed),
        LEAST_TOTAL[weights],
        float(damping),
        TOLERANCE,
        int(max_iterations),
    )
    if len(base.members):
        everyone = np.union1d(members, base.members)
        solved, authority = authority, base.of(everyone)
        authority[np.searchsorted(everyone, members)] = solved
        members = everyone
    above, converged = authority > base.unendorsed, bool(residual <= TOLERANCE)
    return Scores(
        members[above], authority[above], iterations, float(residual), converged, base.unendorsed
    )


def preload_solver() -> None:
    """Import numba and load the compiled solver, which takes most of a second the first time."""
    gauss_seidel.solver_for(np.inf)
    pagerank(Arcs(np.array([0]), np.array([1]), np.ones(1)), 0.85, 1)
