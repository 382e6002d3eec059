"""The pages of a person, of all skills and of the API."""

import math
from collections import defaultdict
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from vouchrank.render.pages import bundled, explanation_arcs
from vouchrank.web.answers import Answers, Endorsed, kept, records
from vouchrank.web.overview import overview
from vouchrank.web.parameters import Member, Paged, Skill, answers_for
from vouchrank.web.templating import address, page, render

SKILLS_PER_PAGE = 200
DRAWN, TABULATED = 8, 50

router = APIRouter()
page_at = router.get
page_at("/overview")(overview)


class Profile(Paged):
    """The page is that of the endorsers who are not drawn."""

    member: Member
    skill: Skill = ""
    all_skills: bool = False


@page_at("/person")
def person(request: Request, query: Annotated[Profile, Query()]) -> Response:
    answers = answers_for(request)
    found, ranked = answers.person(query.member), answers.status().experts
    member, end = found.member, TABULATED * query.page
    rows, groups = _profile(answers, member), defaultdict(list)
    for row in rows.values():
        groups[row["evidence"]].append(row)
    best = (row["skill"] for row in [*groups.get("direct", []), *rows.values()])
    skill = answers.skill(query.skill) if query.skill else next(best, None)
    why = _explanation(answers, member, skill) if skill and skill in ranked else None
    return page(
        "person",
        answers,
        person=found,
        details=answers.details((member,)).get(member, defaultdict(lambda: None)),
        values=answers.values((member,)).get(member, []),
        left=answers.unlisted().left,
        groups=dict(groups),
        all_skills=query.all_skills,
        skill=skill,
        standing=skill and rows.get(skill),
        why=why,
        rest=why and why["rest"][end - TABULATED : end],
        page=query.page,
        has_next=why and end < len(why["rest"]),
        here=partial(address, "/person", member=member, skill=skill),
    )


@kept
def _profile(answers: Answers, member: str) -> dict[str, dict[Any, Any]]:
    rows = answers.profile(member).sort_values(["rank", "authority"], ascending=[True, False])
    return {row["skill"]: row for row in records(rows.assign(rank=rows["rank"].fillna(0)))}


@kept
def _explanation(answers: Answers, member: str, skill: str) -> dict[Any, Any]:
    rows = answers.explain(member, skill)
    every = explanation_arcs(rows)
    arcs, endorsers = bundled(every, DRAWN), [arc for arc in every if arc.kind != "credit"]
    total = rows.attrs["base"] + sum(arc.contribution for arc in every)
    return {
        **rows.attrs,
        "arcs": arcs,
        "rest": endorsers[DRAWN - 1 :] if len(endorsers) > DRAWN else [],
        "deduced": sum(arc.kind == "deduced" for arc in endorsers),
        "adds_up": math.isclose(total, rows.attrs["authority"], rel_tol=1e-3, abs_tol=1e-3),
    }


@page_at("/skills")
def skills(request: Request, query: Annotated[Paged, Query()]) -> Response:
    answers, end = answers_for(request), SKILLS_PER_PAGE * query.page
    everything = _alphabetical(answers, endorsed := answers.endorsed())
    return page(
        "skills",
        answers,
        endorsed=endorsed,
        rows=everything[end - SKILLS_PER_PAGE : end],
        page=query.page,
        has_next=end < len(everything),
        here=partial(address, "/skills"),
    )


@kept
def _alphabetical(answers: Answers, endorsed: Endorsed) -> list[tuple[str, int]]:
    return sorted(endorsed.people.items(), key=lambda pair: pair[0].casefold())


@page_at("/api")
@page_at("/docs")
def reference(request: Request) -> Response:
    return render("api", {"schema": request.app.openapi()})
