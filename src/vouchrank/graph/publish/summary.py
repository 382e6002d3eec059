"""What a plan needs to know of the endorsements, gathered a few skills at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from vouchrank.graph.freshness.checksums import hash_members, hash_subgraphs
from vouchrank.ranking.data.arrays import Endorsements, Ints, pair_keys
from vouchrank.ranking.data.numbered import NumberedNetwork, counted_endorsements
from vouchrank.ranking.options import RankOptions

ARCS_AT_ONCE = 500_000


class Summary:
    """``read`` gives the endorsements for some skills, of which there are about ``counts``."""

    def __init__(
        self,
        outline: NumberedNetwork,
        read: Callable[[Ints], Endorsements],
        counts: Ints,
        options: RankOptions,
    ) -> None:
        self._outline, self._read, self._options = outline, read, options
        blocks = np.cumsum(counts) // ARCS_AT_ONCE
        self._blocks = np.split(np.arange(len(counts)), np.flatnonzero(np.diff(blocks)) + 1)

    def counted(self, skills: Ints) -> Endorsements:
        network = replace(self._outline, endorsements=self._read(skills))
        return counted_endorsements(network, self._options.contacts_only)

    def sizes_and_hashes(self, dated: bool) -> tuple[Ints, list[int]]:
        """Of each skill's subgraph."""
        count = len(self._outline.skills)
        members = hash_members(self._outline.members["member"])
        sizes, hashes = np.zeros(count, np.int64), np.zeros(count, np.uint64)
        for part in self._parts():
            sizes += np.bincount(part.skill, minlength=count)
            hashes += hash_subgraphs(members, part, count, dated)
        return sizes, hashes.tolist()

    def to_prepare(self) -> NumberedNetwork:
        """The network with as few endorsements as give the same Π and the same ages.

        Only tuning and a blend, which solve the whole network at once, need all of them.
        """
        options, outline = self._options, self._outline
        if options.tune or options.blend:
            return replace(outline, endorsements=self._read(np.arange(len(outline.skills))))
        if not options.needs_whole_network(has_given=len(outline.implications) > 0):
            return outline
        parts = [self._representatives(part) for part in self._parts()]
        endorser, endorsee, skill = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("endorser", "endorsee", "skill")
        )
        day = None if options.half_life is None else np.concatenate([it.days() for it in parts])
        return replace(outline, endorsements=Endorsements(endorser, endorsee, skill, day))

    def _parts(self) -> Iterator[Endorsements]:
        return map(self.counted, self._blocks)

    def _representatives(self, part: Endorsements) -> Endorsements:
        """One for each skill that a member is endorsed for, and the newest and the oldest."""
        part = part.where(part.endorser != part.endorsee)
        if part.day is not None and not self._options.counts_repeats:
            part = part.distinct()
        _, rows = np.unique(pair_keys(part.endorsee, part.skill), return_index=True)
        if part.day is not None and not np.isnan(part.day).all():
            rows = np.union1d(rows, [np.nanargmin(part.day), np.nanargmax(part.day)])
        return part.where(rows)
