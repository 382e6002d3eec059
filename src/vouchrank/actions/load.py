"""Files into the graph, with the guards of `load`."""

import logging
from collections.abc import Callable, Sequence

import pandas as pd

from vouchrank.actions.people import writing
from vouchrank.actions.summaries import LoadSummary, timed
from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.receipts import Said, noting, say_again
from vouchrank.graph.load.aliases import write_aliases
from vouchrank.graph.load.loading import (
    Changes,
    complete_import,
    plan_for,
    refuse_empty_replacement,
    refuse_losses,
    write_network,
)
from vouchrank.graph.load.origins import record_origin
from vouchrank.graph.load.path_rules import write_path_rules
from vouchrank.graph.load.requests import with_discreet_warnings
from vouchrank.graph.stored.state import count_graph, read_state, stored_skills
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network
from vouchrank.loaders.stamps import stamp_files
from vouchrank.names import match_skills
from vouchrank.network import Network
from vouchrank.services.local import Services
from vouchrank.settings import Neo4jLogin

log = logging.getLogger(__name__)

Importer = Callable[[Writer, Network], Changes | None]
"""A faster way to load, which gives None where it cannot be used."""


class LoadSteps:
    """The steps of a load, as plain calls. The flows make a task of each."""

    def read(
        self, writer: Writer, paths: Sequence[str], options: ReadOptions, skills: Sequence[str]
    ) -> Network:
        return read_paths(writer, paths, options, skills)

    def write(self, writer: Writer, network: Network, options: LoadOptions) -> Changes:
        return load(writer, network, options, lambda *_: None)

    def report(self, summary: LoadSummary) -> None:
        log.info("Loaded: %s.", summary.describe())


def load_paths(
    writer: Writer,
    paths: Sequence[str],
    read: ReadOptions,
    options: LoadOptions,
    wanted_skills: Sequence[str] = (),
    steps: LoadSteps | None = None,
) -> LoadSummary:
    """Files that were the origin's last load are not read again, if nothing has changed since."""
    steps, step = steps or LoadSteps(), f"load {options.origin}"
    inputs = (stamp := stamp_files(paths, read)), options, wanted_skills
    if done := writer.receipts.find(step, *inputs):
        log.info("The files have not changed since the last load, so they are not read again.")
        say_again(done["said"])
        record_origin(writer, options.origin)
        summary = LoadSummary.from_receipt(done["summary"], count_graph(writer.database))
    else:
        seconds: dict[str, float] = {}
        said: Said = []
        with timed(seconds, "read"):
            network = steps.read(writer, paths, read, wanted_skills)
        with noting(said):
            for line in network.describe():
                log.info("%s", line)
            for warning in network.warnings:
                log.warning("%s", warning)
        with timed(seconds, "write"), noting(said, "vouchrank.graph.load"):
            changes = steps.write(writer, network, options)
        counts = count_graph(writer.database)
        summary = LoadSummary(network.reports, network.warnings, changes, counts, seconds)
        done = {"said": said, "summary": summary.for_receipt()}
    if stamp:
        writer.receipts.keep(step, *inputs, outcome=done)
    steps.report(summary)
    return summary


def read_paths(
    writer: Writer,
    paths: Sequence[str],
    options: ReadOptions,
    wanted_skills: Sequence[str],
    spill: bool = True,
) -> Network:
    """A skill that is to be ranked afterwards, and will not exist, stops it before any write."""
    known = list(stored_skills(writer.database))
    network = read_network(paths, options, known, spill=spill)
    match_skills(wanted_skills, [*known, *network.skills])
    return with_discreet_warnings(writer.database, network)


def load(writer: Writer, network: Network, options: LoadOptions, importer: Importer) -> Changes:
    _refuse_empty(network, options)
    writer.receipts.drop(f"load {options.origin}")
    if changes := importer(writer, network):
        complete_import(writer, network, options)
    else:
        changes = write_network(writer, network, options)
    write_aliases(writer, network, replace=options.replace, origin=options.origin)
    write_path_rules(writer, network, replace=options.replace, origin=options.origin)
    return changes


def load_here(
    paths: Sequence[str], read: ReadOptions, options: LoadOptions, wait: float, login: Neo4jLogin
) -> pd.DataFrame:
    """In this process, with no flow. Returns a row of counts for each kind."""
    with writing("a load", wait, login) as writer:
        return change_rows(load_paths(writer, paths, read, options).changes)


def dry_run(
    paths: Sequence[str], read: ReadOptions, options: LoadOptions, login: Neo4jLogin | None = None
) -> pd.DataFrame:
    """The rows that ``load_here`` would return. ``attrs["refusal"]`` says why it would not."""
    with Database(login or Services().neo4j_login()) as database:
        read_state(database)
        network = read_network(paths, read, list(stored_skills(database)), spill=True)
        for warning in with_discreet_warnings(database, network).warnings:
            log.warning("%s", warning)
        plan, _ = plan_for(database, network, options)
        rows = change_rows(plan.foreseen())
    try:
        _refuse_empty(network, options)
        refuse_losses(plan, options)
        rows.attrs["refusal"] = None
    except InputError as error:
        rows.attrs["refusal"] = str(error)
    return rows


def _refuse_empty(network: Network, options: LoadOptions) -> None:
    if options.replace and not options.force:
        refuse_empty_replacement(network)


def change_rows(changes: Changes) -> pd.DataFrame:
    return pd.DataFrame([{"kind": kind, **counts} for kind, counts in changes.items()])
