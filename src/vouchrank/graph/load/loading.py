"""A validated network into the graph. Only the differences are written, so twice equals once."""

import hashlib
import logging
from collections.abc import Iterable, Mapping
from itertools import chain

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.decided import with_merged_members, with_merged_skills, without_members
from vouchrank.graph.load.differences import Difference
from vouchrank.graph.load.plan import Changes as Changes
from vouchrank.graph.load.plan import LoadPlan, implication_rows
from vouchrank.graph.load.removal import remove_members, remove_unused_skills
from vouchrank.graph.stored.decisions import Merges, Requests
from vouchrank.graph.stored.extraction import stored_skills
from vouchrank.graph.stored.repeats import UNDATED
from vouchrank.graph.stored.state import UnfinishedLoad, new_revision, read_state
from vouchrank.graph.writing.batches import Batches, batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import LoadOptions
from vouchrank.network import Network
from vouchrank.ranking.data.arrays import Ints
from vouchrank.spill import ROWS_AT_ONCE
from vouchrank.text import counted, listed, now, printable

log = logging.getLogger(__name__)


def refuse_empty_replacement(network: Network) -> None:
    """An export that failed often leaves just its header, and would wipe a whole table."""
    for kind in sorted(network.kinds):
        reports = [report for report in network.reports if report.kind == kind]
        if not any(report.kept for report in reports):
            raise InputError(
                f"{listed([report.place for report in reports])} has no usable rows, so --replace "
                f"would delete all {kind}. Nothing was changed. Add --force if you mean that."
            )


def refuse_losses(plan: LoadPlan, options: LoadOptions) -> None:
    """An export that was cut short has usable rows, but too few."""
    losses = {kind: counts for kind, counts in plan.losses.items() if counts[0]}
    if any(lost > options.most_removed(stored) for lost, stored in losses.values()):
        going = ", ".join(
            f"{lost:,} of {stored:,} {printable(kind)} ({lost / stored:.0%})"
            for kind, (lost, stored) in losses.items()
        )
        raise InputError(
            f"--replace would delete {going}, and --max-removed allows {options.max_removed}. "
            "Nothing was changed. See whether the files are whole, and whether --keep names "
            "the same columns as before. If so, raise the limit."
        )


def plan_load(database: Database, network: Network, *, replace: bool) -> LoadPlan:
    return LoadPlan(database, _as_decided(database, network), replace)


def _as_decided(database: Database, network: Network) -> Network:
    if forgotten := Requests.read(database, "forget").among(network.members["member"]):
        network, dropped = without_members(network, forgotten.values())
        log.info(
            "Dropped %s about %s forgotten forever: %s.",
            counted(sum(dropped.values()), "row"),
            counted(len(forgotten), "member"),
            ", ".join(counted(rows, noun) for noun, rows in dropped.items()),
        )
    network = with_merged_members(network, Merges.read(database, "member"))
    if (merges := Merges.read(database, "skill")).decisions:
        network = with_merged_skills(network, merges, stored_skills(database))
    return network


def load_network(
    writer: Writer,
    network: Network,
    *,
    replace: bool,
    accept_unfinished: bool = False,
    max_removed: str | int | None = None,
) -> Changes:
    """Rows that the last run loaded are not compared again, if nobody has written since."""
    decided = _as_decided(writer.database, network)
    options = LoadOptions(replace=replace, accept_unfinished=accept_unfinished)
    digest = decided.digest()
    changes: Changes | None = writer.receipts.find("load", digest, options)
    if changes is None:
        plan = LoadPlan(writer.database, decided, replace)
        refuse_losses(plan, LoadOptions(max_removed=max_removed))
        changes = _write_on_record(writer, network, plan, accept_unfinished)
    keep_receipt(writer, digest, options, changes)
    return changes


def keep_receipt(writer: Writer, digest: str, options: LoadOptions, changes: Changes) -> None:
    """The same load again would change nothing, whatever its guards."""
    unguarded = LoadOptions(replace=options.replace, accept_unfinished=options.accept_unfinished)
    writer.receipts.keep("load", digest, unguarded, outcome=no_changes(changes))
    writer.receipts.drop("files")  # Those were other files, or the caller notes them anew.


def no_changes(changes: Changes) -> Changes:
    return {kind: dict.fromkeys(counts, 0) for kind, counts in changes.items()}


