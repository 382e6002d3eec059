"""The one way to rank the graph. The flows pass it steps that are tasks."""

import logging
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vouchrank.actions.people import writing
from vouchrank.actions.summaries import RankSummary, SkillResult, timed
from vouchrank.graph.admin.forgetting import close_removals, rankings_as_stored
from vouchrank.graph.freshness.receipts import Said, noting, say_again
from vouchrank.graph.load.leavers import review_leaders
from vouchrank.graph.stored.leaders import warn_of_leaders
from vouchrank.graph.stored.state import count_graph
from vouchrank.graph.writing.lease import Writer
from vouchrank.ranking.data.arrays import Ints
from vouchrank.ranking.data.scores import Scores
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.solvers.convergence import require_convergence
from vouchrank.settings import Neo4jLogin

if TYPE_CHECKING:  # Here and below: a run with nothing to rank does without SciPy.
    from vouchrank.graph.publish.planning import RankPlan
    from vouchrank.graph.publish.subgraphs import Subgraphs

log = logging.getLogger(__name__)

LARGE_GRAPH = 200_000
"""With more endorsements, hardly any ranking can do without the compiled solver."""


class RankSteps:
    """The steps of a ranking, as plain calls. The flows make a task of each."""

    def plan(
        self, writer: Writer, options: RankOptions, trusted: Sequence[str] | None
    ) -> "RankPlan":
        return make_plan(writer, options, trusted)

    def rank_groups(self, writer: Writer, plan: "RankPlan") -> Iterator[RankSummary]:
        return (rank_and_publish(writer, plan.material, group) for group in plan.groups)

    def finish(self, writer: Writer, plan: "RankPlan") -> None:
        from vouchrank.graph.publish.publishing import finish_ranking

        finish_ranking(writer, plan)

    def report(self, summary: RankSummary) -> None:
        log.info("Ranked %s.", summary.describe())


def rank_graph(
    writer: Writer,
    options: RankOptions,
    trusted: Sequence[str] | None,
    steps: RankSteps | None = None,
) -> RankSummary:
    """Rank every skill whose endorsements, implications or options changed."""
    steps, inputs = steps or RankSteps(), (replace(options, full=False), trusted)
    if (done := writer.receipts.find("rank", *inputs)) and not options.full:
        summary = RankSummary(unchanged=len(done["skills"]), settings=done["settings"])
        say_again(done["said"])
        warn_of_leaders(writer.database, RankOptions.from_stored(done["settings"]), done["skills"])
        steps.report(summary)
    else:
        summary, done = _rank_afresh(writer, options, trusted, steps)
    review_leaders(writer)
    writer.receipts.keep("rank", *inputs, outcome=done)
    return summary


def _rank_afresh(
    writer: Writer, options: RankOptions, trusted: Sequence[str] | None, steps: RankSteps
) -> tuple[RankSummary, dict[str, Any]]:
    """Also gives what a later run with nothing to do has to say."""
    summary = RankSummary()
    said: Said = []
    with timed(summary.seconds, "extract"), noting(said):
        plan = steps.plan(writer, options, trusted)
        prepared = plan.brief.prepared
        for note in prepared.notes:
            log.info("%s", note)
    for group in steps.rank_groups(writer, plan):
        summary.add(group)
        if len(plan.groups) > 1:
            log.info("%s of %s skills done.", f"{len(summary.skills):,}", f"{len(plan.changed):,}")
    with timed(summary.seconds, "finish"):
        steps.finish(writer, plan)
    summary.unchanged, summary.settings = len(plan.unchanged), prepared.options.settings()
    steps.report(summary)
    require_convergence(summary.unconverged, prepared.options)
    ranked = [result.skill for result in summary.skills]
    writer.receipts.backlog = plan.backlog_after(ranked)
    return summary, {"skills": plan.unchanged + ranked, "settings": summary.settings, "said": said}


def make_plan(
    writer: Writer, options: RankOptions, trusted: Sequence[str] | None, here: bool = True
) -> "RankPlan":
    """If the groups are not ranked ``here``, their workers need the numbers of all members."""
    from vouchrank.graph.publish.planning import RankPlan
    from vouchrank.graph.publish.publishing import name_scores
    from vouchrank.ranking.solvers.pagerank import preload_solver

    if here and count_graph(writer.database)["endorsements"] > LARGE_GRAPH:
        threading.Thread(target=preload_solver).start()  # While Python waits for Neo4j.
    plan = RankPlan(writer.database, options, trusted, writer.backlog() if here else None)
    name_scores(writer, plan)
    if here and len(plan.groups) > 1 and not plan.is_partial:
        plan.material.read_stored(writer.database, plan.changed)
    return plan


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


def rank_again(writer: Writer, steps: RankSteps | None = None) -> list[RankSummary]:
    """Bring the ranked skills up to date, each with the options that it was last ranked with."""
    stored = rankings_as_stored(writer.database)
    summaries = [rank_graph(writer, options, trusted, steps) for options, trusted in stored]
    close_removals(writer)
    return summaries


def rank_as_stored(login: Neo4jLogin, wait: float) -> None:
    """``rank_again`` under a lease of its own."""
    with writing("a ranking", wait, login) as writer:
        rank_again(writer)
