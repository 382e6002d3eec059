"""The asking commands as JSON: the same rows, a page at a time."""

import io
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any

import pandas as pd
from fastapi import APIRouter, HTTPException, Query, Request, Response
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from vouchrank.graph.ask.changes import CHANGE_COLUMNS
from vouchrank.graph.ask.experts import RANGE_COLUMNS
from vouchrank.graph.ask.explaining import EXPLAIN_COLUMNS
from vouchrank.graph.ask.exporting import SKILL_COLUMNS
from vouchrank.graph.ask.profiles import PROFILE_COLUMNS
from vouchrank.graph.ask.risks import RISK_COLUMNS
from vouchrank.graph.ask.succession import SUCCESSION_COLUMNS
from vouchrank.graph.ask.support import LEFT_COLUMN, SUPPORT_COLUMNS
from vouchrank.graph.ask.teams import TEAM_COLUMNS
from vouchrank.paths.reviewers import COLUMNS as REVIEWER_COLUMNS
from vouchrank.plain_rows import PlainRows
from vouchrank.ranking.analysis import teams
from vouchrank.ranking.data.rows import SCORE_COLUMNS
from vouchrank.render.formats import Parts, write_json
from vouchrank.search.skills import FIND_COLUMNS
from vouchrank.text import quoted
from vouchrank.web import decisions, files
from vouchrank.web.answers import Wanted
from vouchrank.web.parameters import (
    LONGEST_QUERY,
    MOST_ROWS,
    MOST_SKILLS,
    Conditions,
    Files,
    Filters,
    IncludeLeft,
    Member,
    Skill,
    Words,
    answers_for,
)
from vouchrank.web.reading import SUGGESTIONS, suggest_skills

EXPERT_COLUMNS = SCORE_COLUMNS | SUPPORT_COLUMNS
NEAR_COLUMNS = {"distance": "int64", "path": "str"}
THIN_COLUMNS = {name: kind for name, kind in RISK_COLUMNS.items() if name != "group"}
SUGGESTION_COLUMNS = {"kind": "str", "id": "str", "name": "str", "about": "str", "request": "str"}
JSON_TYPES = {"int64": "integer", "float64": "number", "bool": "boolean", "object": "array"}
FAILURES = {
    400: "The question cannot be answered as it is put.",
    401: "The login is missing or wrong.",
    404: "There is no such skill or member.",
    414: "The address is too long.",
    422: "A parameter is unknown, missing, too long or too large.",
    429: "Too many wrong passwords came from this address.",
    503: "Neo4j cannot be reached.",
}


class Failure(BaseModel):
    detail: str


router = APIRouter(
    prefix="/api",
    responses={code: {"model": Failure, "description": why} for code, why in FAILURES.items()},
)


class Paging(BaseModel):
    model_config = ConfigDict(extra="forbid")

    limit: int = Field(MOST_ROWS, ge=1, le=MOST_ROWS, description="Rows on a page.")
    offset: int = Field(0, ge=0, le=10**9, description="Rows to skip.")


Skills = Annotated[
    list[Skill],
    BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
    Field(min_length=1, max_length=MOST_SKILLS, description="A skill. Repeat it for several."),
]


class ExpertsQuery(Filters, Paging):
    skill: Skills
    top: int | None = Field(
        None, ge=1, le=MOST_ROWS, description="How many members: 20, or all with a percentile."
    )
    percentile: float | None = Field(
        None, ge=0, le=100, description="Only those who outscore this share of everyone."
    )
    include_left: IncludeLeft = False
    range: bool = Field(False, description="Add each one's likely ranks. It can be slow.")


class FindQuery(Paging):
    text: Words
    top: int = Field(10, ge=1, le=MOST_ROWS, description="At most this many skills.")


class SuggestQuery(Paging):
    text: Words
    include_left: IncludeLeft = False


class MemberQuery(Paging):
    member: Member


class SkillQuery(Paging):
    skill: Skill


