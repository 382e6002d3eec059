"""Weighted HITS authorities: the limit of ``a ← WᵀW a`` from equal hubs.

Only the connected parts with the largest eigenvalue keep any authority in that limit. A part is
set to exactly 0 once its largest ratio ``(WᵀW a) / a``, which bounds its eigenvalue from above,
falls below another part's Rayleigh quotient, which bounds that one's from below.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from vouchrank.ranking.data.arrays import Arcs, Floats, Ints
from vouchrank.ranking.data.scores import Scores
from vouchrank.ranking.deduce.weights import hits_weights
from vouchrank.ranking.options import Weights
from vouchrank.ranking.solvers.pagerank import TOLERANCE

# Below this, floating point no longer keeps a number's relative precision through a product.
NEGLIGIBLE = 1e-250
PLAIN_STEPS = 50


def hits(
    arcs: Arcs, max_iterations: int, weights: Weights = "normalised", prior: float = 0.0
) -> Scores:
    """The authorities above 0, the best being 1. Check ``converged``: giving up is no error."""
    if len(arcs.weight) == 0:
        return Scores(arcs.endorsee, arcs.weight, 0, 0.0, True, unendorsed=0.0)
    _, hub = np.unique(arcs.endorser, return_inverse=True)
    members, endorsee = np.unique(arcs.endorsee, return_inverse=True)
    weight = hits_weights(hub, arcs.weight, weights, prior)
    outgoing = csr_array((weight / weight.max(), (hub, endorsee)))
    incoming = csr_array(outgoing.T)
    part = _parts(hub, endorsee)

    following = incoming @ np.ones(outgoing.shape[0])
    iterations, residual, next_leap = 0, np.inf, 2 * PLAIN_STEPS
    while iterations < max_iterations and residual > TOLERANCE:
        iterations += 1
        authority = following / following.max()
        following = incoming @ (outgoing @ authority)
        alive = authority > NEGLIGIBLE
        ratio = following[alive] / authority[alive]
        # Any positive weights make a mean of the ratios; these make it the Rayleigh quotient.
        mass = np.maximum(authority[alive] ** 2, NEGLIGIBLE)
        means = np.bincount(part[alive], mass * ratio) / np.maximum(
            np.bincount(part[alive], mass), NEGLIGIBLE
        )
        eigenvalue = means[np.unique(part[authority > 1e-100])].max()
        ceiling = np.zeros(part.max() + 1)
        np.maximum.at(ceiling, part[alive], ratio)
        following[ceiling[part] < eigenvalue * (1 - TOLERANCE / 2)] = 0
        residual = float(np.abs(ratio / eigenvalue - 1).max())
        steps = min(iterations, max_iterations - iterations - PLAIN_STEPS)
        if residual > TOLERANCE and steps > 0 and iterations >= next_leap:
            following = _leap(lambda a: incoming @ (outgoing @ a), following, eigenvalue, steps)
            iterations += steps
            next_leap = iterations + PLAIN_STEPS
    singular_value = float(np.sqrt(eigenvalue) * weight.max())
    converged = residual <= TOLERANCE
    return Scores(
        members[alive], authority[alive], iterations, residual, converged, 0.0, singular_value
    )


def _leap(step: Callable[[Floats], Floats], start: Floats, eigenvalue: float, steps: int) -> Floats:
    """Chebyshev acceleration, for when the second eigenvalue is close to the first.

    Unlike Lanczos, it brings the smallest authorities to full relative precision too.
    """
    middle = eigenvalue * (1 - min(10 / steps, 0.5) ** 2) / 2
    previous, current = start, step(start) / middle - start
    for _ in range(steps - 1):
        size = np.abs(current).max()
        previous, current = (
            current / size,
            (2 * (step(current) / middle - current) - previous) / size,
        )
    return np.abs(current)


def _parts(hub: Ints, endorsee: Ints) -> Ints:
    """A number for each endorsee, shared by those whom a chain of common endorsers joins."""
    from scipy.sparse.csgraph import connected_components  # PageRank is spared its import.

    endorsees = endorsee.max() + 1
    size = endorsees + hub.max() + 1
    links = csr_array((np.ones(len(hub)), (endorsee, endorsees + hub)), shape=(size, size))
    return connected_components(links, directed=False)[1][:endorsees].astype(np.int64)
