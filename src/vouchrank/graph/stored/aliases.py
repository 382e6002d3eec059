"""A person is all of their names: the addresses, logins and spellings that the input ever gave.

A member's ``vouchrankAliases`` holds them as digests, so that a column which the user did not name
is still not stored. Their id and their current name are aliases without being listed.
"""

import hashlib
from collections.abc import Sequence

from vouchrank.details import is_address
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.decisions import Merges

NEVER_LISTED = "unlisted"
"""Stands among the aliases of a member who has them from other rows than a table of members.

If a table gives such a member's address to an id, that is the same person. If it gives away the
address of someone whom a table once listed, it is a new owner.
"""


def alias_digest(text: str) -> str:
    """The same in any case and spacing."""
    key = " ".join(text.split()).lower()
    return hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()[:24]


def own_digests(member: str, name: str | None) -> set[str]:
    """Other ids may differ only in case, but not an address or a full name."""
    texts = [member] if is_address(member) or " " in member else []
    return set(map(alias_digest, [*texts, *([name] if name and name != member else [])]))


def as_id(digest: str) -> str:
    """Stands for an address or a full name that was a person's id, and not just an alias."""
    return f"id {digest}"


def digests_of(database: Database, members: Sequence[str]) -> set[str]:
    """Of every alias of these ids, whether they are members, were merged away, or are unknown."""
    merges = Merges.read(database, "member").decisions
    found = database.read("people/named", members=[*members])
    found += [merges[it] | {"member": it} for it in members if it in merges]
    digests = [own_digests(it["member"], it["name"]) | {*it.get("aliases", ())} for it in found]
    ids = {digest for member in members for digest in own_digests(member, None)}
    return ids.union(map(as_id, ids), *digests) - {NEVER_LISTED}


def member_at(database: Database, address: str) -> str | None:
    """The one member whose id, ``email`` or alias this is, in that order and in any case."""
    address, merges = address.strip(), Merges.read(database, "member")
    if exact := database.read("ask/member", member=merges.resolve(address)):
        return str(exact[0]["member"])
    digest = alias_digest(address)
    rows = database.read("people/at", address=address.lower(), digest=digest)
    merged = merges.decisions.items()
    for found in (
        {row["member"] for row in rows if row["is_id"] and is_address(address)},
        {row["member"] for row in rows if row["is_email"]},
        {row["member"] for row in rows if row["is_alias"]},
        {
            merges.resolve(old)
            for old, it in merged
            if digest in own_digests(old, None) or digest in it.get("aliases", ())
        },
    ):
        if len(found) > 1:
            return None
        if found and database.read("ask/member", member=(member := found.pop())):
            return str(member)
    return None
