"""What is stored about a ranked skill besides its scores."""

import numpy as np

from vouchrank.graph.ladders import ladder_properties
from vouchrank.graph.material import Material
from vouchrank.graph.stored_scores import LEADERS
from vouchrank.ranking.arrays import Ints
from vouchrank.ranking.scores import Ladder, Scores


def leaders_of(scores: Scores, ladder: Ladder) -> tuple[Ints, Ints]:
    """Where the best members stand in ``scores``, and their ranks. Ties go by member id."""
    candidates = np.arange(len(scores.members))
    if len(candidates) > LEADERS:
        last = np.partition(scores.authority, -LEADERS)[-LEADERS:][:1]
        candidates = np.flatnonzero(scores.authority >= ladder.floors[ladder.step(last)])
    rank = ladder.rank(scores.authority[candidates])
    best = np.argsort(rank, kind="stable")[:LEADERS]
    return candidates[best], rank[best]


def skill_row(material: Material, target: int, scores: Scores, ladder: Ladder) -> dict[str, object]:
    best, ranks = leaders_of(scores, ladder)
    nodes = material.roster.nodes[scores.members[best]]
    leaders = zip(nodes.tolist(), ranks.tolist(), scores.authority[best].tolist(), strict=True)
    return {
        "name": material.brief.skills[target],
        "skill": {
            "scale": scores.scale(len(material.roster)),
            "iterations": int(scores.iterations),
            "residual": float(scores.residual),
            "members": len(material.roster),
            "experts": len(scores.members),
            "unendorsed": float(scores.unendorsed),
        },
        "leaders": [{"node": n, "rank": rank, "authority": value} for n, rank, value in leaders],
    }


def ranking_record(
    material: Material, target: int, scores: Scores, ladder: Ladder
) -> dict[str, object]:
    return {
        **material.inputs.record(target),
        **ladder_properties(ladder),
        "mark": material.brief.mark,
        "holders": len(scores.members),
        "total": float(scores.authority.sum()),
        "leaders": min(len(scores.members), LEADERS),
        "singularValue": float(scores.singular_value) or None,
    }
