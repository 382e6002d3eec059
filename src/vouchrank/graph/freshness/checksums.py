"""Checksums of rows: of those that decide a skill's scores, and of those of a load.

Members enter by their ids, so a skill's survives a restore and ignores whoever its arcs do not
touch. No order of rows changes either.
"""

import hashlib
import json
from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vouchrank.graph.connection.database import Row
from vouchrank.graph.stored.extraction import Extract, spellings_of
from vouchrank.network import Network
from vouchrank.ranking.data.arrays import Endorsements
from vouchrank.ranking.deduce.evidence import MOST_WEIGHT
from vouchrank.spill import ROWS_AT_ONCE

if TYPE_CHECKING:  # It brings SciPy, which a load does without.
    from vouchrank.ranking.score.resolution import Prepared

Hashes = NDArray[np.uint64]
IDS_AT_ONCE = 100_000


def digest_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


class SkillDigests:
    """What each skill is ranked from, in the terms that the graph keeps."""

    def __init__(
        self,
        extract: Extract,
        counted: Endorsements,
        prepared: "Prepared",
        hashes: list[int] | None = None,
    ) -> None:
        """``hashes`` of the subgraphs may stand in for the ``counted`` endorsements."""
        self._skills, self._matrix = extract.network.skills, prepared.matrix
        self._spellings = spellings_of(self._skills, extract.names)
        ids, dated = extract.roster.table["member"], bool(prepared.ageing)
        if hashes is None:
            hashes = hash_subgraphs(hash_members(ids), counted, len(self._skills), dated).tolist()
        self._subgraphs = hashes

        base, ageing, options = prepared.base, prepared.ageing, prepared.options
        # The Browser query that splits a score by endorser knows only this much arithmetic.
        plain = options.ranker == "pagerank" and options.weights != "confidence"
        plain &= not (ageing or options.contacts_only or len(base.members))
        self.base_members: list[str] = ids.iloc[base.members].tolist()
        self.shared = {
            "settings": json.dumps(options.settings()),
            "damping": float(options.damping) if plain else None,
            "base": digest_of(self.base_members, base.authority.tolist())
            if self.base_members
            else None,
            "newestDay": ageing.newest if ageing else None,
            "oldestDay": ageing.oldest if ageing else None,
        }
        if options.weights == "evidence":
            self.shared |= {"prior": float(options.prior), "mostWeight": MOST_WEIGHT}
            self.shared["deducedWeight"] = float(options.deduced_weight or 0)

    def has_same_rules(self, target: int, ranking: Row) -> bool:
        """Whether a stored record has this ranking's settings, base and column of Π."""
        record = self.record(target)
        return all(
            ranking[it] == record[it] for it in ("settings", "base", "sources", "probabilities")
        )

    def record(self, target: int) -> dict[str, object]:
        """The skill's column of Π under every spelling in use, with the settings and the digest."""
        span = slice(self._matrix.indptr[target], self._matrix.indptr[target + 1])
        column = zip(self._matrix.indices[span], self._matrix.data[span].tolist(), strict=True)
        entries = sorted(
            (spelling, probability, self._subgraphs[source])
            for source, probability in column
            for spelling in self._spellings[source]
        )
        return self.shared | {
            "skill": self._skills[target],
            "sources": [entry[0] for entry in entries],
            "probabilities": [entry[1] for entry in entries],
            "digest": digest_of(self.shared, entries),
        }


def hash_members(ids: "pd.Series[str]") -> Hashes:
    """In slices, since Python's strings take several times the room of Arrow's."""
    slices = (ids.iloc[at : at + IDS_AT_ONCE] for at in range(0, len(ids) + 1, IDS_AT_ONCE))
    return np.concatenate(
        [pd.util.hash_array(it.to_numpy(object), categorize=False) for it in slices]
    )


def hash_subgraphs(members: Hashes, endorsements: Endorsements, skills: int, dated: bool) -> Hashes:
    """For each skill a sum of hashes, which no order of rows can change."""
    hashes = pd.util.hash_array(members[endorsements.endorser])
    hashes = pd.util.hash_array(hashes ^ members[endorsements.endorsee])
    if dated and endorsements.day is not None:
        hashes = pd.util.hash_array(hashes ^ endorsements.day.view(np.uint64))
    if endorsements.times is not None:
        hashes *= endorsements.times.view(np.uint64)
    sums = np.zeros(skills, dtype=np.uint64)
    np.add.at(sums, endorsements.skill, hashes)
    return sums


def load_checksum(network: Network) -> str:
    """By which an unfinished load is known again. Every format has stored this one."""
    given = network.implications[network.implications["source"] == "given"]
    tables = {kind: getattr(network, kind) for kind in ("endorsements", "contacts", "members")}
    sums = []
    for kind, rows in (tables | {"claims": network.claims, "given": given}).items():
        starts = range(0, len(rows), ROWS_AT_ONCE)
        parts: Iterable[pd.DataFrame] = (rows.iloc[at : at + ROWS_AT_ONCE] for at in starts)
        if arcs := network.spilled:
            parts = chain(parts, (share[kind] for share in arcs.shares(kind, arcs.members)))
        hashes = (pd.util.hash_pandas_object(part, index=False) for part in parts)
        sums.append(sum(int(each.sum()) for each in hashes) % 2**64)
    return hashlib.sha256(repr((sums, sorted(network.kinds))).encode()).hexdigest()
