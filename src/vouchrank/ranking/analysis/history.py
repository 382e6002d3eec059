"""Rankings of the endorsements as they stood on earlier days."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vouchrank.ranking.data.arrays import Endorsements, Flags, Ints, look_up, pair_keys, split_pairs
from vouchrank.ranking.data.numbered import NumberedNetwork
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.score.resolution import resolve_options
from vouchrank.ranking.score.scoring import score_in_groups
from vouchrank.ranking.solvers.convergence import require_convergence


@dataclass(frozen=True, eq=False)
class Standing:
    """Those who had a score in one skill, in ascending order."""

    members: Ints
    rank: Ints
    endorsers: Ints
    """How many had endorsed each for this very skill."""

    def best(self, among: Flags, top: int) -> Ints:
        """The first ``top`` of these members. Ties go by number."""
        return self.members[among][np.argsort(self.rank[among], kind="stable")[:top]]

    def of(self, members: Ints) -> tuple[Ints, Ints]:
        """Their ranks and endorsers. Both are 0 for someone with no score."""
        rank, endorsers = (
            look_up(members, self.members, each.astype(np.float64), 0).astype(np.int64)
            for each in (self.rank, self.endorsers)
        )
        return rank, endorsers


def standings_from(
    network: NumberedNetwork,
    rows: Endorsements,
    options: RankOptions,
    trusted: Ints | None,
    targets: Ints,
) -> Iterator[tuple[int, Standing]]:
    """As if ``rows`` were all there is: a learned Π, ages and a blend come from them alone."""
    prepared = resolve_options(network, rows, options, trusted)
    direct = rows.where(np.isin(rows.skill, targets)).distinct()
    keys, endorsers = np.unique(pair_keys(direct.skill, direct.endorsee), return_counts=True)
    skills, endorsees = split_pairs(keys)
    for skill, scores in score_in_groups(rows, prepared, targets):
        require_convergence([] if scores.converged else [network.skills[skill]], options)
        own = slice(*skills.searchsorted([skill, skill + 1]))
        counts = look_up(scores.members, endorsees[own], endorsers[own].astype(np.float64), 0)
        rank = scores.tie_groups().rank(scores.authority)
        yield skill, Standing(scores.members, rank, counts.astype(np.int64))


def growing(before: Endorsements, after: Endorsements, targets: Ints) -> list[tuple[int, int, int]]:
    """The skills that gained endorsements at least as fast as all ``targets``, with both counts.

    The first is the one that is furthest ahead of that pace.
    """
    then, now = (
        np.bincount(rows.skill, rows.occasions(), targets.max() + 1)[targets].astype(np.int64)
        for rows in (before, after)
    )
    ahead = now * then.sum() - then * now.sum()
    order = np.lexsort((-now, -ahead))
    order = order[((ahead >= 0) & (now > then))[order]]
    return [*zip(targets[order].tolist(), then[order].tolist(), now[order].tolist(), strict=True)]
