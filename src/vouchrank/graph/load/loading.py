"""A validated network into the graph. Only the differences are written, so twice equals once."""

import dataclasses
import logging

import pandas as pd

from vouchrank.details import HERE, NO_DAY
from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.checksums import load_checksum
from vouchrank.graph.freshness.version import new_revision
from vouchrank.graph.load.decided import with_merged_members, with_merged_skills
from vouchrank.graph.load.identifying import (
    Known,
    absorbed_by_staff,
    alias_changes,
    handed_over,
    with_known_ids,
)
from vouchrank.graph.load.leavers import Rules, read_rules, refuse_exodus, settle_leavers
from vouchrank.graph.load.merge_plan import MergePlan
from vouchrank.graph.load.plan import LoadPlan
from vouchrank.graph.load.requests import following_the_hidden, without_forgotten
from vouchrank.graph.load.writing import Changes as Changes
from vouchrank.graph.load.writing import write_plan
from vouchrank.graph.stored.aliases import digests_of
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
    refuse_exodus(plan.database, plan.network, options, plan.absorbed)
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
    return plan_for(database, network, LoadOptions(replace=replace, origin=origin))[0]


def plan_for(database: Database, network: Network, options: LoadOptions) -> tuple[LoadPlan, Rules]:
    """For the network as aliases and decisions have it. Also gives the origin's new rules."""
    stored = read_rules(database.read("origins/rules")).get(options.origin, Rules())
    rules = stored.after(network, options)
    forgotten, merges = Requests.read(database, "forget"), Merges.read(database, "member")
    known = Known.read(database, network)
    network = with_known_ids(known, merges, network, options.replace)
    network, requests = without_forgotten(forgotten, network)
    network = with_merged_members(network, merges)
    if (skills := Merges.read(database, "skill")).decisions:
        network = with_merged_skills(network, skills, stored_skills(database))
    if rules.others_left:
        network = _with_staff_here(network)
    plan = LoadPlan(database, network, options.replace, options.origin, options.others_left)
    plan.absorbed = absorbed_by_staff(database, known, network)
    plan.aliases = alias_changes(known, network)
    plan.requests = [*requests, *following_the_hidden(database, network)]
    return plan, rules


def _with_staff_here(network: Network) -> Network:
    details, staff = network.details, network.staff
    stated = details["member"][details["column"].isin([HERE, "left"])]
    here = staff[~staff["member"].isin(stated)].assign(column=HERE, value=NO_DAY)
    return dataclasses.replace(network, details=pd.concat([details, here], ignore_index=True))


def load_network(
    writer: Writer,
    network: Network,
    *,
    replace: bool,
    accept_unfinished: bool = False,
    max_removed: str | int | None = None,
    origin: str = DEFAULT_ORIGIN,
) -> Changes:
    options = LoadOptions(
        replace=replace, accept_unfinished=accept_unfinished, max_removed=max_removed, origin=origin
    )
    return write_network(writer, network, options)


def write_network(writer: Writer, network: Network, options: LoadOptions) -> Changes:
    """A load too large for one transaction is on record as unfinished until its last commit."""
    database, origin = writer.database, options.origin
    plan, rules = plan_for(database, network, options)
    refuse_losses(plan, options)
    if plan.absorbed:
        _absorb(writer, plan)
        plan, rules = plan_for(database, network, options)
    state = read_state(database)
    this = UnfinishedLoad(
        places=list(dict.fromkeys(it.place for it in network.reports if it.place))[:20],
        kinds=sorted(network.kinds),
        replace=options.replace,
        digest=load_checksum(network),
        started=now(),
        origin=origin,
    )
    others = [load for load in state.unfinished if not this.makes_good(load)]
    with batches(writer) as batch:
        unfinished = [load.encode() for load in (*others, this)]
        first: dict[str, object] = {"unfinished": unfinished}
        if rules.others_left or rules.inactive_after or "left" in network.detail_columns:
            first["leavers"] = True
        batch.run("state/update", changes=first)
        batch.run("origins/record", origin=origin)
        batch.run("origins/set_rules", origin=origin, rules=rules.stored())
        changes = write_plan(batch, plan)
        everyone = options.replace or options.others_left or options.inactive_after is not None
        settle_leavers(batch, database, plan.ids, everyone)
        remaining = [] if options.accept_unfinished else unfinished[:-1]
        final: dict[str, object] = {"unfinished": remaining or None}
        if state.unfinished:
            final["revision"] = new_revision()
        batch.run("state/update", changes=final)
    return changes


def complete_import(writer: Writer, network: Network, options: LoadOptions) -> None:
    """Add what the offline importer leaves out: details, aliases, work logs and leavers' rules."""
    rules = Rules().after(network, options)
    with batches(writer) as batch:
        batch.run("origins/record", origin=options.origin)
        batch.run("origins/set_rules", origin=options.origin, rules=rules.stored())
    more = network.details, network.member_aliases, network.work
    if any(map(len, more)) or rules != Rules(newest=rules.newest):
        names = "members", "staff", "details", "detail_columns", "member_aliases", "work", "reports"
        people = Network(**{name: getattr(network, name) for name in names})
        write_network(writer, people, dataclasses.replace(options, replace=False))


def _absorb(writer: Writer, load: LoadPlan) -> None:
    """As if the table of members had been loaded first. It takes no decision, unlike a merge."""
    database, into = writer.database, load.absorbed
    plan = MergePlan(database, "member", into)
    plan.aliases = handed_over(database, into)
    hiding = Requests.read(database, "hide")
    for digest, old in hiding.among(into).items():
        if "byAlias" not in hiding.decisions[digest]:
            plan.requests += hiding.record([into[old], old], digests_of(database, [old]))
    with batches(writer, atomic=True) as batch:
        write_plan(batch, plan)
    log.info(
        "Joined %s to those whom the table of members gives their names or addresses.",
        counted(len(into), "member"),
    )


def no_changes(changes: Changes) -> Changes:
    return {kind: dict.fromkeys(counts, 0) for kind, counts in changes.items()}
