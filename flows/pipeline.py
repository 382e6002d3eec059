"""The main flows. Their parameters are stored in the clear, so logins come from the environment."""

from vouchrank.actions.load import load_paths
from vouchrank.actions.networks import trusted_ids
from vouchrank.actions.rank import rank_again, rank_graph
from vouchrank.actions.summaries import LoadSummary, RankSummary, RunSummary
from vouchrank.actions.unload import unload
from vouchrank.flows.cluster import dask_cluster
from vouchrank.flows.path_lists import unpacked
from vouchrank.flows.policy import vouchrank_flow
from vouchrank.flows.tasks import LoadTasks, RankTasks, remove_origin, writer_lease
from vouchrank.graph.load.loading import Changes
from vouchrank.graph.load.origins import find_origin
from vouchrank.load_options import WAIT_SECONDS, LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.ranking.options import RankOptions

READ, LOAD, RANK = ReadOptions(), LoadOptions(), RankOptions()


@vouchrank_flow("load-and-rank", "load and rank")
def load_and_rank(
    paths: list[str],
    read: ReadOptions = READ,
    load: LoadOptions = LOAD,
    rank: RankOptions = RANK,
    wait: float = WAIT_SECONDS,
    dask: str | None = None,
    flags: list[str] | None = None,
) -> RunSummary:
    """Read the files afresh, load them, and rank every skill that they change.

    Args:
        paths: Files, folders or archives, as the machine that runs the flow sees them. A
            vouchrank.toml alone stands for the inputs that it lists.
        read: How the files are read.
        load: Their origin, and whether they add to its rows or replace them.
        rank: What to rank, and how.
        wait: Seconds to wait if another run is writing.
        dask: The address of a Dask scheduler whose workers are to rank.
        flags: The options, such as max-removed, that win over an input's own in vouchrank.toml.
    """
    trusted = trusted_ids(rank)
    with dask_cluster(dask) as cluster, writer_lease(wait) as writer:
        loaded = load_paths(
            writer, unpacked(paths), read, load, rank.skill, LoadTasks(), flags or ()
        )
        return RunSummary(loaded, rank_graph(writer, rank, trusted, RankTasks(cluster)))


@vouchrank_flow("load-files", "load")
def load_files(
    paths: list[str],
    read: ReadOptions = READ,
    load: LoadOptions = LOAD,
    wait: float = WAIT_SECONDS,
    flags: list[str] | None = None,
) -> LoadSummary:
    """Validate the files, then write what differs from the graph."""
    with writer_lease(wait) as writer:
        return load_paths(writer, unpacked(paths), read, load, (), LoadTasks(), flags or ())


@vouchrank_flow("rank-skills", "rank skills")
def rank_skills(
    rank: RankOptions = RANK, wait: float = WAIT_SECONDS, dask: str | None = None
) -> RankSummary:
    """Rank every skill whose endorsements, implications or options changed."""
    trusted = trusted_ids(rank)
    with dask_cluster(dask) as cluster, writer_lease(wait) as writer:
        return rank_graph(writer, rank, trusted, RankTasks(cluster))


@vouchrank_flow("rank-as-before", "rank as before")
def rank_as_before(wait: float = WAIT_SECONDS) -> list[RankSummary]:
    """Bring the ranked skills up to date, each with the options that it was last ranked with."""
    with writer_lease(wait) as writer:
        return rank_again(writer, RankTasks())


@vouchrank_flow("unload-origin", "unload an origin")
def unload_origin(origin: str, wait: float = WAIT_SECONDS) -> Changes:
    """Take an origin's rows away, and rank again as before."""
    with writer_lease(wait) as writer:
        name = find_origin(writer.database, origin)["origin"]
        return unload(writer, name, remove_origin, RankTasks())
