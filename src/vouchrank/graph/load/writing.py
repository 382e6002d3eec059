"""The one way in: whatever changes rows makes a `Plan`, and `write_plan` applies it."""

from collections.abc import Iterator, Mapping
from itertools import chain

import numpy as np
import pandas as pd

from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.version import new_revision
from vouchrank.graph.load.differences import Difference, SpilledDifference
from vouchrank.graph.load.identifying import AliasChanges
from vouchrank.graph.load.removal import remove_members, remove_unused_skills, unused_skills
from vouchrank.graph.stored import kinds
from vouchrank.graph.stored.aliases import alias_digest
from vouchrank.graph.stored.decisions import Requests
from vouchrank.graph.stored.kinds import Relationships
from vouchrank.graph.stored.repeats import UNDATED
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.state import stored_skills
from vouchrank.graph.writing.batches import Batches
from vouchrank.names import settle_spellings
from vouchrank.network import empty_table, positions
from vouchrank.ranking.data.arrays import Ints

Changes = dict[str, dict[str, int]]
"""For each kind of thing, how many were added, changed and removed."""

COUNTED_AS = {
    {"kept": "kept values", "logs": "work logs"}.get(kind.name, kind.name): kind
    for kind in kinds.RELATIONSHIPS
}
"""The kinds of row, by their names in ``Changes``."""
DEFAULT_ORIGIN_ALONE = {"origins": None, "stated": None}
"""For rows that lack these columns."""


