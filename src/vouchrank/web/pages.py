"""The pages of a person, of all skills, of the overview and of the API."""

from collections import defaultdict
from functools import partial
from itertools import islice
from typing import Annotated, Any

import pandas as pd
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from vouchrank.names import HIDDEN, column_key
from vouchrank.render.pages import bundled, explanation_arcs
from vouchrank.text import quoted
from vouchrank.web.answers import Answers, UnknownNameError, kept
from vouchrank.web.parameters import Member, Skill, Words, answers_for
from vouchrank.web.skill_map import SkillMap, draw_map
from vouchrank.web.templating import address, page, render

MAPS = {"wide": (40, 1040), "narrow": (16, 340)}
"""For each kind of screen, how many skills are drawn, and how wide."""
SKILLS_PER_PAGE, THIN_PER_PAGE = 200, 15
WORTH_WAITING = 100_000
"""With at most so many endorsements, the overview waits for the skills that are thin."""
DRAWN, TABULATED = 8, 50

router = APIRouter()
page_at = partial(router.api_route, methods=["GET", "HEAD"])


class Profile(BaseModel):
    member: Member
    skill: Skill = ""


class Paged(BaseModel):
    page: int = Field(1, ge=1, le=10_000)


class Overview(Paged):
    by: Words = ""


@page_at("/person")
def person(request: Request, query: Annotated[Profile, Query()]) -> Response:
    answers = answers_for(request)
    found, ranked = answers.person(query.member), answers.status().experts
    rows, groups = _profile(answers, found.member), defaultdict(list)
    for row in rows.values():
        groups[row["evidence"]].append(row)
    best = (row["skill"] for row in [*groups.get("direct", []), *rows.values()])
    skill = answers.skill(query.skill) if query.skill else next(best, None)
    return page(
        "person",
        answers,
        person=found,
        about=answers.about((found.member,)).get(found.member, []),
        groups=dict(groups),
        skill=skill,
        standing=skill and rows.get(skill),
        why=_explanation(answers, found.member, skill) if skill and skill in ranked else None,
    )


@kept
def _profile(answers: Answers, member: str) -> dict[str, dict[Any, Any]]:
    rows = answers.profile(member).sort_values(["rank", "authority"], ascending=[True, False])
    return {row["skill"]: row for row in rows.to_dict("records")}


@kept
def _explanation(answers: Answers, member: str, skill: str) -> dict[Any, Any]:
    rows = answers.explain(member, skill)
    every = explanation_arcs(rows)
    arcs, all_arcs = bundled(every, DRAWN), bundled(every, TABULATED)
    is_cut = any(arc.kind == "others" for arc in arcs)
    return {
        **rows.attrs,
        "arcs": arcs,
        "rest": [arc for arc in all_arcs[DRAWN - 1 :] if is_cut and arc.kind != "credit"],
    }


@page_at("/skills")
def skills(request: Request, query: Annotated[Paged, Query()]) -> Response:
    answers, end = answers_for(request), SKILLS_PER_PAGE * query.page
    everything = _alphabetical(answers)
    return page(
        "skills",
        answers,
        rows=everything[end - SKILLS_PER_PAGE : end],
        page=query.page,
        has_next=end < len(everything),
        here=partial(address, "/skills"),
    )


@kept
def _alphabetical(answers: Answers) -> list[tuple[str, int]]:
    return sorted(answers.status().experts.items(), key=lambda pair: pair[0].casefold())


@page_at("/overview")
def overview(request: Request, query: Annotated[Overview, Query()]) -> Response:
    answers, end = answers_for(request), THIN_PER_PAGE * query.page
    columns = {column_key(column): column for column in answers.kept_columns()}
    if (by := query.by and columns.get(column_key(query.by))) is None:
        raise UnknownNameError(f"There is no kept column {quoted(query.by)}.")
    risks, current = _risks(answers, by) if answers.status().experts else (None, False)
    overall = _risks(answers, "")[0] if by and risks is not None else risks
    count, some = (0, None) if risks is None else (len(risks), risks[end - THIN_PER_PAGE : end])
    return page(
        "overview",
        answers,
        maps=_maps(answers),
        columns=list(columns.values()),
        by=by,
        thin=None if some is None else _with_people(answers, some),
        thin_skills=set() if overall is None else set(overall["skill"]),
        thin_count=count,
        thin_is_current=current,
        page=query.page,
        has_next=end < count,
        here=lambda page: address("/overview", by=by, page=page) + "#thin",
    )


def _risks(answers: Answers, by: str) -> tuple[pd.DataFrame | None, bool]:
    """And whether they are current. Only for a small graph does the reader wait for them."""
    if answers.version.endorsements <= WORTH_WAITING:
        return answers.risks(by or None).result(), True
    return answers.risks_so_far(by or None)


def _with_people(answers: Answers, risks: pd.DataFrame) -> list[dict[Any, Any]]:
    rows = risks.to_dict("records")
    members = tuple(member for row in rows for member in row["members"] if member != HIDDEN)
    listed = {person.member: person for person in answers.listed(members)}
    return [row | {"people": list(map(listed.get, row["members"]))} for row in rows]


@kept
def _maps(answers: Answers) -> dict[str, SkillMap]:
    maps = {}
    for screen, (most, width) in MAPS.items():
        if largest := dict(islice(answers.status().experts.items(), most)):
            maps[screen] = draw_map(largest, answers.links(list(largest)), width)
    return maps


@page_at("/api")
@page_at("/docs")
def reference(request: Request) -> Response:
    return render("api", {"schema": request.app.openapi()})
