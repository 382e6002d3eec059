"""A network as it would be had its files followed the decisions: merges, and forgetting."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from vouchrank.graph.stored.decisions import Merges
from vouchrank.names import skill_key
from vouchrank.network import IMPLICATION_SOURCES, Network
from vouchrank.paths.work import one_log_each
from vouchrank.spilled_arcs import ENDS

MEMBER_COLUMNS = ENDS | {
    table: ["member"]
    for table in ("claims", "members", "kept", "details", "staff", "member_aliases", "work")
}
ARC = ["endorser", "endorsee", "skill"]


def without_members(network: Network, members: Collection[str]) -> tuple[Network, dict[str, int]]:
    """Also gives the number of rows that were dropped, by the noun for their kind."""
    network, tables, dropped = network.holding(members), {}, {}
    for kind, columns in MEMBER_COLUMNS.items():
        rows = getattr(network, kind)
        named = rows[columns].isin(list(members)).any(axis="columns")
        tables[kind], dropped[kind] = rows[~named].reset_index(drop=True), rows[named]
    return replace(network, **tables), {
        "endorsement": len(dropped["endorsements"]) + int(dropped["repeats"]["times"].sum()),
        "contact": len(dropped["contacts"]),
        "claim": len(dropped["claims"]),
        "member": len(dropped["members"]) * ("members" in network.kinds),
    }


def with_merged_members(network: Network, merges: Merges) -> Network:
    return with_renamed_members(network, {old: merges.resolve(old) for old in merges.decisions})


def with_renamed_members(network: Network, into: Mapping[str, str]) -> Network:
    """Where both have a name or a kept value, that of the member who stays is taken."""
    if not into or not network.members["member"].isin(into).any():
        return network
    network = network.holding([*into, *into.values()])

    def one_each(rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
        order = rows.assign(old=rows["member"].isin(into)).sort_values(["old", "member"]).index
        return _renamed(rows.loc[order], ["member"], into).groupby(key, as_index=False).first()

    ends = _renamed(network.contacts, ["member", "contact"], into)
    ordered = ends["member"] < ends["contact"]
    contacts = ends.assign(
        member=ends["member"].where(ordered, ends["contact"]),
        contact=ends["contact"].where(ordered, ends["member"]),
    )[ends["member"] != ends["contact"]]
    return replace(
        _with_renamed_arcs(network, ["endorser", "endorsee"], into),
        members=one_each(network.members, ["member"]),
        kept=one_each(network.kept, ["member", "column"]),
        details=one_each(network.details, ["member", "column"]),
        work=one_log_each(_renamed(network.work, ["member"], into)),
        staff=_renamed(network.staff, ["member"], into).drop_duplicates(),
        member_aliases=_renamed(network.member_aliases, ["member"], into).drop_duplicates(),
        contacts=contacts.drop_duplicates(ignore_index=True),
        claims=_renamed(network.claims, ["member"], into).drop_duplicates(ignore_index=True),
    )


def with_merged_skills(network: Network, merges: Merges, known: Iterable[str]) -> Network:
    """Of two implications for one pair, the stronger source wins, then the higher probability."""
    if not merges.decisions:
        return network
    skills = network.skills
    spelling = {skill_key(name): name for name in (*reversed(list(known)), *skills)}
    targets = {name: merges.resolve(name) for name in skills}
    into = {old: spelling.get(skill_key(new), new) for old, new in targets.items() if old != new}
    network = network.holding(skills=[*into, *into.values()])
    rows = _renamed(network.implications, ["from_skill", "to_skill"], into)
    place = {source: at for at, source in enumerate(IMPLICATION_SOURCES.values())}
    order = np.lexsort((-rows["probability"], rows["source"].map(place).fillna(0)))
    rows = rows.iloc[order].drop_duplicates(["from_skill", "to_skill"])
    return replace(
        _with_renamed_arcs(network, ["skill"], into),
        implications=rows[rows["from_skill"] != rows["to_skill"]].reset_index(drop=True),
        claims=_renamed(network.claims, ["skill"], into).drop_duplicates(ignore_index=True),
    )


def _renamed(rows: pd.DataFrame, columns: list[str], into: Mapping[str, str]) -> pd.DataFrame:
    rows = rows.copy()
    for column in columns:
        old = rows[column].isin(into)
        rows.loc[old, column] = rows.loc[old, column].map(into).astype("str")
    return rows


def _with_renamed_arcs(network: Network, columns: list[str], into: Mapping[str, str]) -> Network:
    """Endorsements that become one are its repeats: a date counts once, and the undated add up."""
    names = [*into, *into.values()]
    once, more = (
        rows[columns].isin(names).any(axis="columns")
        for rows in (network.endorsements, network.repeats)
    )
    rows = pd.concat([network.endorsements[once].assign(times=1), network.repeats[more]])
    own_work = (rows["endorser"] == rows["endorsee"]).to_numpy()
    rows = _renamed(rows.reset_index(drop=True), columns, into)
    rows = rows[(rows["endorser"] != rows["endorsee"]) | own_work]
    rows = rows.groupby([*ARC, "date"], dropna=False, as_index=False)[["times"]].sum()
    first = ~rows.duplicated(ARC)
    rows["times"] = rows["times"].where(rows["date"].isna(), 1) - first
    firsts = rows[first].drop(columns="times")
    return replace(
        network,
        endorsements=pd.concat([network.endorsements[~once], firsts], ignore_index=True),
        repeats=pd.concat([network.repeats[~more], rows[rows["times"] > 0]], ignore_index=True),
    )
