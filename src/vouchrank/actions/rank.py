"""Ranking the graph in this process. The flows run the same steps as tasks."""

from typing import TYPE_CHECKING

from vouchrank.actions.summaries import RankSummary, SkillResult, timed
from vouchrank.graph.admin.forgetting import rankings_as_stored
from vouchrank.graph.connection.database import Database
from vouchrank.graph.writing.lease import Writer, holding, take_lease
from vouchrank.ranking.data.arrays import Ints
from vouchrank.ranking.data.scores import Scores
from vouchrank.ranking.solvers.convergence import require_convergence
from vouchrank.settings import Neo4jLogin

if TYPE_CHECKING:  # Here and below, since the flows import this even with nothing to rank.
    from vouchrank.graph.publish.subgraphs import Subgraphs


def rank_and_publish(writer: Writer, material: "Subgraphs", group: Ints) -> RankSummary:
    """Deduce, solve and publish. A skill that did not converge keeps its earlier scores."""
    from vouchrank.graph.publish.publishing import publish_group
    from vouchrank.ranking.score.scoring import score_group

    writer.require_open()
    summary, brief = RankSummary(), material.brief

    def solve() -> list[Scores]:
        with timed(summary.seconds, "deduce and solve"):
            return score_group(material.endorsements_for(group), brief.prepared, group)

    scored = dict(zip(group.tolist(), material.solver.submit(solve).result(), strict=True))
    with timed(summary.seconds, "publish"):
        converged = {target: scores for target, scores in scored.items() if scores.converged}
        published = publish_group(writer, material, converged)
    summary.values, summary.moves = published.values, published.moves
    summary.skills = [
        SkillResult(brief.skills[at], len(s.members), s.iterations, s.residual, s.converged)
        for at, s in scored.items()
    ]
    return summary


def rank_as_stored(login: Neo4jLogin, wait: float) -> None:
    """Bring the ranked skills up to date, each with the options that it was last ranked with."""
    from vouchrank.graph.publish.planning import RankPlan
    from vouchrank.graph.publish.publishing import finish_ranking

    with Database(login) as database, holding(take_lease(database, "a ranking", wait)) as writer:
        for options, trusted in rankings_as_stored(database):
            plan, summary = RankPlan(database, options, trusted), RankSummary()
            for group in plan.groups:
                summary.add(rank_and_publish(writer, plan.material, group))
            finish_ranking(writer, plan)
            require_convergence(summary.unconverged, options)
