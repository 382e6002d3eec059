"""Our part of the graph to a file, and back. Whatever else the database holds stays out of it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from vouchrank.details import is_address
from vouchrank.graph.admin.backup_file import NODES, Backup, write_backup
from vouchrank.graph.admin.forgetting import erase
from vouchrank.graph.connection.database import Row
from vouchrank.graph.load.listing import renew_leaders
from vouchrank.graph.load.removal import (
    MEMBERS_PER_STEP,
    SKILL_PROPERTIES,
    remove_members,
    remove_unused_skills,
)
from vouchrank.graph.stored import kinds
from vouchrank.graph.stored.aliases import alias_digest
from vouchrank.graph.stored.decisions import Requests
from vouchrank.graph.stored.extraction import stored_skills
from vouchrank.graph.stored.migrations import migrate, stored_format
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.state import UnfinishedLoad
from vouchrank.graph.writing.batches import Batches, batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.text import now

ROWS_PER_STATEMENT = {kind.name: kind.per_statement for kind in kinds.NODES}
"""Other parts go 10,000 at a time."""


def back_up(writer: Writer, path: Path) -> dict[str, int]:
    """The lease keeps other runs from writing meanwhile, so the parts belong together."""

    def last_part() -> Iterator[Row]:
        yield from writer.database.stream("backup/state")
        with writer.transaction():  # Fails, and leaves no file, if the lease was lost.
            pass

    stream = writer.database.stream
    parts = {it.name: stream("backup/nodes", label=it.label, key=it.key) for it in kinds.NODES}
    for kind in kinds.RELATIONSHIPS:
        shape = {"type": kind.type, "start": kind.start.label, "end": kind.end.label}
        keys = [kind.start.key, kind.end.key]
        parts[kind.name] = stream(f"backup/{kind.saved_by}", keys=keys, **shape)
    return write_backup(path, parts | {"state": last_part()}, stored_format(writer.database))


@dataclass(frozen=True)
class Overruled:
    """How many of a backup's members have asked since then not to be there."""

    forgotten: int
    hidden: int
    withdrawn: Mapping[str, int] = field(default_factory=dict)
    """By kind, how many people's requests the backup has, and the graph no longer had."""


def restore(writer: Writer, backup: Backup) -> Overruled:
    """Like a load, a restore is on record as unfinished until its last commit.

    Whoever is hidden or forgotten forever stays so. Without the latter, scores are out of date.
    """
    database, members = writer.database, backup.keys["members"]
    this = UnfinishedLoad([str(backup.path)], [], True, "", now(), restore=True)
    roster, skills = Roster(database), stored_skills(database)
    saved = [row["values"] for row in backup.rows("decisions")]
    merged = {each["from"] for each in saved if each["kind"] == "member"}
    bans, hiding = Requests.read(database, "forget"), Requests.read(database, "hide")
    forgotten = {*bans.among(merged).values(), *_requested(bans, backup)}
    requests = {it: same for it, same in _requested(hiding, backup).items() if it not in forgotten}
    hidden = set(requests) - {each.get("member") for each in saved}
    withdrawn = {str(it.kind): _lacking(it, saved) for it in (hiding, bans) if len(roster)}
    with batches(writer) as batch:
        batch.run("state/update", changes={"unfinished": [this.encode()]})
        batch.receipts.discard()
        _clear(batch, roster, members - forgotten)
        _write(batch, backup, forgotten)
        remove_unused_skills(batch, sorted(set(skills) - backup.keys["skills"]), roster)
        batch.run("remove/unused_kept")
        for member, same in requests.items():
            batch.run("decisions/record", requests=hiding.record([member], (), same))
        batch.run("decisions/mark_hidden", members=hiding.among(requests))
        state = dict.fromkeys(["unfinished", "settings", "revision", "leavers"])
        for row in backup.rows("state"):
            state |= row["values"]
        if forgotten or hidden:
            batch.commit()
            batch.run("state/update", changes={"leavers": state["leavers"]})
            renew_leaders(batch, database, hidden)
            erase(batch, sorted(forgotten), Roster(database))
        batch.run("state/update", changes=state)
    migrate(database, writer.transaction)
    return Overruled(len(forgotten & members), len(hidden), withdrawn)


