"""Joining the people of a load to those of the graph, by their aliases."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from vouchrank.details import is_address
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.decided import with_renamed_members
from vouchrank.graph.stored.aliases import alias_digest, own_digests
from vouchrank.graph.stored.decisions import Merges
from vouchrank.graph.stored.roster import MEMBERS_PER_PAGE, Roster, split_nodes
from vouchrank.graph.stored.state import count_graph
from vouchrank.network import Network
from vouchrank.text import counted

log = logging.getLogger(__name__)

AliasChanges = dict[str, tuple[set[str], set[str]]]
"""By member, the digests to add and those to drop."""


@dataclass
class Known:
    """Members of the graph with their aliases: at least those who go by a name in the load."""

    members: pd.DataFrame = field(default_factory=lambda: _table(member=[], name=[]))
    aliases: pd.DataFrame = field(default_factory=lambda: _table(member=[], digest=[]))

    @classmethod
    def read(cls, database: Database, network: Network) -> "Known":
        ids, size = network.members["member"], count_graph(database)["members"]
        if not size:
            return cls()
        if len(ids) >= size / 4:
            roster = Roster(database)
        else:
            roster = Roster(database, ids=ids.tolist())
            new = ids[_has_letter(ids) & ~ids.isin(roster.table["member"])]
            texts = {*new.str.lower(), *_claims(network)["alias"], *network.member_aliases["alias"]}
            if not texts:
                return cls()
            digests = [*map(alias_digest, texts)]
            nodes = database.one("people/going_by", texts=[*texts], digests=digests)["nodes"]
            roster = Roster(database, nodes=np.union1d(roster.nodes, np.array(nodes, np.int64)))
        pages = (
            _table(**database.one("people/aliases", nodes=some.tolist()))
            for some in split_nodes(roster.nodes, MEMBERS_PER_PAGE)
        )
        return cls(roster.table, pd.concat(pages, ignore_index=True))

    @property
    def named(self) -> pd.DataFrame:
        return self.members[self.members["name"] != self.members["member"]]


def absorbed_by_staff(database: Database, known: Known, network: Network) -> dict[str, str]:
    """Members whom earlier rows only mentioned, by what this load's table gives as an alias."""
    nameless = known.members["member"][known.members["name"] == known.members["member"]]
    nameless = nameless[~nameless.isin(network.staff["member"]) & _has_letter(nameless)]
    if not len(nameless) or not len(claims := _claims(network)):
        return {}
    others = known.named[~known.named["member"].isin(network.staff["member"])]
    claims = claims[~claims["alias"].isin(others["name"].str.lower())]
    owners = claims.drop_duplicates("alias", keep=False).set_index("alias")["member"]
    by_id = _table(old=nameless, into=nameless.str.lower().map(owners))
    held = known.aliases[known.aliases["member"].isin(nameless)]
    addresses = owners[owners.index.str.contains("@")] if len(held) else owners.iloc[:0]
    into = held["digest"].map(addresses.set_axis(addresses.index.map(alias_digest)))
    found = pd.concat([by_id, _table(old=held["member"], into=into)]).dropna()
    found = found.drop_duplicates().drop_duplicates("old", keep=False)
    rows = database.read("people/named", members=found["old"].tolist())
    found = found[~found["old"].isin([row["member"] for row in rows if row["has_details"]])]
    return dict(zip(found["old"], found["into"], strict=True))


def with_known_ids(known: Known, merges: Merges, network: Network, replacing: bool) -> Network:
    """Whoever the load only mentions, and the graph knows under another id, gets that id."""
    members = network.members
    new = members[
        ~members["member"].isin(known.members["member"])
        & ~members["member"].isin([*network.staff["member"], *merges.decisions])
        & _has_letter(members["member"])
    ]
    if not len(known.members) or not len(new):
        return network
    texts = {it: [it] for it, name in _pairs(new) if is_address(it) or pd.isna(name) or name == it}
    for member, alias in _pairs(network.member_aliases):
        if is_address(alias) and member in texts:
            texts[member].insert(0, alias)
    owners = _owners(known, merges, {text for some in texts.values() for text in some})
    for name in _claims(network)["alias"] if owners else ():  # It is shared, or it would be joined.
        owners.pop(alias_digest(name), None)
    found = {
        member: next(filter(None, (owners.get(alias_digest(text)) for text in some)), set())
        for member, some in texts.items()
    }
    into = {member: min(ids) for member, ids in found.items() if len(ids) == 1}
    if not into:
        return network
    log.info("Joined %s to the members who already have them.", counted(len(into), "name"))
    rest = network.members.assign(name=members["name"].mask(members["member"].isin(into)))
    network = with_renamed_members(replace(network, members=rest), into)
    if replacing and "members" in network.kinds:  # Rows that go by a name still state it.
        names, members = known.named.set_index("member")["name"], network.members
        called = [it for text, it in into.items() if text.lower() == names.get(it, "").lower()]
        dropped = members["member"].isin(called)
        dropped &= ~members["member"].isin(network.staff["member"])
        name = members["name"].mask(dropped, members["member"].map(names)).astype("str")
        network = replace(network, members=members.assign(name=name))
    return network