class Plan:
    """Members and skills go by their nodes. A new one has -1, -2 and so on, until it is created."""

    def __init__(self, database: Database, roster: Roster) -> None:
        """A plan that changes nothing. The ``roster`` has at least the members concerned."""
        self.database, self.roster = database, roster
        self.skill_nodes = stored_skills(database)
        self.new_skills: list[str] = []
        self.unmentioned: list[str] = []
        """Skills that go if nothing refers to them afterwards."""
        self.kept = empty_table("kept").assign(key="")
        """Kept values in the spelling that they are to have."""
        self.differences: dict[str, SpilledDifference] = {}
        self.aliases: AliasChanges = {}
        self.requests: list[Row] = []
        """Decisions to hide or forget that have gained an id or an alias."""
        nobody = empty_table("members").assign(relationship=0)
        self.change_members(Difference(nobody, nobody, nobody))

    def change_members(self, difference: Difference) -> None:
        """Those to create come ``back`` as the nodes that they once were, or are ``new``."""
        self._member_counts = difference.counts()
        create, self.renamed = (
            rows.assign(name=rows["name"].fillna(rows["member"]))
            for rows in (difference.create, difference.update)
        )
        rows = self.database.read("load/former_members") if len(create) else []
        former = {row["member"]: row["node"] for row in rows}
        is_back = create["member"].isin(former)
        self.new = create[~is_back]
        self.back = create[is_back].assign(node=[former[it] for it in create["member"][is_back]])
        self.gone: Ints = difference.delete["relationship"].to_numpy(np.int64)

    def nodes_of(self, members: "pd.Series[str]") -> Ints:
        ids = pd.concat([rows["member"] for rows in (self.roster.table, self.back, self.new)])
        nodes = [self.roster.nodes, self.back["node"].to_numpy(np.int64), ~np.arange(len(self.new))]
        found: Ints = np.concatenate(nodes)[positions(ids, members)]
        return found

    def nodes_of_skills(self) -> dict[str, int]:
        return self.skill_nodes | {skill: ~at for at, skill in enumerate(self.new_skills)}

    def settled(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Stored rows, with a skill that was spelled otherwise in Cypher under its name."""
        if "skill" not in rows:
            return rows
        odd = [it for it in rows["skill"].unique() if it not in self.skill_nodes]
        names = settle_spellings(dict.fromkeys(odd, 0), self.skill_nodes) if odd else {}
        respelled = {spelling: name for spelling, name in names.items() if spelling != name}
        return rows.assign(skill=rows["skill"].replace(respelled)) if respelled else rows

    def alias_rows(self) -> pd.DataFrame:
        """A name that is replaced stays as an alias."""
        names = self.renamed[["member", "name"]].merge(self.roster.table, on="member")
        names = names[(names["name_y"] != names["name_x"]) & (names["name_y"] != names["member"])]
        changes = dict(self.aliases)
        for member, _, was in names.to_numpy():
            add, drop = changes.get(member, (set(), set()))
            changes[member] = add | ({alias_digest(was)} - drop), drop
        rows = [(member, sorted(add), sorted(drop)) for member, (add, drop) in changes.items()]
        return pd.DataFrame(rows, columns=["member", "add", "drop"])

    def shares(self) -> Iterator[tuple[Relationships, Difference]]:
        for name, shares in self.differences.items():
            yield from ((COUNTED_AS[name], share) for share in shares)

    def changes(self, skills_removed: int) -> Changes:
        skills = {"added": len(self.new_skills), "changed": 0, "removed": skills_removed}
        rows = {kind: difference.counts() for kind, difference in self.differences.items()}
        return {"members": self._member_counts, "skills": skills} | rows


def write_plan(batch: Batches, plan: Plan) -> Changes:
    """It notes the skills that it touches, and gives the graph a new revision if it writes."""
    batch.receipts.touch(())
    for query, rows in [("rename", plan.renamed), ("readmit", plan.back)]:
        batch.write(f"load/{query}_members", rows, DEFAULT_ORIGIN_ALONE)
    members = _created(batch, "members", plan.new)
    arrivals = pd.concat([plan.new["member"], plan.back["member"]])
    concerned = chain(plan.roster.table["member"], arrivals)
    if plan.requests:
        batch.run("decisions/record", requests=plan.requests)
    hiding = [*Requests.read(plan.database, "hide").decisions.values(), *plan.requests]
    if hidden := Requests("hide", hiding).among(concerned):
        batch.run("decisions/mark_hidden", members=hidden)
    batch.write("people/change_aliases", plan.alias_rows())
    skills = _created(batch, "skills", pd.DataFrame({"skill": plan.new_skills}))
    _name_kept(batch, plan.kept)
    written = len(plan.renamed) + len(arrivals) + len(plan.gone) + len(skills)
    for kind, difference in plan.shares():
        ends = {"start": members, "end": skills if kind.end is kinds.SKILLS else members}
        write_rows(batch, kind, difference, ends)
        written += len(difference)
    remove_members(batch, plan.gone)
    if "kept values" in plan.differences:
        batch.run("remove/unused_kept")
    unused = unused_skills(batch.run, plan.unmentioned) if plan.unmentioned else []
    roster = plan.roster if plan.roster.is_whole or not unused else Roster(plan.database)
    removed = remove_unused_skills(batch, unused, roster)
    if written or removed:
        batch.run("state/update", changes={"revision": new_revision()})
    return plan.changes(removed)


def write_rows(
    batch: Batches, kind: Relationships, difference: Difference, created: Mapping[str, Ints]
) -> None:
    """``created`` has the nodes for the plan's negative numbers in ``start`` and ``end``."""
    assert kind.rule
    new, changed, old = difference.create, difference.update, difference.delete
    if kind is kinds.ENDORSEMENTS:
        batch.receipts.touch(it for rows in (new, changed, old) for it in rows["skill"].unique())
        new, changed = _with_seconds(new), _with_seconds(changed)
    if kind is kinds.KEPT:
        _name_kept(batch, changed)
    if kind.update:
        batch.write(kind.update, changed.drop(columns=[*kind.rule.key]))
    if kind.rule.values and not kind.update:
        new, old = (pd.concat([rows, changed]) for rows in (new, old))
    elif "origins" in changed:
        cells = changed.reindex(columns=["relationship", *DEFAULT_ORIGIN_ALONE])
        batch.write("load/set_origins", cells, {"ours": kinds.LOADED})
    if kind is kinds.KEPT:
        new = new.filter(["start", "key", *DEFAULT_ORIGIN_ALONE])
    query = f"load/create_{kind.loaded_as or kind.name}"
    batch.write(query, _with_nodes(new, created), {**DEFAULT_ORIGIN_ALONE, "type": kind.type})
    batch.write(
        "remove/relationships", old[["relationship"]].astype("int64"), {"ours": kinds.LOADED}
    )


def _name_kept(batch: Batches, cells: pd.DataFrame) -> None:
    batch.write("load/name_kept", cells[["key", "column", "value"]].drop_duplicates("key"))


def _created(batch: Batches, kind: str, rows: pd.DataFrame) -> Ints:
    created = batch.write(f"load/create_{kind}", rows, DEFAULT_ORIGIN_ALONE)
    return np.array([node for row in created for node in row["node"]], np.int64)


def _with_nodes(rows: pd.DataFrame, created: Mapping[str, Ints]) -> pd.DataFrame:
    """The nodes that were ``created`` in place of the plan's numbers, in the store's order."""
    ends = {end: rows[end].to_numpy(np.int64, copy=True) for end in created if end in rows}
    for end, nodes in ends.items():
        nodes[nodes < 0] = created[end][~nodes[nodes < 0]]
    return rows.assign(**ends).sort_values("start") if ends else rows


def _with_seconds(rows: pd.DataFrame) -> pd.DataFrame:
    """Microseconds as the two numbers that Cypher builds a date from."""
    dates = rows["date"].to_numpy(np.int64)
    seconds, microseconds = np.divmod(dates, 1_000_000)
    return rows.drop(columns="date").assign(
        seconds=pd.arrays.IntegerArray(seconds, dates == UNDATED),
        nanoseconds=pd.arrays.IntegerArray(microseconds * 1000, dates == UNDATED),
    )
