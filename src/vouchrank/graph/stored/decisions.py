"""What people have decided: who is hidden or forgotten, and which names count as one.

Each decision is a node of its own, so it outlasts the member or skill that it is about.
"""

import hmac
import secrets
from collections.abc import Iterable, Sequence
from typing import Literal

from vouchrank.graph.connection.database import Database, Row
from vouchrank.names import skill_key
from vouchrank.text import now

Mergeable = Literal["skill", "member"]


def hidden_members(database: Database) -> frozenset[str]:
    rows = database.read("decisions/read", kind="hide")
    return frozenset(row["values"]["member"] for row in rows if "member" in row["values"])


RequestKind = Literal["hide", "forget", "removal"]
"""A removal stands for a `forget` only until the skills are ranked again."""


class Requests:
    """To hide or to forget someone. They are known by a keyed hash, which needs no id beside it.

    There is a decision for each id. Those of one person share a ``person`` token, and hold keyed
    hashes of the person's ``aliases``. One is ``byAlias`` if a load made it for such an alias.
    """

    def __init__(self, kind: RequestKind, decisions: Iterable[Row]) -> None:
        self.kind = kind
        self.decisions = {it["digest"]: it for it in decisions if it["kind"] == kind}
        # A restored backup may have brought a second key.
        self._keys = sorted({it["key"] for it in self.decisions.values()})
        self._by_alias = {
            alias: it for it in self.decisions.values() for alias in it.get("aliases", ())
        }

    @classmethod
    def read(cls, database: Database, kind: RequestKind) -> "Requests":
        return cls(kind, (row["values"] for row in database.read("decisions/read", kind=kind)))

    def among(self, members: Iterable[str]) -> dict[str, str]:
        """The ids that have such a request, by its digest."""
        return {
            digest: member
            for member in (members if self.decisions else ())
            for key in self._keys
            if (digest := _digest(key, member)) in self.decisions
        }

    def find(self, member: str, aliases: Iterable[str] = ()) -> Row | None:
        """The request about this id, or about the person with one of these digests of aliases."""
        found = [self.decisions[digest] for digest in self.among([member])]
        found += (self._by_alias.get(_digest(key, it), {}) for it in aliases for key in self._keys)
        return next(filter(None, found), None)

    def of_person(self, requests: Iterable[Row]) -> list[str]:
        """The digests of all decisions about the people of these."""
        people = set(map(_person, requests))
        return [digest for digest, it in self.decisions.items() if _person(it) in people]

    def new(self, members: Sequence[str]) -> list[Row]:
        """The decisions to store for those of ``members`` who have none."""
        key, known = min(self._keys, default=secrets.token_hex(32)), self.among(members).values()
        return [
            {"kind": self.kind, "key": key, "digest": _digest(key, member), "since": now()}
            for member in dict.fromkeys(members)
            if member not in known
        ]

    def record(
        self, members: Sequence[str], aliases: Iterable[str], same: Row | None = None
    ) -> list[Row]:
        """Note one person's ids and aliases. Returns what differs from the stored decisions."""
        known = [*filter(None, [same]), *(self.decisions[it] for it in self.among(members))]
        rows = [*(self.decisions[it] for it in self.of_person(known)), *self.new(members)]
        rows = [row | {"person": _person(rows[0])} for row in rows]
        held = {alias for row in rows for alias in row.get("aliases", ())}
        if more := {_digest(rows[0]["key"], it) for it in aliases} - held:
            rows[0]["aliases"] = sorted(more.union(rows[0].get("aliases", ())))
        changed = [row for row in rows if row != self.decisions.get(row["digest"])]
        self.decisions |= {row["digest"]: row for row in changed}
        self._keys = sorted({*self._keys, *(row["key"] for row in changed)})
        return changed


def _person(request: Row) -> str:
    return str(request.get("person", request["digest"]))


def _digest(key: str, member: str) -> str:
    return hmac.digest(key.encode(), member.encode(errors="surrogatepass"), "sha256").hex()


class Merges:
    """Of one kind. Skills go by any spelling, and members by their exact ids."""

    def __init__(self, kind: Mergeable, decisions: Iterable[Row]) -> None:
        self.kind = kind
        self.decisions = {self.key(each["from"]): each for each in decisions}

    @classmethod
    def read(cls, database: Database, kind: Mergeable) -> "Merges":
        return cls(kind, (row["values"] for row in database.read("decisions/read", kind=kind)))

    def key(self, name: str) -> str:
        return skill_key(name) if self.kind == "skill" else name

    def chain(self, name: str) -> list[str]:
        """``name``, and each that it counts as in turn. A circle made in Cypher ends it."""
        names = {self.key(name): name}
        while (step := self.decisions.get(self.key(name))) and self.key(step["to"]) not in names:
            name = names[self.key(step["to"])] = step["to"]
        return list(names.values())

    def resolve(self, name: str) -> str:
        return self.chain(name)[-1]

    def named(self, name: str) -> list[Row]:
        """The decisions about whoever went by this name, in any case."""
        return [it for it in self.decisions.values() if skill_key(it["name"]) == skill_key(name)]

    def old_names(self, name: str) -> list[str]:
        """All that now count as ``name``."""
        sources = (each["from"] for each in self.decisions.values())
        return sorted(old for old in sources if self.key(self.resolve(old)) == self.key(name))
