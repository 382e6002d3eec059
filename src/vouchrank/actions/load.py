"""Files into the graph, with the guards of `load`."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import pandas as pd

from vouchrank.actions.inputs import (
    Origin,
    read_origins,
    report_uncovered,
    saved_origins,
    settings_among,
)
from vouchrank.actions.people import writing
from vouchrank.actions.summaries import LoadSummary, timed
from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.receipts import Said, noting, say_again
from vouchrank.graph.load.aliases import write_aliases
from vouchrank.graph.load.decided import with_renamed_members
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

    def read_saved(
        self, writer: Writer, origins: Sequence[Origin], skills: Sequence[str]
    ) -> list[Network]:
        return _read_saved(writer.database, origins, skills)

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
    flags: Collection[str] = (),
) -> LoadSummary:
    """Files that were their origin's last load are not read again, if nothing has changed since.

    A vouchrank.toml stands for its inputs, whose own options give way to those among ``flags``.
    All of them are read and checked before the first is written.
    """
    steps, origins = steps or LoadSteps(), _saved_origins(paths, read, options, flags)
    loads = [origin.load for origin in origins] or [options]
    stamps = [each.stamp() for it in origins for each in it.inputs] or [stamp_files(paths, read)]
    inputs, names = (stamps, loads, wanted_skills), [f"load {it.origin}" for it in loads]
    receipts = [writer.receipts.find(name, *inputs) for name in names]
    if all(receipts):
        done = receipts[0]
        log.info("The files have not changed since the last load, so they are not read again.")
        say_again(done["said"])
        for each in loads:
            record_origin(writer, each.origin)
        summary = LoadSummary.from_receipt(done["summary"], count_graph(writer.database))
    else:
        seconds: dict[str, float] = {}
        said: Said = []
        with timed(seconds, "read"):
            if origins:
                networks = steps.read_saved(writer, origins, wanted_skills)
            else:
                networks = [steps.read(writer, paths, read, wanted_skills)]
        with noting(said):
            for line in (line for network in networks for line in network.describe()):
                log.info("%s", line)
            for warning in networks[0].warnings:
                log.warning("%s", warning)
        with timed(seconds, "write"), noting(said, "vouchrank.graph.load"):
            # A lone origin is checked as it is written.
            if loads[1:] and (refusal := _foreseen(writer.database, networks, loads)[1]):
                raise InputError(refusal)
            changes = [steps.write(writer, *it) for it in zip(networks, loads, strict=True)]
        reports = tuple(report for network in networks for report in network.reports)
        counts = count_graph(writer.database)
        summary = LoadSummary(reports, networks[0].warnings, _summed(changes), counts, seconds)
        done = {"said": said, "summary": summary.for_receipt()}
    for name in names if all(stamps) else ():
        writer.receipts.keep(name, *inputs, outcome=done)
    steps.report(summary)
    return summary


def _saved_origins(
    paths: Sequence[str], read: ReadOptions, options: LoadOptions, flags: Collection[str]
) -> list[Origin]:
    if not (file := settings_among(paths)):
        return []
    report_uncovered(file, read)
    return saved_origins(file, read, options, flags)


def _read_saved(
    database: Database, origins: Sequence[Origin], wanted_skills: Sequence[str] = ()
) -> list[Network]:
    known = list(stored_skills(database))
    first, *others = networks = read_origins(origins, known, spill=True)
    match_skills(wanted_skills, [*known, *(skill for it in networks for skill in it.skills)])
    for network in networks:
        discreet = with_discreet_warnings(database, replace(network, warnings=first.warnings))
        first = replace(first, warnings=discreet.warnings)
    return [first, *others]


def _foreseen(
    database: Database, networks: Sequence[Network], loads: Sequence[LoadOptions]
) -> tuple[Changes, str | None]:
    """What loading each would change, and why a guard would refuse."""
    changes, refusals = [], []
    present_ids: dict[str, str] = {}
    for network, options in zip(networks, loads, strict=True):
        # Those whom an earlier staff list is about to rename still have their old ids in the graph.
        plan, _ = plan_for(database, with_renamed_members(network, present_ids), options)
        present_ids |= {into: old for old, into in plan.absorbed.items()}
        changes.append(plan.foreseen())
        try:
            _refuse_empty(network, options)
            refuse_losses(plan, options)
        except InputError as error:
            refusals.append(f"Origin {options.origin}: " * (len(loads) > 1) + str(error))
    return _summed(changes), "\n".join(refusals) or None


def _summed(changes: Sequence[Changes]) -> Changes:
    total: dict[str, Counter[str]] = defaultdict(Counter)
    for kind, counts in (pair for each in changes for pair in each.items()):
        total[kind].update(counts)
    return {kind: dict(counts) for kind, counts in total.items()}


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
    paths: Sequence[str],
    read: ReadOptions,
    options: LoadOptions,
    login: Neo4jLogin | None = None,
    flags: Collection[str] = (),
) -> pd.DataFrame:
    """The rows that ``load_here`` would return. ``attrs["refusal"]`` says why it would not."""
    origins = _saved_origins(paths, read, options, flags)
    with Database(login or Services().neo4j_login()) as database:
        read_state(database)
        if origins:
            networks = _read_saved(database, origins)
        else:
            network = read_network(paths, read, list(stored_skills(database)), spill=True)
            networks = [with_discreet_warnings(database, network)]
        for warning in networks[0].warnings:
            log.warning("%s", warning)
        changes, refusal = _foreseen(database, networks, [it.load for it in origins] or [options])
    rows = change_rows(changes)
    rows.attrs["refusal"] = refusal
    return rows


def _refuse_empty(network: Network, options: LoadOptions) -> None:
    if options.replace and not options.force:
        refuse_empty_replacement(network)


def change_rows(changes: Changes) -> pd.DataFrame:
    return pd.DataFrame([{"kind": kind, **counts} for kind, counts in changes.items()])