class ExportQuery(Paging):
    skill: Skills
    where: Conditions = Field([])
    include_left: IncludeLeft = False


class RisksQuery(Paging):
    by: str = Field("", max_length=LONGEST_QUERY, description="Within each value of a kept column.")
    without: list[Member] = Field(
        [], max_length=20, description="A member who might leave. Repeat it for several."
    )
    where: Conditions = Field([])
    include_left: IncludeLeft = False
    all_groups: bool = Field(False, description="With by, also the groups that nobody covers.")


class TeamQuery(Paging):
    skill: list[Skill] = Field(
        min_length=1, max_length=teams.MOST_SKILLS, description="A skill. Repeat it for several."
    )
    size: int | None = Field(
        None, ge=1, le=MOST_ROWS, description="At most so many people. By default, the fewest."
    )
    where: Conditions = Field([])
    include_left: IncludeLeft = False


class ChangesQuery(Paging):
    since: date = Field(description="Compare with the end of this day, such as 2025-03-31.")
    until: date | None = Field(None, description="The last day that counts.")
    skill: list[Skill] = Field([], max_length=MOST_SKILLS, description="Only these skills.")
    top: int = Field(20, ge=1, le=MOST_ROWS, description="Among so many of each skill's best.")
    where: Conditions = Field([])


class ReviewersQuery(Paging):
    file: Files
    author: Member = Field("", description="Who wrote the change. They are left out.")
    top: int = Field(5, ge=1, le=MOST_ROWS, description="How many people.")


class ExplainQuery(SkillQuery, MemberQuery):
    pass


def _rows(columns: Mapping[str, str], optional: Mapping[str, str] | None = None) -> dict[Any, Any]:
    """The schema of a table, from the column types that the client promises."""
    types = {
        name: {"type": [JSON_TYPES.get(kind.lower(), "string"), "null"]}
        for name, kind in {**columns, **(optional or {})}.items()
    }
    row = {"type": "object", "properties": types, "required": list(columns)}
    schema = {"type": "array", "items": row | {"additionalProperties": False}}
    headers = {
        "X-Total-Count": {"description": "The rows on all pages.", "schema": {"type": "integer"}},
        "Link": {"description": "The next page, if there is one.", "schema": {"type": "string"}},
    }
    content = {"application/json": {"schema": schema}}
    return {200: {"description": "The rows.", "headers": headers, "content": content}}


def _page(request: Request, paging: Paging, rows: pd.DataFrame | PlainRows) -> Response:
    for name, value in paging:
        if len(request.query_params.getlist(name)) > 1 and not isinstance(value, list):
            raise HTTPException(422, f"The parameter {quoted(name)} takes one value. Give it once")
    end, text = paging.offset + paging.limit, io.StringIO()
    if isinstance(rows, PlainRows):
        write_json(Parts([PlainRows(rows.columns, rows.rows[paging.offset : end])]), text)
    else:
        write_json(Parts([rows.iloc[paging.offset : end]]), text)
    headers = {"X-Total-Count": str(len(rows))}
    if end < len(rows):
        following = request.url.include_query_params(offset=end)
        headers["Link"] = f'<{following.path}?{following.query}>; rel="next"'
    return Response(text.getvalue(), headers=headers, media_type="application/json")


@router.get("/experts", responses=_rows(EXPERT_COLUMNS, NEAR_COLUMNS | LEFT_COLUMN | RANGE_COLUMNS))
def experts(request: Request, query: Annotated[ExpertsQuery, Query()]) -> Response:
    """The best members for one skill or several."""
    wanted = Wanted(
        tuple(query.skill),
        query.top,
        query.match,
        query.percentile,
        query.near or None,
        query.within,
        tuple(query.where),
        query.direct,
        query.include_left,
    )
    answers = answers_for(request)
    rows = decisions.ranges(answers, wanted) if query.range else answers.experts(wanted)
    return _page(request, query, rows)


