"""Ranking on a Dask cluster. Workers read and publish their own groups, with their own logins."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from vouchrank.actions.rank import rank_and_publish
from vouchrank.actions.summaries import RankSummary
from vouchrank.errors import InputError, VouchrankError
from vouchrank.flows.policy import step
from vouchrank.graph.connection.database import Database
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import WAIT_SECONDS
from vouchrank.ranking.data.arrays import Ints
from vouchrank.services.local import Services
from vouchrank.text import quoted, without_login

if TYPE_CHECKING:
    from vouchrank.graph.publish.subgraphs import RankJob

WORKER_SECONDS = 60
"""How long a cluster may be without any worker."""


@step("rank a group of skills on Dask", run_name="rank {label}")
def rank_group_on_worker(
    token: str, brief: bytes, group: Ints, label: str, bookmarks: Sequence[str] = ()
) -> RankSummary:
    from vouchrank.graph.publish.subgraphs import Subgraphs

    login = Services().running_login()
    if login is None:
        raise VouchrankError(
            "A Dask worker does not know where the graph is. "
            "Start the workers with NEO4J_URI and NEO4J_PASSWORD set."
        )
    with Database(login, bookmarks) as database:
        writer = Writer(database, token, WAIT_SECONDS)
        if not writer.holds_lease():
            raise VouchrankError(
                f"A Dask worker uses the graph at {quoted(without_login(login.uri))}, where this "
                "run does not hold the lease. Give the workers the NEO4J_URI of this command."
            )
        return rank_and_publish(writer, Subgraphs.read(database, pickle.loads(brief), group), group)


class Cluster:
    def __init__(self, runner: Any) -> None:
        self._runner = runner

    def threads(self) -> int:
        """How many groups can be under way at once. Waits if there is no worker."""
        deadline = time.monotonic() + WORKER_SECONDS
        while not (threads := sum(self._runner.client.nthreads().values())):
            if time.monotonic() > deadline:
                raise VouchrankError(
                    f"The Dask scheduler has had no worker for {WORKER_SECONDS} seconds. "
                    "Start some with `dask worker ADDRESS`, and run the command again."
                )
            time.sleep(0.5)
        return int(threads)

    def submit(
        self, token: str, brief: "RankJob", group: Ints, label: str, bookmarks: Sequence[str] = ()
    ) -> Callable[[], RankSummary]:
        """Returns a function that waits for the result. Dask reruns what a dead worker had."""
        from distributed import KilledWorker

        # As bytes, or Prefect and Dask would each take the brief apart in search of futures.
        parameters = {"token": token, "brief": pickle.dumps(brief.only(group)), "label": label}
        rest = {"group": group, "bookmarks": bookmarks}
        future = self._runner.submit(rank_group_on_worker, parameters | rest)

        def result() -> RankSummary:
            while not future.wrapped_future.done():
                self.threads()
                future.wait(timeout=1)
            if isinstance(error := future.wrapped_future.exception(), KilledWorker):
                raise VouchrankError(
                    f"Several Dask workers died while ranking {label}. Give them more memory, "
                    "and run the command again."
                ) from error
            summary: RankSummary = future.result()
            return summary

        return result


@contextmanager
def dask_cluster(address: str | None) -> Iterator[Cluster | None]:
    """No address means no cluster."""
    if address is None:
        yield None
        return
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InputError('--dask needs an extra: in the clone, pip install ".[dask]".') from None
    with ExitStack() as stack:
        try:
            runner = DaskTaskRunner(address=address, client_kwargs={"timeout": 10})
            cluster = Cluster(stack.enter_context(runner))
            cluster.threads()
        except (OSError, ValueError) as error:
            raise VouchrankError(
                f"The Dask scheduler at {quoted(address)} cannot be reached. Check that it is "
                "running, and write its address as tcp://host:8786."
            ) from error
        yield cluster
