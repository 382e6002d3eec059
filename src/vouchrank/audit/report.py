"""Every kind of finding, as one table."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pandas as pd
from scipy.sparse import csc_array

from vouchrank.audit.hierarchy import bottom_up, narrower_than, top_down
from vouchrank.audit.kinds import Kind
from vouchrank.audit.namesakes import namesakes
from vouchrank.audit.repeats import bursts, one_sided
from vouchrank.audit.rings import find_rings
from vouchrank.audit.synonyms import find_synonyms
from vouchrank.errors import InputError
from vouchrank.names import HIDDEN
from vouchrank.ranking.data.arrays import pair_keys, split_pairs
from vouchrank.ranking.data.numbered import NumberedNetwork, positions
from vouchrank.ranking.options import EVIDENCE_OPTIONS, RankOptions
from vouchrank.ranking.preparation import prepare
from vouchrank.ranking.score.resolution import Prepared
from vouchrank.text import quoted

log = logging.getLogger(__name__)

AUDIT_COLUMNS = {
    "kind": "str",
    "member": "str",
    "name": "str",
    "skill": "str",
    "related": "str",
    "endorser": "str",
    "endorsements": "Int64",
    "gain": "float64",
    "members": "object",
    "notable": "bool",
}
ORDER = {"notable": False, "gain": False, "endorsements": False, "member": True, "skill": True}
MENDABLE = ("synonym", "same-name")
"""Every finding of these kinds is notable, since one `merge` mends it."""


def audit(
    network: NumberedNetwork,
    claims: pd.DataFrame,
    settings: Mapping[str, Any] | None,
    kinds: Sequence[str] = (),
    top: int | None = None,
    hidden: Collection[str] = (),
) -> pd.DataFrame:
    """``settings`` are those of the last ranking.

    ``attrs["found"]`` and ``attrs["notable"]`` count each kind before ``top`` cuts.
    """
    if unknown := [kind for kind in kinds if kind not in get_args(Kind)]:
        raise InputError(f"kind is {quoted(unknown[0])}; use {', '.join(get_args(Kind))}.")
    if top is not None and top < 1:
        raise InputError(f"top is {top}; use 1 or more.")
    checks = _Checks(network, claims, settings or {}, hidden)
    # With none loaded, every endorsement would be a finding.
    lacking = {"endorsed-not-claimed": "claims"} if claims.empty else {}
    lacking |= {} if len(network.contacts) else {"not-contacts": "contacts"}
    parts, counts = [pd.DataFrame(columns=[*AUDIT_COLUMNS]).astype(AUDIT_COLUMNS)], {}
    notable = {}
    for kind, check in checks.by_kind().items():
        if kinds and kind not in kinds:
            continue
        if kind in lacking:
            log.info("Skipping %s: the graph has no %s.", kind, lacking[kind])
            continue
        found = check()
        if "member" in found:
            found = found[~found["member"].isin(checks.hidden)]
        if "notable" not in found:
            found = found.assign(notable=kind in MENDABLE)
        order = [name for name in ORDER if name in found]
        found = found.sort_values(order, ascending=[ORDER[name] for name in order])
        counts[kind], notable[kind] = len(found), int(found["notable"].sum())
        parts.append(
            _named(found.iloc[:top], network, hidden).assign(kind=kind).astype(AUDIT_COLUMNS)
        )
    rows = pd.concat(parts, ignore_index=True)
    rows.attrs.update(found=counts, notable=notable)
    return rows


def _named(found: pd.DataFrame, network: NumberedNetwork, hidden: Collection[str]) -> pd.DataFrame:
    ids, names = network.members["member"], network.members["name"].array
    ids, rows = ids.mask(ids.isin(hidden), HIDDEN).array, found.copy()
    if "skill" in found:
        rows["skill"] = pd.array(network.skills, "str").take(found["skill"].to_numpy(int))
    if "member" in found:
        at = found["member"].to_numpy(int)
        rows = rows.assign(member=ids.take(at), name=names.take(at))
    if "endorser" in found:
        rows["endorser"] = ids.take(found["endorser"].to_numpy(int))
    rows["members"] = (
        found["members"].map(lambda ring: list(ids.take(list(ring))))
        if "members" in found
        else None
    )
    return rows.reindex(columns=[*AUDIT_COLUMNS])


class _Checks:
    """Each check returns numbered members and skills."""

    def __init__(
        self,
        network: NumberedNetwork,
        claims: pd.DataFrame,
        settings: Mapping[str, Any],
        hidden: Collection[str],
    ) -> None:
        self.hidden = np.flatnonzero(network.members["member"].isin(hidden))
        self.network, self.endorsements = network, network.endorsements.distinct()
        kept = {"deduce", "damping", "weights", "hops", *EVIDENCE_OPTIONS} & set(settings)
        self.options = RankOptions.from_stored({name: settings[name] for name in kept})
        if self.options.deduce == "given":  # The implications may have been deleted since.
            self.options = replace(self.options, deduce="auto")
        self.claimed = pair_keys(
            positions(pd.Index(network.members["member"]), claims["member"]),
            positions(pd.Index(network.skills, dtype="str"), claims["skill"]),
        )
        self.received = pair_keys(self.endorsements.endorsee, self.endorsements.skill)
        self.endorsed = csc_array(
            (np.ones(len(self.received), dtype=np.int64), split_pairs(self.received)),
            shape=(len(network.members), len(network.skills)),
        )

    def by_kind(self) -> dict[Kind, Callable[[], pd.DataFrame]]:
        skills, endorsed = self.network.skills, self.endorsed
        return {
            "ring": lambda: find_rings(self.network.endorsements, self.prepared),
            "synonym": lambda: find_synonyms(skills, endorsed, self.matrix),
            "bottom-up": lambda: bottom_up(skills, endorsed, narrower_than(self.matrix)),
            "top-down": lambda: top_down(skills, endorsed, narrower_than(self.matrix)),
            "claimed-not-endorsed": self.only_claimed,
            "endorsed-not-claimed": self.only_endorsed,
            "not-contacts": self.between_strangers,
            "burst": lambda: bursts(self.network.endorsements),
            "one-sided": lambda: one_sided(self.network.endorsements),
            "same-name": lambda: namesakes(self.network.members, self.endorsements, self.hidden),
        }

    @cached_property
    def prepared(self) -> Prepared:
        return prepare(self.network, self.options)

    @property
    def matrix(self) -> csc_array:
        """Π as it was ranked with. A hierarchy is of interest even if nothing was deduced."""
        if self.options.deduce == "none":
            return prepare(self.network, replace(self.options, deduce="auto")).matrix
        return self.prepared.matrix

    def only_claimed(self) -> pd.DataFrame:
        member, skill = split_pairs(np.setdiff1d(self.claimed, self.received))
        return pd.DataFrame({"member": member, "skill": skill, "endorsements": 0})

    def only_endorsed(self) -> pd.DataFrame:
        unclaimed = self.received[~np.isin(self.received, self.claimed)]
        keys, counts = np.unique(unclaimed, return_counts=True)
        member, skill = split_pairs(keys)
        return pd.DataFrame({"member": member, "skill": skill, "endorsements": counts})

    def between_strangers(self) -> pd.DataFrame:
        rows = self.endorsements.where(~self.endorsements.between(self.network.contacts))
        columns = {"member": rows.endorsee, "skill": rows.skill, "endorser": rows.endorser}
        return pd.DataFrame(columns).assign(endorsements=1)
