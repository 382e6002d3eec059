"""The flow that `serve --sign-in` runs after each burst of vouches."""

import pandas as pd

from vouchrank.actions.summaries import RankSummary
from vouchrank.actions.vouches import rank_vouches
from vouchrank.api import rank
from vouchrank.flows.policy import vouchrank_flow
from vouchrank.flows.tasks import RankTasks, writer_lease
from vouchrank.load_options import WAIT_SECONDS
from vouchrank.ranking.options import RankOptions

RANK = RankOptions()


@vouchrank_flow("count-vouches", "count new vouches")
def count_vouches(first: RankOptions = RANK, wait: float = WAIT_SECONDS) -> list[RankSummary]:
    """Rank the skills that members have touched on the site, each with its stored options.

    Args:
        first: The options for a graph that has never been ranked.
        wait: Seconds to wait if another run is writing.
    """
    with writer_lease(wait) as writer:
        return rank_vouches(writer, first, RankTasks())


def warm_up() -> None:
    """Import what a ranking imports late, so that the first vouch need not wait for it."""
    import vouchrank.graph.publish.publishing  # noqa: F401

    rank(pd.DataFrame({"endorser": ["a", "b"], "endorsee": ["b", "a"], "skill": "S"}))