def _write_on_record(
    writer: Writer, network: Network, plan: LoadPlan, accept_unfinished: bool
) -> Changes:
    """A load too large for one transaction is on record as unfinished until its last commit."""
    state = read_state(writer.database)
    this = UnfinishedLoad(
        places=list(dict.fromkeys(report.place for report in network.reports))[:20],
        kinds=sorted(network.kinds),
        replace=plan.replace,
        digest=_digest(network),
        started=now(),
    )
    others = [load for load in state.unfinished if not this.makes_good(load)]
    with batches(writer) as batch:
        unfinished = [load.encode() for load in (*others, this)]
        batch.run("state/update", changes={"unfinished": unfinished})
        changes = write_plan(batch, plan)
        remaining = [] if accept_unfinished else unfinished[:-1]
        final: dict[str, object] = {"unfinished": remaining or None}
        if state.unfinished or any(any(counts.values()) for counts in changes.values()):
            final["revision"] = new_revision()
        batch.run("state/update", changes=final)
    return changes


def write_plan(batch: Batches, plan: LoadPlan) -> Changes:
    batch.write("load/rename_members", plan.renamed)
    batch.write("load/readmit_members", plan.back)
    members = _created(batch, "members", plan.new)
    if hidden := Requests.read(plan.database, "hide").among(plan.ids):
        batch.run("decisions/mark_hidden", members=hidden)
    skills = _created(batch, "skills", pd.DataFrame({"skill": plan.new_skills}))
    batch.write("load/name_kept", plan.kept[["key", "column", "value"]].drop_duplicates("key"))
    shares = ((kind, share) for kind, some in plan.differences.items() for share in some)
    for kind, difference in shares:
        if kind == "implications":
            write_implications(batch, difference)
            continue
        new, old = difference.create, difference.delete
        if kind == "kept values":
            new, old = (pd.concat([rows, difference.update]) for rows in (new, old))
            new = new[["start", "key"]]
        new = _with_nodes(new, {"start": members, "end": skills if kind == "claims" else members})
        if kind == "endorsements":
            batch.write("load/redate_endorsements", _with_seconds(difference.update))
            new = _with_seconds(new)
        batch.write(f"load/create_{kind.split()[0]}", new)
        batch.write("remove/relationships", old[["relationship"]].astype("int64"))
    remove_members(batch, plan.gone)
    if "kept values" in plan.differences:
        batch.run("remove/unused_kept")
    return plan.changes(remove_unused_skills(batch, plan.unmentioned, plan.roster))


def _created(batch: Batches, kind: str, rows: pd.DataFrame) -> Ints:
    created = batch.write(f"load/create_{kind}", rows)
    return np.array([node for row in created for node in row["node"]], np.int64)


def _with_nodes(rows: pd.DataFrame, created: Mapping[str, Ints]) -> pd.DataFrame:
    """The nodes that were ``created`` in place of the plan's numbers, in the store's order."""
    ends = {end: rows[end].to_numpy(np.int64, copy=True) for end in created if end in rows}
    for end, nodes in ends.items():
        nodes[nodes < 0] = created[end][~nodes[nodes < 0]]
    return rows.assign(**ends).sort_values("start")


def stored_implications(batch: Batches, names: Mapping[str, str]) -> pd.DataFrame:
    return implication_rows(batch.run("extract/implications"), names)


def write_implications(batch: Batches, difference: Difference) -> None:
    batch.write("load/create_implications", difference.create)
    updated = difference.update[["relationship", "probability", "source"]]
    batch.write("load/update_implications", updated)
    batch.write("remove/relationships", difference.delete[["relationship"]])


def _digest(network: Network) -> str:
    """Tells the same rows from different ones, whatever their order and their file's name."""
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


def _with_seconds(rows: pd.DataFrame) -> pd.DataFrame:
    """Microseconds as the two numbers that Cypher builds a date from."""
    seconds, microseconds = np.divmod(rows["date"].to_numpy(np.int64), 1_000_000)
    undated = (rows["date"] == UNDATED).to_numpy()
    return rows.drop(columns="date").assign(
        seconds=pd.arrays.IntegerArray(seconds, undated),
        nanoseconds=pd.arrays.IntegerArray(microseconds * 1000, undated),
    )
