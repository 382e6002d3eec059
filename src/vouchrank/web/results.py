"""The search page. All that it shows follows from its address, so every view can be shared."""

from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from vouchrank.errors import InputError
from vouchrank.search.letters import words
from vouchrank.search.needs import ME
from vouchrank.web.answers import Answers, Endorsed, UnclearNameError, Wanted, kept
from vouchrank.web.decisions import beside_list
from vouchrank.web.failures import for_readers
from vouchrank.web.files import files_page
from vouchrank.web.listing import PAGE, experts_page, filter_choices, has_more
from vouchrank.web.parameters import MOST_ROWS, MOST_SKILLS, Filters, Skill, Words, answers_for
from vouchrank.web.reading import Reading, read_request
from vouchrank.web.templating import address, page
from vouchrank.web.visitor import visitor

POPULAR, FACES, ALTERNATIVES, RELATED, PEOPLE, KNOWN = 9, 3, 4, 8, 12, 60

router = APIRouter()


class Search(Filters):
    q: Words = ""
    skill: list[Skill] = Field([], max_length=MOST_SKILLS)
    page: int = Field(1, ge=1, le=MOST_ROWS // PAGE)
    without: list[Skill] = Field([], max_length=MOST_SKILLS)
    range: bool = False


@router.get("/")
@router.get("/experts")
def search(request: Request, query: Annotated[Search, Query()]) -> Response:
    """The words choose the skills and filters, until the reader has chosen some skills."""
    answers, text = answers_for(request), query.q.strip()
    if not text and not query.skill and not any(query.where):
        return page("home", answers, popular=popular(answers))
    if not query.skill and not any(query.where) and (by_path := files_page(answers, text)):
        return by_path
    reading = read_request(answers, text) if text else Reading()
    if query.skill:
        reading = Reading(matches=reading.matches)
    elif reading.near == ME:
        me = visitor().person
        unused = reading.unused + ["near me"] * (me is None)
        reading = replace(reading, near=me.member if me else "", unused=unused)
    asked = _as_read(answers, query, reading)
    skills = asked.skill
    state = asked.model_dump(exclude_defaults=True, exclude={"q", "page", "range"})
    related = (other for skill in skills for other in answers.related(skill, RELATED))
    listing, choices = _listing(answers, asked), filter_choices(answers, tuple(asked.where))
    people = listing.pop("namesakes") or reading.people
    return page(
        "search",
        answers,
        q=text,
        query=asked,
        skills=skills,
        reading=reading,
        guessed=text and not query.skill and [words(each) for each in skills] != [words(text)],
        endorsed=answers.endorsed(),
        others=[skill for skill in reading.matches if skill not in skills][:ALTERNATIVES],
        related=[skill for skill in dict.fromkeys(related) if skill not in skills][:RELATED],
        can_add=len(skills) < MOST_SKILLS,
        people=people[:PEOPLE],
        more_people=len(people) > PEOPLE,
        about=answers.about(tuple(person.member for person in people[:PEOPLE])),
        choices=choices,
        # Once the reader has changed what the words were taken to mean, the words are dropped.
        here=lambda **changes: address("/experts", **state | changes),
        paged=partial(
            address, request.url.path, **query.model_dump(exclude_defaults=True, exclude={"page"})
        ),
        **listing,
    )


def _as_read(answers: Answers, query: Search, reading: Reading) -> Search:
    """The search with all that its words mean spelled out."""
    where = tuple(dict.fromkeys(filter(None, [*query.where, *reading.where])))
    spelled = [choice.condition for choice in filter_choices(answers, where) if choice.condition]
    return query.model_copy(
        update={
            "skill": list(dict.fromkeys(map(answers.skill, query.skill))) or reading.skills,
            "without": list(dict.fromkeys([*map(answers.skill, query.without), *reading.without])),
            "where": list(dict.fromkeys(spelled)),
            "match": "any" if reading.match == "any" else query.match,
            "near": query.near.strip() or reading.near,
        }
    )


def _listing(answers: Answers, asked: Search) -> dict[str, Any]:
    """The experts. With filters and no skill, what those who fit them know."""
    top, where, without = PAGE * asked.page, tuple(asked.where), tuple(asked.without)
    scored = tuple(skill for skill in asked.skill if skill in answers.status().experts)
    me, experts, known, has_next, problem, unclear = None, [], [], False, None, None
    beside: dict[str, object] = {}
    try:
        me = answers.person(asked.near) if asked.near and asked.skill else None
        if scored and (asked.match == "any" or len(scored) == len(asked.skill)):
            near = me.member if me else None
            wanted = Wanted(scored, top, asked.match, None, near, asked.within, where, asked.direct)
            experts = experts_page(answers, wanted, without)
            has_next = top < MOST_ROWS and has_more(answers, wanted, without)
            if asked.page == 1 and not without:
                beside = beside_list(answers, wanted, experts, asked.range)
        elif where and not asked.skill:
            everything = list(answers.endorsed_where(where).items())
            known = everything[KNOWN * (asked.page - 1) : KNOWN * asked.page]
            has_next = KNOWN * asked.page < len(everything) and top < MOST_ROWS
    except InputError as error:  # The form stays, so that the reader can put it right.
        problem = for_readers(error)
        unclear = error if isinstance(error, UnclearNameError) and error.people else None
    return {
        "me": me,
        "experts": experts,
        "beside": beside,
        "known": known,
        "problem": problem,
        "unclear": unclear,
        "namesakes": unclear and unclear.people,
        "first_place": top - PAGE + 1,
        "has_next": has_next,
    }


def popular(answers: Answers) -> list[dict[str, object]]:
    return _tiles(answers, answers.endorsed())


@kept
def _tiles(answers: Answers, endorsed: Endorsed) -> list[dict[str, object]]:
    return [
        {
            "skill": skill,
            "people": people,
            "leaders": answers.expert_rows(Wanted((skill,), PAGE)).rows[:FACES],
        }
        for skill, people in islice(endorsed.people.items(), POPULAR)
    ]
