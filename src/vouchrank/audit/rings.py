"""Closed groups, ordered by the authority that their members pass to one another."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from vouchrank.audit.closed_groups import SMALL, closed_groups
from vouchrank.ranking.data.arrays import Endorsements, Floats, Ints, pair_keys, split_pairs
from vouchrank.ranking.deduce.deduction import weighted_arcs
from vouchrank.ranking.deduce.weights import shares
from vouchrank.ranking.score.groups import group_skills, sources_of
from vouchrank.ranking.score.resolution import Prepared
from vouchrank.ranking.score.scoring import score_arcs

OUTSIDE = 0.25
"""For each endorsement inside, a notable ring gives and gets at most so many outside."""


def find_rings(endorsements: Endorsements, prepared: Prepared) -> pd.DataFrame:
    """A row for each ring. Of two that share a member, the one that gains more is kept.

    ``gain`` is the sum of the contributions that `explain` lists between the ring's members, in
    the ``skill`` where that is largest. ``member`` is the one who receives most of it. A ring is
    ``notable`` if it is self-made in a skill. It then names that skill, and gives way to no other.
    """
    distinct = endorsements.distinct()
    groups = closed_groups(distinct)
    pairs, counts = np.unique(pair_keys(distinct.endorser, distinct.endorsee), return_counts=True)
    inside, self_made = _pairs_inside(groups, pairs), _self_made(distinct, groups)
    gain, skill, leader = _gains(endorsements, prepared, pairs, inside, self_made)
    notable = self_made >= 0
    taken: dict[bool, set[int]] = {False: set(), True: set()}
    rings = []
    for at in np.argsort(-gain, kind="stable").tolist():
        if taken[bool(notable[at])].isdisjoint(groups[at]):
            for kind in {False, bool(notable[at])}:
                taken[kind].update(groups[at])
            rings.append(at)
    return pd.DataFrame(
        {
            "member": leader[rings],
            "skill": skill[rings],
            "members": pd.Series([groups[at] for at in rings], dtype=object),
            "endorsements": (inside @ counts)[rings],
            "gain": gain[rings],
            "notable": notable[rings],
        }
    )


def _self_made(endorsements: Endorsements, groups: list[tuple[int, ...]]) -> Ints:
    """For each group, a skill in which all its members have a standing that few outside confirm.

    -1 if there is none. A project's maintainers, or a close team, are closed too, but others
    endorse them as well. Two may be a returned favour, and many the community itself, so those
    count only if hardly anyone else endorses them for anything.
    """
    held = pd.DataFrame(
        [(at, member) for at, group in enumerate(groups) for member in group],
        columns=["group", "member"],
        dtype="int64",
    )
    arcs = pd.DataFrame({it: getattr(endorsements, it) for it in ("endorser", "endorsee", "skill")})
    received, given = (
        held.rename(columns={"member": end}).merge(arcs) for end in ("endorsee", "endorser")
    )
    is_inside = np.isin(
        pair_keys(received["group"].to_numpy(), received["endorser"].to_numpy()),
        pair_keys(held["group"].to_numpy(), held["member"].to_numpy()),
    )
    own = received[is_inside].groupby(["group", "skill"])["endorsee"].agg(["size", "nunique"])
    group = own.index.get_level_values("group")
    size = np.array(list(map(len, groups)))[group]
    witnesses = received[~is_inside].groupby("group")["endorser"].nunique()
    few_witnesses = witnesses.reindex(group, fill_value=0).to_numpy() <= size // 10
    own = own[(own["nunique"] == size) & (few_witnesses | ((size > 2) & (size <= SMALL)))]
    for some in (received, given):
        in_all = some.groupby(["group", "skill"]).size().reindex(own.index)
        own = own[in_all <= (1 + OUTSIDE) * own["size"]]
    most = own.reset_index().sort_values("size", kind="stable").groupby("group")["skill"].last()
    return np.asarray(most.reindex(range(len(groups)), fill_value=-1), np.int64)


def _pairs_inside(groups: list[tuple[int, ...]], pairs: Ints) -> csr_array:
    """Group × pair: 1 where both ends of the pair are in the group."""
    endorser, endorsee = split_pairs(pairs)
    members = np.array([member for group in groups for member in group], dtype=np.int64)
    rows = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    shape = len(groups), int(max(endorser.max(initial=0), endorsee.max(initial=0))) + 1
    holds = csr_array((np.ones(len(members), dtype=np.int64), (rows, members)), shape=shape)
    return csr_array(holds[:, endorser].multiply(holds[:, endorsee]))


def _gains(
    endorsements: Endorsements, prepared: Prepared, pairs: Ints, inside: csr_array, wanted: Ints
) -> tuple[Floats, Ints, Ints]:
    """``wanted`` is the skill that each group is measured in, or -1 for any."""
    options, matrix = prepared.options, prepared.matrix
    gain = np.full(inside.shape[0], -1.0)
    skill, leader = np.zeros((2, len(gain)), dtype=np.int64)
    used = np.unique(inside.indices)
    pairs, inside = pairs[used], inside[:, used]
    within = np.isin(pair_keys(endorsements.endorser, endorsements.endorsee), pairs)
    targets = np.unique(csr_array(matrix)[np.unique(endorsements.skill[within]), :].indices)
    sizes = np.bincount(endorsements.skill, minlength=matrix.shape[0])
    strongest = np.zeros(len(gain))

    for group in group_skills(targets.astype(np.int64), matrix, sizes):
        relevant = endorsements.where(np.isin(endorsements.skill, sources_of(group, matrix)))
        for target, arcs in zip(
            group, weighted_arcs(relevant, matrix, group, options), strict=True
        ):
            authority = score_arcs(arcs, options, prepared.base).of(arcs.endorser)
            share = shares(arcs.endorser, arcs.weight, options.weights, options.held_back)
            at = pd.Index(pairs).get_indexer(pd.Index(pair_keys(arcs.endorser, arcs.endorsee)))
            passed, weight = np.zeros((2, len(pairs)))
            passed[at[at >= 0]] = (options.damping * share * authority)[at >= 0]
            weight[at[at >= 0]] = arcs.weight[at >= 0]
            here, strength = inside @ passed, inside @ weight
            # A ring gains as much in a deduced skill as in its own, which is the one to name.
            tied = np.isclose(here, gain, rtol=1e-6, atol=0)
            better = np.where(tied, strength > strongest, here > gain)
            for ring in np.flatnonzero(better & ((wanted < 0) | (wanted == target))):
                own = inside.indices[inside.indptr[ring] : inside.indptr[ring + 1]]
                members, local = np.unique(split_pairs(pairs[own])[1], return_inverse=True)
                leader[ring] = members[np.bincount(local, passed[own]).round(6).argmax()]
                gain[ring], skill[ring], strongest[ring] = here[ring], target, strength[ring]
    return gain, skill, leader
