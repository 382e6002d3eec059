"""A validated network into the graph. Only the differences are written, so twice equals once."""

import logging

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.checksums import load_checksum
from vouchrank.graph.freshness.version import new_revision
from vouchrank.graph.load.decided import with_merged_members, with_merged_skills, without_members
from vouchrank.graph.load.plan import LoadPlan
from vouchrank.graph.load.writing import Changes as Changes
from vouchrank.graph.load.writing import write_plan
from vouchrank.graph.stored.decisions import Merges, Requests
from vouchrank.graph.stored.state import UnfinishedLoad, read_state, stored_skills
from vouchrank.graph.writing.batches import batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import DEFAULT_ORIGIN, LoadOptions
from vouchrank.network import Network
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


def plan_load(
    database: Database, network: Network, *, replace: bool, origin: str = DEFAULT_ORIGIN
) -> LoadPlan:
    return LoadPlan(database, _as_decided(database, network), replace, origin)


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
    origin: str = DEFAULT_ORIGIN,
) -> Changes:
    """A load too large for one transaction is on record as unfinished until its last commit."""
    plan = plan_load(writer.database, network, replace=replace, origin=origin)
    refuse_losses(plan, LoadOptions(max_removed=max_removed))
    state = read_state(writer.database)
    this = UnfinishedLoad(
        places=list(dict.fromkeys(it.place for it in network.reports if it.place))[:20],
        kinds=sorted(network.kinds),
        replace=replace,
        digest=load_checksum(network),
        started=now(),
        origin=origin,
    )
    others = [load for load in state.unfinished if not this.makes_good(load)]
    with batches(writer) as batch:
        unfinished = [load.encode() for load in (*others, this)]
        batch.run("state/update", changes={"unfinished": unfinished})
        batch.run("origins/record", origin=origin)
        changes = write_plan(batch, plan)
        remaining = [] if accept_unfinished else unfinished[:-1]
        final: dict[str, object] = {"unfinished": remaining or None}
        if state.unfinished:
            final["revision"] = new_revision()
        batch.run("state/update", changes=final)
    return changes


def no_changes(changes: Changes) -> Changes:
    return {kind: dict.fromkeys(counts, 0) for kind, counts in changes.items()}
