"""The overview: a map of the skills, and where they rest on few people."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from typing import Annotated, Any

import pandas as pd
from fastapi import Query, Request, Response

from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.ask.risks import ENOUGH_ENDORSERS, RISKS
from vouchrank.names import column_key, skill_key
from vouchrank.text import quoted
from vouchrank.web.answers import Answers, Endorsed, UnknownNameError, kept
from vouchrank.web.decisions import rising, stand_ins
from vouchrank.web.parameters import Member, Paged, Words, answers_for
from vouchrank.web.skill_map import SkillMap, draw_map
from vouchrank.web.templating import address, page

MAPS = {"wide": (40, 1040), "narrow": (16, 340)}
"""For each kind of screen, how many skills are drawn, and how wide."""
THIN_PER_PAGE, LITTLE_KNOWN = 15, 40


class Overview(Paged):
    by: Words = ""
    group: Words = ""
    without: Member = ""


@dataclass
class Thin:
    skill: str
    endorsers: int
    """How many members have endorsed anyone for it."""
    cover: dict[str, list[str]] = field(default_factory=dict)
    """The members who cover it, in each group where they are few. The whole is the group ""."""

    @property
    def weight(self) -> float:
        """The more people rely on a skill and the fewer cover it, the more it weighs."""
        return self.endorsers * sum(len(RISKS) - len(few) for few in self.cover.values())


def overview(request: Request, query: Annotated[Overview, Query()]) -> Response:
    answers, end = answers_for(request), THIN_PER_PAGE * query.page
    by = query.by and _known("kept column", query.by, list(answers.kept_columns()), column_key)
    groups = answers.kept_columns().get(by, [])
    group = by and query.group and _known(by, query.group, groups, skill_key)
    risks, current = answers.risks_so_far(by or None) if answers.status().experts else (None, False)
    overall = answers.risks_so_far(None)[0] if by and risks is not None else risks
    thin, little_known = _thin(risks, [group] if group else groups or [""])
    shown = thin[end - THIN_PER_PAGE : end]
    members = tuple(member for row in shown for few in row.cover.values() for member in few)
    return page(
        "overview",
        answers,
        endorsed=(endorsed := answers.endorsed()),
        maps=_maps(answers, endorsed),
        columns=list(dict.fromkeys([*answers.filters(), *filter(None, [by])])),
        left=len(answers.unlisted().left),
        by=by,
        group=group,
        groups=sorted(answers.filters().get(by, []), key=str.casefold),
        thin=None if risks is None else [_with_people(answers, row, members) for row in shown],
        thin_skills={row.skill for row in _thin(overall, [""])[0]},
        thin_count=len(thin),
        thin_is_current=current,
        little_known=[row.skill for row in little_known[:LITTLE_KNOWN]],
        little_known_count=len(little_known),
        rising=answers.status().experts and rising(answers),
        stand_ins=query.without and stand_ins(answers, query.without),
        enough_endorsers=ENOUGH_ENDORSERS,
        page=query.page,
        has_next=end < len(thin),
        here=lambda **changes: address("/overview", **{"by": by, "group": group} | changes),
    )


def _known(kind: str, wanted: str, names: list[str], key: Callable[[str], str]) -> str:
    for name in names:
        if key(name) == key(wanted):
            return name
    raise UnknownNameError(f"There is no {kind} {quoted(wanted)}.")


def _thin(risks: pd.DataFrame | None, groups: list[str]) -> tuple[list[Thin], list[Thin]]:
    """The skills that rest on few people, the weightiest first. And those with too few endorsers.

    An earlier result may have a group that only a hidden member is in, so ``groups`` chooses.
    """
    if risks is None:
        return [], []
    found: dict[str, Thin] = {}
    within, wanted = risks["group"].tolist() if "group" in risks else [""] * len(risks), set(groups)
    columns = (risks[name].tolist() for name in ("skill", "endorsers", "members"))
    for group, skill, endorsers, members in zip(within, *columns, strict=True):
        if group in wanted:
            found.setdefault(skill, Thin(skill, endorsers)).cover[group] = members
    rows = sorted(found.values(), key=lambda row: (-row.weight, row.skill))
    return (
        [row for row in rows if row.endorsers >= ENOUGH_ENDORSERS],
        [row for row in rows if row.endorsers < ENOUGH_ENDORSERS],
    )


def _with_people(answers: Answers, row: Thin, members: tuple[str, ...]) -> dict[str, Any]:
    """Whoever has been hidden or has left since an earlier result covers nothing."""
    unlisted = answers.unlisted().members(row.skill)
    listed = {it.member: it for it in answers.listed(members) if it.member not in unlisted}
    cover: dict[str, list[Person]] = {
        group: [listed[member] for member in few if member in listed]
        for group, few in sorted(row.cover.items(), key=lambda pair: (len(pair[1]), pair[0]))
    }
    return {
        "skill": row.skill,
        "endorsers": row.endorsers,
        "uncovered": [group for group, few in cover.items() if not few],
        "covered": {group: few for group, few in cover.items() if few},
    }


@kept
def _maps(answers: Answers, endorsed: Endorsed) -> dict[str, SkillMap]:
    maps = {}
    for screen, (most, width) in MAPS.items():
        if largest := dict(islice(endorsed.people.items(), most)):
            maps[screen] = draw_map(largest, answers.links(list(largest)), width)
    return maps
