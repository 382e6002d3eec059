"""Where an operation finds its network: in files, or else in the graph."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from vouchrank.actions.inputs import Origin
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.extraction import extract
from vouchrank.graph.stored.state import count_graph, read_state
from vouchrank.loaders.inputs import read_inputs
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_member_ids, read_network
from vouchrank.network import Network
from vouchrank.ranking.data.numbered import NumberedNetwork, number_network
from vouchrank.ranking.options import RankOptions
from vouchrank.services.local import Services
from vouchrank.settings import Neo4jLogin

log = logging.getLogger(__name__)

MOST_BYTES_READ_TWICE = 2**26


def from_files(
    paths: Sequence[str], read: ReadOptions, known: Sequence[str] = (), spill: bool = False
) -> Network:
    network = read_network(paths, read, known, spill=spill)
    for warning in network.warnings:
        log.warning("%s", warning)
    return network


def from_graph(contacts: bool = False, login: Neo4jLogin | None = None) -> NumberedNetwork:
    with Database(login or Services().neo4j_login()) as database:
        read_state(database).require_whole()
        return extract(database, contacts=contacts, dates=True, repeats=True).network


def graph_is_empty() -> bool:
    with Database(Services().neo4j_login()) as database:
        return not count_graph(database)["members"]


def network_at(paths: Sequence[str], read: ReadOptions, contacts: bool = False) -> NumberedNetwork:
    return number_network(from_files(paths, read)) if paths else from_graph(contacts)


def trusted_ids(options: RankOptions) -> list[str] | None:
    return None if options.trusted is None else read_member_ids(options.trusted)


def validate_before_starting(
    paths: Sequence[str], read: ReadOptions, origins: Sequence[Origin] = ()
) -> None:
    """A typing error should not have to wait for a download. A pipe can be read only once."""
    paths = [file for it in origins for each in it.inputs for file in each.files()] or paths
    pipes = any(
        name == "-" or (path.exists() and not (path.is_file() or path.is_dir()))
        for name, path in ((name, Path(name)) for name in paths)
    )
    if not pipes and not Services().are_up() and not _are_large(paths):
        if origins:
            inputs = [[replace(i, read=_no_commits(i.read)) for i in it.inputs] for it in origins]
            read_inputs(inputs, spill=True)
        else:
            read_network(paths, _no_commits(read), spill=True)


def _no_commits(read: ReadOptions) -> ReadOptions:
    """A repository's commits have no typing errors, and take long to read."""
    return replace(read, git_since=read.git_until or "9999-12-31")


def _are_large(paths: Sequence[str]) -> bool:
    """Then a second reading would take longer than the servers' start."""
    places = list(map(Path, paths))
    files = (it for place in places for some in ([place], place.rglob("*")) for it in some)
    sizes = accumulate(file.stat().st_size for file in files if file.is_file())
    try:
        return all(map(Path.exists, places)) and any(it > MOST_BYTES_READ_TWICE for it in sizes)
    except OSError:  # Reading names the file and the cure.
        return False
