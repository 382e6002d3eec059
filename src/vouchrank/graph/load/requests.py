"""Requests to be hidden or forgotten, applied to whatever names a load has for the person."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from vouchrank.details import is_address
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.load.decided import without_members
from vouchrank.graph.stored.aliases import alias_digest, as_id, digests_of, own_digests
from vouchrank.graph.stored.decisions import RequestKind, Requests
from vouchrank.network import Network
from vouchrank.text import counted

log = logging.getLogger(__name__)

MASKS: dict[RequestKind, str] = {"forget": "(forgotten)", "hide": "(hidden)"}


def _requested(requests: Requests, network: Network) -> Iterator[tuple[str, Row, set[str]]]:
    """Each member who has a request, with it and with the digests of their aliases in the load.

    An alias that a table gives to another id belongs to that member. But where it was the id
    that the request was about, the table has only given the same person a new one.
    """
    if not requests.decisions:
        return
    aliases, staff = defaultdict(list), set(network.staff["member"])
    for member, alias in network.member_aliases.itertuples(index=False):
        aliases[member].append(alias)
    members = network.members
    shared = set(members["name"][members["name"].duplicated()])
    for member, name in zip(members["member"].tolist(), members["name"].tolist(), strict=True):
        name = None if pd.isna(name) or name == member else name
        own = aliases.get(member, [])
        texts = [member] if is_address(member) or not (name or member in staff) else []
        if member in staff:
            others = [*own, *([name] if name and name not in shared else [])]
            tried = [*map(alias_digest, texts), *(as_id(alias_digest(it)) for it in others)]
            found = [requests.find(member, tried), *map(requests.find, others)]
            found[1:] = (it for it in found[1:] if it and not it.get("byAlias"))
        else:
            found = [requests.find(member, map(alias_digest, [*texts, *filter(is_address, own)]))]
        if request := next(filter(None, found), None):
            yield member, request, own_digests(member, name) | {*map(alias_digest, own)}


def without_forgotten(requests: Requests, network: Network) -> tuple[Network, list[Row]]:
    """Also gives the decisions that have learned a new alias."""
    if not (found := list(_requested(requests, network))):
        return network, []
    network, dropped = without_members(network, [member for member, _, _ in found])
    log.info(
        "Dropped %s about %s forgotten forever: %s.",
        counted(sum(dropped.values()), "row"),
        counted(len(found), "member"),
        ", ".join(counted(rows, noun) for noun, rows in dropped.items()),
    )
    return network, [it for _, same, aliases in found for it in requests.record([], aliases, same)]


def following_the_hidden(database: Database, network: Network) -> list[Row]:
    """The decisions that keep the hidden so, under the names that they have and that they get."""
    requests = Requests.read(database, "hide")
    stated = [it for it in requests.decisions.values() if "member" in it and "byAlias" not in it]
    ids, staff = (
        [[it["member"]] for it in stated],
        set(network.staff["member"] if requests.decisions else ()),
    )
    changed = [it for one in ids for it in requests.record(one, digests_of(database, one))]
    requests = Requests("hide", requests.decisions.values())
    for member, same, aliases in list(_requested(requests, network)):
        is_new = member not in staff and not requests.among([member])
        changed += requests.record([member], aliases, same)
        if is_new:
            changed.append(changed[-1] | {"byAlias": True})
    return list({it["digest"]: it for it in changed}.values())


def with_discreet_warnings(database: Database, network: Network) -> Network:
    """The warnings about a file are printed and noted in the home, and may quote anyone in it."""
    for kind, mask in MASKS.items() if network.warnings else ():
        if (requests := Requests.read(database, kind)).decisions:
            network = replace(network, warnings=_masked(requests, network, mask))
    return network


def _masked(requests: Requests, network: Network, mask: str) -> tuple[str, ...]:
    theirs = {it for _, _, aliases in _requested(requests, network) for it in aliases}

    def discreet(value: re.Match[str]) -> str:
        digest = alias_digest(value[1])
        return mask if digest in theirs or requests.find(value[1], [digest]) else value[0]

    return tuple(re.sub(r'"([^"]*)"', discreet, warning) for warning in network.warnings)
