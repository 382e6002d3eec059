"""The main flows. Their parameters are stored in the clear, so logins come from the environment."""

import logging
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar, cast
from uuid import UUID

from prefect import Flow, flow
from prefect.artifacts import create_progress_artifact, update_progress_artifact
from prefect.runtime import flow_run

from vouchrank.actions.networks import trusted_ids
from vouchrank.actions.summaries import LoadSummary, RankSummary, RunSummary, timed
from vouchrank.flows import run_reports, tasks
from vouchrank.flows.cluster import Cluster, dask_cluster
from vouchrank.flows.path_lists import for_the_record, unpacked
from vouchrank.flows.policy import plain_failures, unsearched
from vouchrank.flows.repeating import Said, noting, say_again
from vouchrank.graph.admin.forgetting import rankings_as_stored
from vouchrank.graph.stored.leaders import warn_of_leaders
from vouchrank.graph.stored.state import count_graph
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import WAIT_SECONDS, LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.stamps import stamp_files
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.solvers.convergence import require_convergence
from vouchrank.text import counted, listed, printable

if TYPE_CHECKING:
    from vouchrank.graph.publish.planning import RankPlan

log = logging.getLogger(__name__)

P = ParamSpec("P")
R = TypeVar("R")

GROUPS_AT_ONCE = 3
"""One group is solved while a second is written and a third is committed."""
READ, LOAD, RANK = ReadOptions(), LoadOptions(), RankOptions()


def vouchrank_flow(name: str, verb: str) -> Callable[[Callable[P, R]], Flow[P, R]]:
    """A flow whose runs are named for what they do, such as "load endorsements.csv"."""

    def run_name() -> str:
        given: dict[str, Any] = flow_run.get_parameters()
        names = [printable(PurePath(path).name or path) for path in given.get("paths", [])]
        more = f" and {len(names) - 2} more" if len(names) > 2 else ""
        return f"{verb} {', '.join(names[:2])}{more}".strip()[:200]

    def decorate(body: Callable[P, R]) -> Flow[P, R]:
        made = flow(name=name, flow_run_name=run_name, persist_result=False)(plain_failures(body))
        serialize = made.serialize_parameters
        vars(made)["serialize_parameters"] = lambda given: for_the_record(serialize(given))
        return made

    return decorate


@vouchrank_flow("load-and-rank", "load and rank")
def load_and_rank(
    paths: list[str],
    read: ReadOptions = READ,
    load: LoadOptions = LOAD,
    rank: RankOptions = RANK,
    wait: float = WAIT_SECONDS,
    dask: str | None = None,
) -> RunSummary:
    """Read the files afresh, load them, and rank every skill that they change.

    Args:
        paths: Files, folders or archives, as the machine that runs the flow sees them.
        read: How the files are read.
        load: Whether they add to the graph or replace it.
        rank: What to rank, and how.
        wait: Seconds to wait if another run is writing.
        dask: The address of a Dask scheduler whose workers are to rank.
    """
    trusted = trusted_ids(rank)
    with dask_cluster(dask) as cluster, tasks.writer_lease(wait) as writer:
        loaded = load_steps(writer, paths, read, load, rank.skill)
        return RunSummary(loaded, rank_steps(writer, rank, trusted, cluster))


@vouchrank_flow("load-files", "load")
def load_files(
    paths: list[str], read: ReadOptions = READ, load: LoadOptions = LOAD, wait: float = WAIT_SECONDS
) -> LoadSummary:
    """Validate the files, then write what differs from the graph."""
    with tasks.writer_lease(wait) as writer:
        return load_steps(writer, paths, read, load)


@vouchrank_flow("rank-skills", "rank skills")
def rank_skills(
    rank: RankOptions = RANK, wait: float = WAIT_SECONDS, dask: str | None = None
) -> RankSummary:
    """Rank every skill whose endorsements, implications or options changed."""
    trusted = trusted_ids(rank)
    with dask_cluster(dask) as cluster, tasks.writer_lease(wait) as writer:
        return rank_steps(writer, rank, trusted, cluster)


@vouchrank_flow("rank-as-before", "rank as before")
def rank_as_before(wait: float = WAIT_SECONDS) -> list[RankSummary]:
    """Bring the ranked skills up to date, each with the options that it was last ranked with."""
    with tasks.writer_lease(wait) as writer:
        stored = rankings_as_stored(writer.database)
        return [rank_steps(writer, options, trusted) for options, trusted in stored]