def _owners(known: Known, merges: Merges, texts: set[str]) -> dict[str, set[str]]:
    """By digest. A current name or address counts before a former one, or a merged member's."""
    keys, digests = {" ".join(it.split()).lower() for it in texts}, set(map(alias_digest, texts))
    named, ids = known.named, known.members["member"]
    current = [
        *_pairs(named[named["name"].str.lower().isin(keys)]),
        *((it, it) for it in ids[ids.isin(texts)] if is_address(it)),
    ]
    # An author whom git has given a new name is not tied to their old one, which was their id.
    held = known.aliases[known.aliases["digest"].isin(digests)]
    held = held[held["member"].isin(named["member"]) | ~held["member"].str.contains(" ")]
    merged = [
        (old, digest)
        for old, decision in merges.decisions.items()
        for digest in own_digests("", decision["name"] if decision["name"] != old else None)
        | {*decision.get("aliases", ())}
    ]
    owners: dict[str, set[str]] = {}
    for pairs in (merged, _pairs(held), [(it, alias_digest(text)) for it, text in current]):
        found = defaultdict(set)
        for member, digest in pairs:
            found[digest].add(member)
        owners |= found
    return owners


def alias_changes(known: Known, network: Network) -> AliasChanges:
    """What a table gives to one member is taken from any other."""
    rows = network.member_aliases
    given = _table(member=rows["member"], digest=[*map(alias_digest, rows["alias"])])
    changes: AliasChanges = defaultdict(lambda: (set(), set()))
    for member, digest in _pairs(_without(given, known.aliases)):
        changes[member][0].add(digest)
    if len(known.aliases) and len(claims := _claims(network)):
        claimed = _table(member=claims["member"], digest=[*map(alias_digest, claims["alias"])])
        contested = known.aliases[known.aliases["digest"].isin(claimed["digest"])]
        for member, digest in _pairs(_without(contested, claimed)):
            changes[member][1].add(digest)
    return dict(changes)


def handed_over(database: Database, into: Mapping[str, str]) -> AliasChanges:
    """The ids and aliases of absorbed members, for those who stay."""
    changes: AliasChanges = {member: (set(), set()) for member in into.values()}
    for row in database.read("people/named", members=[*into]):
        changes[into[row["member"]]][0].update(row["aliases"], [alias_digest(row["member"])])
    return changes


def _claims(network: Network) -> pd.DataFrame:
    """Each ``alias`` that a table of members gives, with its names and addresses, in lower case."""
    members = network.members[network.members["member"].isin(network.staff["member"])]
    names = _table(member=members["member"], alias=members["name"].str.lower()).dropna()
    aliases = network.member_aliases[network.member_aliases["member"].isin(members["member"])]
    return pd.concat([names, aliases]).drop_duplicates()


def _without(rows: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    both = rows.merge(others.drop_duplicates(), how="left", indicator=True)
    return both[both.pop("_merge") == "left_only"]


def _has_letter(ids: "pd.Series[str]") -> "pd.Series[bool]":
    """A number is no name."""
    return ~ids.str.fullmatch(r"[\d\s.,:+-]*")


def _pairs(rows: pd.DataFrame) -> list[tuple[str, str]]:
    return list(zip(*(rows[name].tolist() for name in rows.columns), strict=True))


def _table(**columns: object) -> pd.DataFrame:
    return pd.DataFrame(columns, dtype="str")
