"""Making two skills, or two members, one."""

from collections.abc import Sequence

import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.admin.hiding import record_hidden
from vouchrank.graph.ask.lookup import find_member
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.load.leavers import settle_leavers
from vouchrank.graph.load.listing import renew_leaders
from vouchrank.graph.load.merge_plan import MergePlan
from vouchrank.graph.load.writing import write_plan
from vouchrank.graph.stored.decisions import Mergeable, Merges, hidden_members
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.state import read_state, stored_skills
from vouchrank.graph.writing.batches import batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.names import match_skills, nearest, skill_key
from vouchrank.text import listed, now, quoted

MERGE_COLUMNS = dict.fromkeys(["kind", "from", "to", "since"], "str")


def list_merges(database: Database) -> pd.DataFrame:
    """A hidden member's merges are left out."""
    hidden, members = hidden_members(database), Merges.read(database, "member")
    rows = [*Merges.read(database, "skill").decisions.values()]
    rows += [it for old, it in members.decisions.items() if members.resolve(old) not in hidden]
    merges = pd.DataFrame(rows, columns=[*MERGE_COLUMNS]).astype(MERGE_COLUMNS)
    return merges.sort_values(["kind", "to", "from"], ignore_index=True)


def new_merges(database: Database, kind: Mergeable, pairs: Sequence[tuple[str, str]]) -> list[Row]:
    """The decisions to store for ``pairs`` of what was typed. Those that hold already add none."""
    if kind not in ("skill", "member"):
        raise InputError(f"kind is {quoted(kind)}; use skill or member.")
    merges, skills = Merges.read(database, kind), stored_skills(database)
    stored = dict(merges.decisions)

    def find(wanted: str) -> tuple[str, str]:
        if old := stored.get(merges.key(wanted.strip())):
            return old["from"], old["name"]
        if kind == "skill":
            return (name := match_skills([wanted], skills)[0]), name
        person = find_member(database, wanted, hidden_too=True)
        renamed = ((it["from"], it["name"]) for it in merges.named(wanted))
        if skill_key(wanted) not in map(skill_key, (person.member, person.name)):
            return next(renamed, (person.member, person.name))
        return person.member, person.name

    found, new = [(*find(old), find(into)[0]) for old, into in pairs], []
    for old, name, into in found:
        if merges.key(old) in map(merges.key, chain := merges.chain(into)):
            raise InputError(
                f"{quoted(old)} cannot count as {quoted(into)}: that would be a circle, "
                f"{' > '.join(map(quoted, [old, *chain]))}. Name two different {kind}s, "
                "or `vouchrank unmerge` one first."
            )
        if merges.key(old) not in merges.decisions:
            new.append({"kind": kind, "from": old, "to": into, "name": name, "since": now()})
            merges.decisions[merges.key(old)] = new[-1]
    for old, _, into in found:
        if merges.key(now_is := merges.resolve(old)) != merges.key(merges.resolve(into)):
            raise InputError(
                f"{quoted(old)} cannot count as both {quoted(now_is)} and {quoted(into)}. "
                "Merge those two instead, or choose one."
            )
    return new


def merge(writer: Writer, kind: Mergeable, pairs: Sequence[tuple[str, str]]) -> list[Row]:
    """In one transaction. Returns the new decisions. The scores are then out of date."""
    database = writer.database
    read_state(database).require_whole()
    if not (new := new_merges(database, kind, pairs)):
        return []
    merges = Merges(kind, [*Merges.read(database, kind).decisions.values(), *new])
    into = {each["from"]: merges.resolve(each["from"]) for each in new}
    plan, hidden = MergePlan(database, kind, into), set(hidden_members(database))
    goers = database.read("people/named", members=[*into]) if kind == "member" else []
    aliases = {row["member"]: row["aliases"] or None for row in goers}
    with batches(writer, atomic=True) as batch:
        decisions = [each | {"aliases": aliases.get(each["from"])} for each in new]
        batch.run("decisions/create", decisions=decisions)
        if any(write_plan(batch, plan)["declined"].values()):
            declined = Unlisted.read_with(batch.run).declined.values()
            renew_leaders(batch, database, set().union(*declined))
        stayers = sorted(set(into.values())) if kind == "member" else []
        for member in stayers:
            if not hidden.isdisjoint(ids := [member, *merges.old_names(member)]):
                record_hidden(batch, database, ids)
        settle_leavers(batch, database, stayers)
    return new


def unmerge(writer: Writer, kind: Mergeable, wanted: str) -> Row:
    """Returns the decision that was ended. Rows that it has moved stay where they are."""
    merges = Merges.read(writer.database, kind)
    named = merges.named(wanted)
    decision = merges.decisions.get(
        merges.key(wanted.strip()), named[0] if len(named) == 1 else None
    )
    if decision is None:
        similar = nearest(wanted, (each["from"] for each in merges.decisions.values()))
        cure = (
            f"The nearest that are merged are {listed(similar)}." if similar else "There are none."
        )
        raise InputError(f"There is no merge of the {kind} {quoted(wanted)} into another. {cure}")
    with batches(writer) as batch:
        batch.run("decisions/unmerge", kind=kind, names=[decision["from"]])
    return decision