def load_steps(
    writer: Writer,
    paths: list[str],
    read: ReadOptions,
    load: LoadOptions,
    wanted_skills: Sequence[str] = (),
) -> LoadSummary:
    paths = unpacked(paths)
    inputs = stamp_files(paths, read), load, wanted_skills
    if done := writer.receipts.find("files", *inputs):
        log.info("The files have not changed since the last load, so they are not read again.")
        say_again(done["said"])
        summary = LoadSummary.from_receipt(done["summary"], count_graph(writer.database))
    else:
        summary, said = _load_afresh(writer, paths, read, load, wanted_skills)
        done = {"said": said, "summary": summary.for_receipt()}
    if inputs[0]:
        writer.receipts.keep("files", *inputs, outcome=done)
    run_reports.report_load(summary)
    return summary


def _load_afresh(
    writer: Writer, paths: list[str], read: ReadOptions, load: LoadOptions, skills: Sequence[str]
) -> tuple[LoadSummary, Said]:
    seconds: dict[str, float] = {}
    said: Said = []
    with timed(seconds, "read"):
        network = tasks.read_files(writer, unsearched(paths), read, skills, True)
    with noting(said):
        for line in network.describe():
            log.info("%s", line)
        for warning in network.warnings:
            log.warning("%s", warning)
    with timed(seconds, "write"), noting(said, "vouchrank.graph.load"):
        changes = tasks.write_network(writer, unsearched(network), load)
    counts = count_graph(writer.database)
    return LoadSummary(network.reports, network.warnings, changes, counts, seconds), said


def rank_steps(
    writer: Writer,
    options: RankOptions,
    trusted: Sequence[str] | None,
    cluster: Cluster | None = None,
) -> RankSummary:
    inputs = replace(options, full=False), trusted
    if options.full or not (done := writer.receipts.find("rank", *inputs)):
        summary, done = _rank_afresh(writer, options, trusted, cluster)
    else:
        summary = RankSummary(unchanged=len(done["skills"]), settings=done["settings"])
        say_again(done["said"])
        warn_of_leaders(writer.database, RankOptions.from_stored(done["settings"]), done["skills"])
        run_reports.report_ranking(summary)
    writer.receipts.keep("rank", *inputs, outcome=done)
    return summary


def _rank_afresh(
    writer: Writer, options: RankOptions, trusted: Sequence[str] | None, cluster: Cluster | None
) -> tuple[RankSummary, dict[str, Any]]:
    """Also gives what a later run with nothing to do has to say."""
    summary = RankSummary()
    said: Said = []
    with timed(summary.seconds, "extract"), noting(said):
        plan = tasks.plan_ranking(writer, options, unsearched(trusted), cluster is None)
        prepared = plan.brief.prepared
        for note in prepared.notes:
            log.info("%s", note)
    _rank_groups(writer, plan, cluster, summary)
    with timed(summary.seconds, "finish"):
        tasks.finish(writer, plan)
    summary.unchanged, summary.settings = len(plan.unchanged), prepared.options.settings()
    run_reports.report_ranking(summary)
    require_convergence(summary.unconverged, prepared.options)
    skills = [*plan.unchanged, *(result.skill for result in summary.skills)]
    return summary, {"skills": skills, "settings": summary.settings, "said": said}


def _rank_groups(
    writer: Writer, plan: "RankPlan", cluster: Cluster | None, summary: RankSummary
) -> None:
    """Only a few groups are under way at a time, so that after a failure no more begin."""
    if not (total := len(plan.changed)):
        return
    description = f"Ranking {counted(total, 'skill')}"
    progress = cast(UUID, create_progress_artifact(0.0, description=description))
    at_once = cluster.threads() + 1 if cluster else GROUPS_AT_ONCE
    # In a Neo4j cluster, a replica may lag: workers must see our writes, and we theirs.
    bookmarks = writer.database.catch_up() if cluster else []
    running: deque[Callable[[], RankSummary]] = deque()
    for number, group in enumerate(plan.groups, 1):
        label = listed([plan.brief.skills[target] for target in group], most=2)
        if cluster:
            running.append(cluster.submit(writer.token, plan.brief, group, label, bookmarks))
        else:
            running.append(tasks.rank_group.submit(writer, plan.material, group, label).result)
        while len(running) >= (at_once if number < len(plan.groups) else 1):
            summary.add(running.popleft()())
            update_progress_artifact(progress, 100 * len(summary.skills) / total)
            if len(plan.groups) > 1:
                log.info("%s of %s skills done.", f"{len(summary.skills):,}", f"{total:,}")
    if cluster:
        writer.database.catch_up()
