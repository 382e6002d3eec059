"""All that must be written for one ranked skill."""

from dataclasses import dataclass

import numpy as np

from vouchrank.graph.publish.subgraphs import Subgraphs
from vouchrank.graph.stored.leaders import leader_rows
from vouchrank.graph.stored.leaders import leaders_of as leaders_of
from vouchrank.graph.stored.scores import LEADERS, Stored, score_key
from vouchrank.graph.stored.tie_groups import tie_group_properties
from vouchrank.ranking.data.arrays import Floats, Ints, look_up
from vouchrank.ranking.data.scores import Scores, TieGroups


@dataclass(frozen=True, eq=False)
class Update:
    key: str
    nodes: Ints
    values: Floats
    """For each of the nodes. NaN stands for a value to remove."""
    holders: Ints
    """The nodes with an old or a new score. A leader is locked even if its score stays."""
    skill: dict[str, object]
    record: dict[str, object]


def update_of(material: Subgraphs, target: int, stored: Stored, scores: Scores) -> Update:
    """The values that differ from the stored ones, and the stale ones."""
    if not scores.converged:
        raise ValueError("A skill that did not converge must never be published.")
    brief, nodes, ladder = material.brief, material.roster.nodes, scores.tie_groups()
    differs = brief.options.full | (look_up(scores.members, *stored, np.nan) != scores.authority)
    stale = np.setdiff1d(stored[0], scores.members, assume_unique=True)
    return Update(
        score_key(brief.skills[target]),
        nodes[np.append(scores.members[differs], stale)],
        np.append(scores.authority[differs], np.full(len(stale), np.nan)),
        nodes[np.append(scores.members, stale)],
        _skill_row(material, target, scores, ladder),
        _record(material, target, scores, ladder),
    )


def _skill_row(
    material: Subgraphs, target: int, scores: Scores, ladder: TieGroups
) -> dict[str, object]:
    name = material.brief.skills[target]
    return {
        "name": name,
        "skill": {
            "scale": scores.scale(material.roster.total),
            "iterations": int(scores.iterations),
            "residual": float(scores.residual),
            "members": material.roster.total,
            "experts": len(scores.members),
            "unendorsed": float(scores.unendorsed),
        },
        "leaders": leader_rows(material.roster, scores, ladder, material.unlisted(name)),
    }


def _record(
    material: Subgraphs, target: int, scores: Scores, ladder: TieGroups
) -> dict[str, object]:
    unlisted = material.unlisted(material.brief.skills[target])
    return {
        **material.inputs.record(target),
        **tie_group_properties(ladder),
        "mark": material.brief.mark,
        "holders": len(scores.members),
        "total": float(scores.authority.sum()),
        "leaders": min(int((~np.isin(scores.members, unlisted)).sum()), LEADERS),
        "singularValue": float(scores.singular_value) or None,
    }
