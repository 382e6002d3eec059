"""Functions that a release defined and that nothing in vouchrank calls any more."""

import hashlib
import logging
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING

import pandas as pd
import pyarrow as pa

from vouchrank.actions.load import load_paths
from vouchrank.actions.rank import rank_graph
from vouchrank.actions.summaries import LoadSummary, RankSummary
from vouchrank.graph.ask.filters import Where, read_filter
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.differences import Difference
from vouchrank.graph.load.listing import renew_leaders
from vouchrank.graph.load.stored_rows import implication_rows
from vouchrank.graph.load.writing import Changes, write_rows
from vouchrank.graph.stored.kinds import IMPLICATIONS
from vouchrank.graph.writing.batches import Batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.network import Network
from vouchrank.ranking.options import RankOptions
from vouchrank.spilled_arcs import LONG_KINDS, SpilledArcs

if TYPE_CHECKING:
    from vouchrank.flows.cluster import Cluster

log = logging.getLogger(__name__)


def load_steps(
    writer: Writer,
    paths: list[str],
    read: ReadOptions,
    load: LoadOptions,
    wanted_skills: Sequence[str] = (),
) -> LoadSummary:
    from vouchrank.flows.path_lists import unpacked
    from vouchrank.flows.tasks import LoadTasks

    return load_paths(writer, unpacked(paths), read, load, wanted_skills, LoadTasks())


def rank_steps(
    writer: Writer,
    options: RankOptions,
    trusted: Sequence[str] | None,
    cluster: "Cluster | None" = None,
) -> RankSummary:
    from vouchrank.flows.tasks import RankTasks

    return rank_graph(writer, options, trusted, RankTasks(cluster))


def keep_receipt(writer: Writer, digest: str, options: LoadOptions, changes: Changes) -> None:
    """Rows have no receipt of their own. That of the files no longer holds."""
    writer.receipts.drop(f"load {options.origin}")


def stored_implications(batch: Batches, names: Mapping[str, str]) -> pd.DataFrame:
    return implication_rows(batch.run("extract/implications"), names)


def write_implications(batch: Batches, difference: Difference) -> None:
    write_rows(batch, IMPLICATIONS, difference, {})


def table_digest(rows: pd.DataFrame) -> str:
    found = hashlib.sha256()
    for batch in pa.Table.from_pandas(rows, preserve_index=False).to_batches():
        found.update(batch.serialize())
    return found.hexdigest()


def arcs_digest(arcs: SpilledArcs) -> str:
    shares = (share for kind in LONG_KINDS for share in arcs.shares(kind, arcs.members))
    parts = [table_digest(rows) for share in shares for rows in share.values()]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def network_digest(network: Network) -> str:
    values = [getattr(network, each.name) for each in fields(network)]
    parts = [table_digest(each) for each in values if isinstance(each, pd.DataFrame)]
    spilled = network.spilled and arcs_digest(network.spilled)
    more = sorted(network.kinds), network.path_rules, spilled
    return hashlib.sha256(repr((parts, more)).encode()).hexdigest()


def relist(
    batch: Batches, database: Database, members: Collection[str], hidden: Collection[str]
) -> None:
    """Who is ``hidden`` is now read from the open transaction."""
    renew_leaders(batch, database, members)


def value_nodes(database: Database, where: Where) -> list[int]:
    return [node for some in read_filter(database, where).wanted for node in some]
