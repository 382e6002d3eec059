"""The flow behind `evaluate`. It only reads, so it takes no lease."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, cast

import pandas as pd
from prefect.utilities.annotations import quote

from vouchrank.actions.networks import from_graph, network_at, trusted_ids
from vouchrank.evaluation.experiments import run_experiment
from vouchrank.evaluation.options import EvaluateOptions
from vouchrank.flows.pipeline import RANK, READ
from vouchrank.flows.policy import step, vouchrank_flow
from vouchrank.flows.run_reports import publish
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.side_tables import read_truth
from vouchrank.ranking.data.numbered import NumberedNetwork
from vouchrank.ranking.options import RankOptions
from vouchrank.render import markdown
from vouchrank.render.report import Report

log, BARS = logging.getLogger(__name__), markdown.BARS  # Released names.
COMPARE = EvaluateOptions()


@vouchrank_flow("evaluate-ranking", "evaluate")
def evaluate_ranking(
    paths: tuple[str, ...] = (),
    what: EvaluateOptions = COMPARE,
    read: ReadOptions = READ,
    rank: RankOptions = RANK,
) -> Report:
    """Run an experiment, and show its report as an artifact.

    Args:
        paths: Files, folders or archives. With none, the loaded graph is read.
        what: Which experiment to run.
        read: How the files are read.
        rank: The ranking to evaluate.
    """
    trusted = trusted_ids(rank)
    truths = [read_truth(path, read) for path in what.truth]
    networks = {
        name: read_files(own, read) if own else read_graph(rank.contacts_only)
        for name, own in what.networks(paths, rank, read.skip_bad_rows).items()
    }
    report = experiment(what, cast(Any, quote(networks)), rank, trusted, cast(Any, quote(truths)))
    publish("evaluation-report", report.title, markdown.report_sections(report))
    return report


@step("read and validate the files")
def read_files(paths: Sequence[str], read: ReadOptions) -> NumberedNetwork:
    return network_at(paths, read)


@step("extract subgraphs and implications")
def read_graph(contacts: bool) -> NumberedNetwork:
    return from_graph(contacts)


@step("run the experiment")
def experiment(
    what: EvaluateOptions,
    networks: Mapping[str, NumberedNetwork],
    rank: RankOptions,
    trusted: Sequence[str] | None,
    truths: Sequence[pd.DataFrame] = (),
) -> Report:
    return run_experiment(what, networks, rank, trusted, truths)
