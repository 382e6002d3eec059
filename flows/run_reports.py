"""Each run's report: its pages in the Prefect UI. They name nobody."""

import logging
from collections.abc import Mapping

from prefect.artifacts import create_markdown_artifact

from vouchrank.actions.summaries import LoadSummary, RankSummary
from vouchrank.flows.privacy import without_values
from vouchrank.render.markdown import table

log = logging.getLogger(__name__)  # A released name.


def report_load(summary: LoadSummary) -> None:
    changes = {kind: counts for kind, counts in summary.changes.items() if any(counts.values())}
    tables = [
        (report.place, report.kind, report.rows, report.kept, report.reasons())
        for report in summary.reports
    ]
    graph = [
        (kind, *(changes.get(kind, {}).get(verb, 0) for verb in ("added", "changed", "removed")), n)
        for kind, n in summary.counts.items()
    ]
    page = {
        "Rows loaded and dropped": table(["file", "table", "rows", "kept", "dropped"], tables),
        "The graph": table(["", "added", "changed", "removed", "now"], graph),
        "Warnings": table(["warning"], [[without_values(each)] for each in summary.warnings]),
        "Seconds per phase": table(["phase", "seconds"], summary.seconds.items()),
    }
    publish("load-report", "Rows loaded and dropped", page)


def report_ranking(summary: RankSummary) -> None:
    counts = [(summary.ranked, summary.unchanged, len(summary.unconverged), summary.values)]
    slowest = sorted(summary.skills, key=lambda result: (result.converged, -result.iterations))[:20]
    page = {
        "Skills": table(
            ["ranked", "skipped as unchanged", "not converged", "scores written"], counts
        ),
        "Biggest moves since the last run": table(
            ["skill", "rank before", "rank now"],
            [(move.skill, move.before, move.after) for move in summary.moves],
        ),
        "Convergence, slowest first": table(
            ["skill", "converged", "iterations", "residual", "experts"],
            [(r.skill, r.converged, r.iterations, r.residual, r.experts) for r in slowest],
        ),
        "Seconds per phase": table(["phase", "seconds"], summary.seconds.items()),
        "Settings": table(["option", "value"], summary.settings.items()),
    }
    publish("rank-report", "Skills ranked and skipped, convergence, biggest moves", page)


def publish(key: str, description: str, sections: Mapping[str, str]) -> None:
    page = "\n\n".join(f"### {title}\n\n{body}" for title, body in sections.items())
    create_markdown_artifact(page, key=key, description=description)
