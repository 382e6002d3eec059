"""Groups of related skills that are extracted, solved and published together."""

import numpy as np
from scipy.sparse import csc_array, csr_array

from vouchrank.ranking.data.arrays import Ints

GROUP_ARCS = 400_000
GROUP_SKILLS = 2_000


def group_skills(
    targets: Ints, implications: csc_array, endorsement_counts: Ints, most_arcs: int = GROUP_ARCS
) -> list[Ints]:
    """Split ``targets`` into groups of about ``most_arcs`` weighted arcs at most.

    Related skills share endorsements and members, so keeping them together saves reads and
    writes. A skill that is larger than the limit gets a group of its own.
    """
    if len(targets) == 0:
        return []
    sizes = arc_counts(implications, endorsement_counts)
    if len(targets) <= GROUP_SKILLS and sizes[targets].sum() <= most_arcs:
        return [np.asarray(targets, np.int64)]
    from scipy.sparse.csgraph import reverse_cuthill_mckee  # It brings all of scipy.linalg.

    related = reverse_cuthill_mckee(csr_array(implications))
    groups: list[list[int]] = [[]]
    arcs = 0
    for skill in related[np.isin(related, targets)]:
        if groups[-1] and (arcs + sizes[skill] > most_arcs or len(groups[-1]) == GROUP_SKILLS):
            groups.append([])
            arcs = 0
        groups[-1].append(skill)
        arcs += sizes[skill]
    return [np.array(group, dtype=np.int64) for group in groups]


def arc_counts(implications: csc_array, endorsement_counts: Ints) -> Ints:
    """How many weighted arcs each skill has at most."""
    return np.asarray(implications.astype(np.bool_).T @ endorsement_counts)


def sources_of(group: Ints, implications: csc_array) -> Ints:
    """The skills whose endorsements count for a group, the group's own included."""
    return np.unique(implications[:, group].indices).astype(np.int64)
