"""The steps of the flows. Each is safe to run again after a failure.

Those that rank import SciPy when they begin, which spares a run with nothing to do.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from prefect.runtime import flow_run

from vouchrank.actions.load import load
from vouchrank.actions.rank import rank_and_publish
from vouchrank.actions.summaries import RankSummary
from vouchrank.flows.offline_import import import_if_empty
from vouchrank.flows.policy import step
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.loading import Changes
from vouchrank.graph.stored.extraction import stored_skills
from vouchrank.graph.writing.lease import Writer, holding, take_lease
from vouchrank.load_options import LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network
from vouchrank.names import match_skills
from vouchrank.network import Network
from vouchrank.ranking.data.arrays import Ints
from vouchrank.ranking.options import RankOptions
from vouchrank.services.local import Services

if TYPE_CHECKING:
    from vouchrank.graph.publish.planning import RankPlan
    from vouchrank.graph.publish.subgraphs import Subgraphs

log = logging.getLogger(__name__)


@contextmanager
def writer_lease(wait: float) -> Iterator[Writer]:
    """The graph that the environment names, with no other run writing to it."""
    with (
        Database(Services().neo4j_login()) as database,
        holding(wait_for_lease(database, wait)) as writer,
    ):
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
    known = list(stored_skills(writer.database))
    network = read_network(paths, options, known, spill=spill)
    match_skills(wanted_skills, [*known, *network.skills])
    return network


@step("write the network to Neo4j")
def write_network(writer: Writer, network: Network, options: LoadOptions) -> Changes:
    return load(writer, network, options, import_if_empty)


@step("extract subgraphs and implications")
def plan_ranking(
    writer: Writer, options: RankOptions, trusted: Sequence[str] | None, here: bool
) -> "RankPlan":
    from vouchrank.graph.publish.planning import RankPlan
    from vouchrank.graph.publish.publishing import name_scores

    plan = RankPlan(writer.database, options, trusted)
    name_scores(writer, plan)
    if here and len(plan.groups) > 1:
        plan.material.read_stored(writer.database, plan.changed)
    return plan


@step("rank a group of skills", run_name="rank {label}")
def rank_group(writer: Writer, material: "Subgraphs", group: Ints, label: str) -> RankSummary:
    return rank_and_publish(writer, material, group)


@step("remove stale scores and record the settings")
def finish(writer: Writer, plan: "RankPlan") -> None:
    from vouchrank.graph.publish.publishing import finish_ranking

    finish_ranking(writer, plan)
