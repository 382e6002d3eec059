"""The steps of the flows. Each is safe to run again after a failure."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, cast
from uuid import UUID

from prefect.artifacts import create_progress_artifact, update_progress_artifact
from prefect.runtime import flow_run

from vouchrank.actions.inputs import Origin
from vouchrank.actions.load import LoadSteps, load, read_paths
from vouchrank.actions.rank import RankSteps, make_plan, rank_and_publish
from vouchrank.actions.summaries import LoadSummary, RankSummary
from vouchrank.actions.unload import remove_rows
from vouchrank.flows import run_reports
from vouchrank.flows.cluster import Cluster
from vouchrank.flows.offline_import import import_if_empty
from vouchrank.flows.policy import step, unsearched
from vouchrank.graph.admin.inbox import apply_inbox
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.loading import Changes
from vouchrank.graph.writing.lease import Writer, holding, take_lease
from vouchrank.load_options import LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.network import Network
from vouchrank.ranking.data.arrays import Ints
from vouchrank.ranking.options import RankOptions
from vouchrank.services.local import Services
from vouchrank.text import counted, listed

if TYPE_CHECKING:
    from vouchrank.graph.publish.planning import RankPlan
    from vouchrank.graph.publish.subgraphs import Subgraphs

log = logging.getLogger(__name__)

GROUPS_AT_ONCE = 3
"""One group is solved while a second is written and a third is committed."""


@contextmanager
def writer_lease(wait: float) -> Iterator[Writer]:
    """The graph that the environment names, with no other run writing to it."""
    with (
        Database(Services().neo4j_login()) as database,
        holding(wait_for_lease(database, wait)) as writer,
    ):
        apply_inbox(writer)
        yield writer


@step("take the writer lease")
def wait_for_lease(database: Database, wait: float) -> Writer:
    return take_lease(database, f'"{flow_run.get_name()}"', wait)


@step("read and validate the files")
def read_files(
    writer: Writer,
    paths: Sequence[str],
    options: ReadOptions,
    wanted_skills: Sequence[str],
    spill: bool = False,
) -> Network:
    return read_paths(writer, paths, options, wanted_skills, spill)


@step("read and validate the saved inputs")
def read_inputs(writer: Writer, origins: Sequence[Origin], skills: Sequence[str]) -> list[Network]:
    return LoadSteps().read_saved(writer, origins, skills)


@step("write the network to Neo4j")
def write_network(writer: Writer, network: Network, options: LoadOptions) -> Changes:
    return load(writer, network, options, partial(import_if_empty, origin=options.origin))


@step("remove the origin's rows")
def remove_origin(writer: Writer, origin: str) -> Changes:
    return remove_rows(writer, origin)


@step("extract subgraphs and implications")
def plan_ranking(
    writer: Writer, options: RankOptions, trusted: Sequence[str] | None, here: bool
) -> "RankPlan":
    return make_plan(writer, options, trusted, here)


@step("rank a group of skills", run_name="rank {label}")
def rank_group(writer: Writer, material: "Subgraphs", group: Ints, label: str) -> RankSummary:
    return rank_and_publish(writer, material, group)


@step("remove stale scores and record the settings")
def finish(writer: Writer, plan: "RankPlan") -> None:
    RankSteps().finish(writer, plan)


class LoadTasks(LoadSteps):
    def read(
        self, writer: Writer, paths: Sequence[str], options: ReadOptions, skills: Sequence[str]
    ) -> Network:
        return read_files(writer, unsearched(paths), options, skills, True)

    def read_saved(
        self, writer: Writer, origins: Sequence[Origin], skills: Sequence[str]
    ) -> list[Network]:
        return read_inputs(writer, unsearched(origins), skills)

    def write(self, writer: Writer, network: Network, options: LoadOptions) -> Changes:
        return write_network(writer, unsearched(network), options)

    def report(self, summary: LoadSummary) -> None:
        super().report(summary)
        run_reports.report_load(summary)


class RankTasks(RankSteps):
    """With a ``cluster``, its workers rank the groups."""

    def __init__(self, cluster: Cluster | None = None) -> None:
        self._cluster = cluster

    def plan(
        self, writer: Writer, options: RankOptions, trusted: Sequence[str] | None
    ) -> "RankPlan":
        return plan_ranking(writer, options, unsearched(trusted), self._cluster is None)

    def rank_groups(self, writer: Writer, plan: "RankPlan") -> Iterator[RankSummary]:
        """Only a few groups are under way at a time, so that after a failure no more begin."""
        if not (total := len(plan.changed)):
            return
        cluster, done = self._cluster, 0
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
                running.append(rank_group.submit(writer, plan.material, group, label).result)
            while len(running) >= (at_once if number < len(plan.groups) else 1):
                yield (summary := running.popleft()())
                done += len(summary.skills)
                update_progress_artifact(progress, 100 * done / total)
        if cluster:
            writer.database.catch_up()

    def finish(self, writer: Writer, plan: "RankPlan") -> None:
        finish(writer, plan)

    def report(self, summary: RankSummary) -> None:
        super().report(summary)
        run_reports.report_ranking(summary)