@router.get("/reviewers", responses=_rows(REVIEWER_COLUMNS))
def reviewers(request: Request, query: Annotated[ReviewersQuery, Query()]) -> Response:
    """Whom to ask about a change to some files today, and why."""
    rows = files.reviewers(answers_for(request), tuple(query.file), query.author, query.top)
    return _page(request, query, rows)


@router.get("/find", responses=_rows(FIND_COLUMNS))
def find(request: Request, query: Annotated[FindQuery, Query()]) -> Response:
    """The skills that some words of your own may mean, best first."""
    return _page(request, query, answers_for(request).skill_index().rows(query.text, query.top))


@router.get("/profile", responses=_rows(PROFILE_COLUMNS))
def profile(request: Request, query: Annotated[MemberQuery, Query()]) -> Response:
    """A member's standing in every skill that they claim or are endorsed for."""
    return _page(request, query, answers_for(request).profile(query.member))


@router.get("/explain", responses=_rows(EXPLAIN_COLUMNS))
def explain(request: Request, query: Annotated[ExplainQuery, Query()]) -> Response:
    """Who stands behind a score, and each one's share."""
    return _page(request, query, answers_for(request).explain(query.member, query.skill))


@router.get("/skills", responses=_rows(SKILL_COLUMNS))
def skills(request: Request, query: Annotated[Paging, Query()]) -> Response:
    """Every skill with its counts, and when it was ranked."""
    return _page(request, query, answers_for(request).skills())


@router.get("/export", responses=_rows(SCORE_COLUMNS, LEFT_COLUMN))
def export(request: Request, query: Annotated[ExportQuery, Query()]) -> Response:
    """Every score in one skill or several."""
    rows = answers_for(request).export(tuple(query.skill), tuple(query.where), query.include_left)
    return _page(request, query, rows)


@router.get("/risks", responses=_rows(THIN_COLUMNS, {"group": "str"} | SUCCESSION_COLUMNS))
def risks(request: Request, query: Annotated[RisksQuery, Query()]) -> Response:
    """The skills that rest on one or two people. It reads every endorsement, so it can be slow."""
    more = query.model_dump(include={"where", "include_left", "all_groups"}, exclude_defaults=True)
    rows = decisions.risks(answers_for(request), query.by or None, tuple(query.without), more)
    return _page(request, query, rows)


@router.get("/team", responses=_rows(TEAM_COLUMNS, LEFT_COLUMN))
def team(request: Request, query: Annotated[TeamQuery, Query()]) -> Response:
    """A few people who together cover some skills. If there is no team, 400 names the obstacle."""
    asked = tuple(query.skill), query.size, tuple(query.where), query.include_left
    return _page(request, query, decisions.team(answers_for(request), *asked))


@router.get("/changes", responses=_rows(CHANGE_COLUMNS))
def changes(request: Request, query: Annotated[ChangesQuery, Query()]) -> Response:
    """Who rose or is new since a day. It ranks twice, so it can be slow. Readers see no falls."""
    asked = query.since, query.until, tuple(query.skill), query.top, tuple(query.where)
    return _page(request, query, decisions.changes(answers_for(request), *asked))


@router.get("/suggest", responses=_rows(SUGGESTION_COLUMNS))
def suggest(request: Request, query: Annotated[SuggestQuery, Query()]) -> Response:
    """The skills and members whose name someone may be in the middle of typing."""
    answers = answers_for(request)
    people = answers.people(query.text, query.include_left)[:SUGGESTIONS]
    about = answers.about(tuple(person.member for person in people))
    skills = suggest_skills(answers, query.text, guess=not people)
    rows = [("skill", skill, skill, "", whole) for skill, whole in skills.items()]
    rows += [
        ("member", it.member, it.name, " · ".join(about.get(it.member, [])), it.name)
        for it in people
    ]
    named = [dict(zip(SUGGESTION_COLUMNS, row, strict=True)) for row in rows]
    return _page(request, query, PlainRows(SUGGESTION_COLUMNS, named))
