"""How near the top a ranking puts the people who are known to be experts."""

import logging
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.names import skill_key
from vouchrank.ranking.data.arrays import Floats, Ints
from vouchrank.ranking.data.numbered import NumberedNetwork
from vouchrank.ranking.data.scores import Scores
from vouchrank.ranking.tune.trials import Scored
from vouchrank.text import counted, listed

log = logging.getLogger(__name__)

INCUMBENT = "incumbent"
"""Those of this kind are left out of a skill's ranking while its other kinds are judged."""


@dataclass(frozen=True, eq=False)
class Case:
    """The experts of one kind in one skill."""

    skill: int
    kind: str
    experts: Ints
    left_out: Ints


class Truth:
    def __init__(self, network: NumberedNetwork, rows: pd.DataFrame, place: str) -> None:
        """``rows`` has ``skill``, ``member`` and ``kind``. Members go by id or unshared name."""
        self.member_count, self.cases = len(network.members), []
        names = network.members["name"].map(skill_key).drop_duplicates(keep=False)
        by_name = dict(zip(names, map(int, names.index), strict=True))
        by_id = {member: at for at, member in enumerate(network.members["member"])}
        by_key = {skill_key(skill): at for at, skill in enumerate(network.skills)}
        numbered = rows.assign(
            member=np.array(
                [by_id.get(it, by_name.get(skill_key(it), -1)) for it in rows["member"]], int
            ),
            skill=[by_key.get(skill_key(it), -1) for it in rows["skill"]],
        )
        lacking = [
            f"{counted(len(unknown), column)} ({listed(unknown, 3)})"
            for column in ("member", "skill")
            if (unknown := rows[column][numbered[column] < 0].unique().tolist())
        ]
        known = numbered[(numbered["member"] >= 0) & (numbered["skill"] >= 0)]
        cause = f"the network lacks {' and '.join(lacking)}" if lacking else "it has no rows"
        if known.empty:
            raise InputError(
                f"{place}: it matches nobody, since {cause}. List skill,member rows with the "
                "network's own skills, and its members' ids or names."
            )
        if lacking:
            log.warning("%s: using %s of %s rows, since %s.", place, len(known), len(rows), cause)
        for _, of_skill in known.groupby("skill"):
            incumbents = np.unique(of_skill["member"][of_skill["kind"] == INCUMBENT])
            for kind, of_kind in of_skill.groupby("kind"):
                left_out = incumbents[:0] if kind == INCUMBENT else incumbents
                if len(experts := np.setdiff1d(of_kind["member"], left_out)):
                    self.cases.append(
                        Case(int(of_kind["skill"].iloc[0]), str(kind), experts, left_out)
                    )
        self.skills: Ints = np.array([case.skill for case in self.cases])
        self.kinds = np.array([case.kind for case in self.cases])

    def precisions(self, scored: Scored) -> Floats:
        """The average precision of each case."""
        scores = dict(scored)
        return np.array(
            [average_precision(scores[it.skill], it, self.member_count) for it in self.cases]
        )


def average_precision(scores: Scores, case: Case, member_count: int) -> float:
    """Its exact mean over all orders of the tied members, so no result depends on chance."""
    ties = scores.tie_groups()
    experts, left_out = (
        np.bincount(ties.step(scores.of(members)), minlength=len(ties.floors))
        for members in (case.experts, case.left_out)
    )
    sizes = np.diff(ties.ahead, append=member_count) - left_out
    groups = np.array([sizes, experts, np.cumsum(sizes) - sizes, np.cumsum(experts) - experts])
    size, hits, ahead, hits_ahead = groups[:, experts > 0]
    # An expert at place j of a group has, on average, (j - 1) × density of its other experts above.
    density = (hits - 1) / np.maximum(size - 1, 1)
    from scipy.special import digamma  # Every ranking imports this file, and few come here.

    harmonic = digamma(ahead + size + 1) - digamma(ahead + 1)
    precision = density + (hits_ahead + 1 - density * (ahead + 1)) * harmonic / size
    return float(hits @ precision / hits.sum())