def _requested(requests: Requests, backup: Backup) -> dict[str, Row]:
    """By id. As in a load, whoever has a name of their own goes by their id alone."""
    found = {}
    for values in (row["values"] for row in backup.rows("members")) if requests.decisions else ():
        member = values["id"]
        aliases = [alias_digest(member)] * is_address(member)
        if values.get("name", member) == member:
            aliases = [alias_digest(member), *values.get("vouchrankAliases", ())]
        if request := requests.find(member, aliases):
            found[member] = request
    return found


def _lacking(requests: Requests, saved: list[Row]) -> int:
    lacking = [
        it
        for digest, it in Requests(requests.kind, saved).decisions.items()
        if digest not in requests.decisions
    ]
    return len({it.get("person", it["digest"]) for it in lacking})


def _write(batch: Batches, backup: Backup, forgotten: set[str]) -> None:
    """A relationship is not restored if one of its ends is missing."""
    nodes: dict[str, dict[str, int]] = {part: {} for part in NODES}
    for kind in kinds.NODES:
        rows = backup.rows(kind.name)
        if kind is kinds.MEMBERS:
            rows = (row for row in rows if row["values"]["id"] not in forgotten)
        for some, weight in _statements(kind.name, rows):
            for row in batch.run(
                kind.restore, rows=some, label=kind.label, ours=[*kind.properties]
            ):
                nodes[kind.name][row["key"]] = row["node"]
            batch.count(weight)
    for arcs in kinds.RELATIONSHIPS:
        both = {"start": arcs.start.name, "end": arcs.end.name}
        ends = {end: nodes[part] for end, part in both.items() if part in nodes}
        rows = (
            row | {end: found[row[end]] for end, found in ends.items()}
            for row in backup.rows(arcs.name)
            if all(row[end] in found for end, found in ends.items())
        )
        for some, weight in _statements(arcs.name, rows):
            batch.run(f"restore/{arcs.saved_by}", rows=some, type=arcs.type)
            batch.count(weight)


def _statements(part: str, rows: Iterable[Row]) -> Iterator[tuple[list[Row], int]]:
    """The rows for each statement, and how many small rows they weigh as much as."""
    some, weight = [], 0
    for row in rows:
        some.append(row)
        weight += 10_000 // ROWS_PER_STATEMENT.get(part, 10_000)
        if part == "members":  # To change one property, Neo4j reads all the others.
            weight += len(row["values"]) ** 2 // 20
        if weight >= 10_000:
            yield some, weight
            some, weight = [], 0
    if some:
        yield some, weight


def _clear(batch: Batches, roster: Roster, kept: set[str]) -> None:
    """Nodes that the backup has too stay in place, with whatever others have attached to them."""
    for kind in kinds.NODES:  # Without the records, no skill counts as ranked meanwhile.
        if kind.restore == "restore/records":
            batch.run("restore/clear_records", label=kind.label)
    batch.run("restore/clear_merges")
    batch.run("restore/clear_skills", nulls=dict.fromkeys(set(SKILL_PROPERTIES) - {"name"}))
    for start in range(0, len(roster), MEMBERS_PER_STEP):
        some = roster.nodes[start : start + MEMBERS_PER_STEP].tolist()
        batch.count(batch.run("restore/clear_arcs", node=some, ours=kinds.AT_MEMBERS)[0]["deleted"])
    remove_members(batch, roster.nodes[~roster.table["member"].isin(kept)])
    back = [row for row in batch.run("load/former_members") if row["member"] in kept]
    rows = pd.DataFrame(back, columns=["member", "node"]).rename(columns={"member": "name"})
    batch.write("load/readmit_members", rows, {"origins": None, "stated": None})
