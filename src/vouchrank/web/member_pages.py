"""The pages on which a member vouches, goes through a round and looks after their own data."""

import io
import secrets
from contextlib import suppress
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field

from vouchrank.errors import InputError
from vouchrank.graph.ask import vouching
from vouchrank.graph.ask.lookup import Person
from vouchrank.render.formats import TEXT, Parts
from vouchrank.web.parameters import Member, Skill
from vouchrank.web.rounds import OPEN_QUESTIONS, PHASES, Round
from vouchrank.web.templating import address, page
from vouchrank.web.visitor import Visitor, visitor
from vouchrank.web.vouching import known_skill, names_of, new_skill, signed_in

OFFERED, COMPLETED, NAMED, MOST_GIVEN = 6, 500, 5, 500

router, for_readers = APIRouter(), APIRouter()


class Draft(BaseModel):
    """A vouch as far as it has been typed. One for oneself is a claim."""

    member: Member = ""
    skill: Skill = ""
    new: bool = False
    """They were offered the skills that it may mean, and chose none."""


class Place(Draft):
    """Where someone is in a round. The address holds all of it, so nothing is stored."""

    seed: str = Field("", pattern="^[0-9a-f]{0,16}$")
    seen: str = Field("", pattern=r"^([qosc][0-9a-f]{0,8}-){0,20}$")
    step: str = Field("", pattern="^(q[0-9a-f]{8}|o[0-2]|s[0-9a-f]{8}|c)?$")


class Introduction(BaseModel):
    member: Member
    near: Member = ""


def _people(who: Visitor, typed: str) -> tuple[Person | None, list[Person]]:
    """Who is meant, or else who might be."""
    if who.person and typed == who.person.member:
        return who.person, []
    gone = who.answers.unlisted().left
    with suppress(InputError):
        if typed and (person := who.answers.person(typed)).member not in gone:
            return person, []
    return None, who.answers.people(typed)[:OFFERED] if typed else []


def _vouch_page(request: Request, draft: Draft, **values: Any) -> Response:
    who, me = signed_in()
    answers, typed, may_add = who.answers, draft.skill.strip(), request.app.state.sign_in.new_skills
    person, people = _people(who, draft.member.strip())
    skill, is_new, problem, index = known_skill(answers, typed), False, None, answers.skill_index()
    skills: list[str] = []
    if typed and not skill:
        found = [match.skill for match in index.find(typed, OFFERED)]
        skills = list(dict.fromkeys([*found, *index.completing(typed, OFFERED)]))[:OFFERED]
        try:
            if may_add and (draft.new or not skills):
                skill, is_new = new_skill(typed), True
        except InputError as error:
            problem, may_add = str(error), False
    elif person and not skill:
        barred = answers.unlisted()
        claimed = sorted(skill for _, skill in vouching.claims_of(answers.source, [person.member]))
        skills = [
            it
            for it in (claimed if person != me else ())
            if not who.own.find("endorsements", it, person.member)
            and person.member not in barred.members(it)
        ]
    return page(
        "vouch",
        answers,
        draft=draft,
        person=person,
        people=people,
        about=answers.about(tuple(it.member for it in ([person] if person else people))),
        skill=skill,
        skills=skills,
        is_new=is_new,
        may_add=may_add,
        problem=problem,
        completions=sorted(index.skills[:COMPLETED], key=str.casefold),
        **{"state": {}, "onward": None, "phase": None, "question": None, "because": None} | values,
    )


@router.get("/vouch")
def vouch(request: Request, draft: Annotated[Draft, Query()]) -> Response:
    return _vouch_page(request, draft)


@router.get("/round")
def round_(request: Request, place: Annotated[Place, Query()]) -> Response:
    who, _ = signed_in()
    if not place.seed:
        return RedirectResponse(address("/round", seed=secrets.token_hex(4)), 303)
    draft: Draft = place
    key, because = place.step, None
    if not key:
        if (step := Round(who, place.seed, place.seen.split("-")[:-1]).next_step()) is None:
            return page("round_done", who.answers)
        draft, key, because = Draft(member=step.member, skill=step.skill), step.key, step.because
    return _vouch_page(
        request,
        draft,
        state={"seed": place.seed, "seen": place.seen, "step": key},
        onward=address("/round", seed=place.seed, seen=f"{place.seen}{key}-"),
        phases=list(dict.fromkeys(PHASES.values())),
        phase=PHASES[key[0]],
        question=OPEN_QUESTIONS[int(key[1])] if key[0] == "o" else None,
        because=because if key[0] == "s" else None,
    )


@router.get("/me")
def my_page() -> Response:
    who = visitor()
    if (me := who.person) is None:
        return page("account", who.answers)
    answers, own = who.answers, who.own
    given = own.of("endorsements")
    endorsers = vouching.received(answers.source, me.member)
    everyone = [it.member for it in given[:MOST_GIVEN]]
    everyone += [each for some in endorsers.values() for each in some[:NAMED]]
    listed: list[str] = []
    with suppress(InputError):  # Someone hidden has no profile.
        rows = answers.profile(me.member)
        listed = rows.loc[rows["evidence"] != "claimed", "skill"].tolist()
    declined = [it.skill for it in own.of("declined")]
    return page(
        "me",
        answers,
        given=given[:MOST_GIVEN],
        more_given=len(given) > MOST_GIVEN,
        names=names_of(answers, everyone),
        received={it: endorsers.get(it, []) for it in [*endorsers, *sorted({*listed, *declined})]},
        named=NAMED,
        about=answers.about((me.member,)).get(me.member, []),
    )


@router.get("/me/data.csv")
def download() -> Response:
    """The rows of `profile --everything`."""
    who, me = signed_in()
    text = io.StringIO()
    TEXT["csv"](Parts([who.answers.client.profile(me.member, everything=True)]), text)
    headers = {"Content-Disposition": 'attachment; filename="my-data.csv"'}
    return Response(text.getvalue(), headers=headers, media_type="text/csv")


@for_readers.get("/introduction")
def introduction(query: Annotated[Introduction, Query()]) -> Response:
    who = visitor()
    person = who.answers.person(query.member)
    start, people = _people(who, query.near.strip() or (who.person.member if who.person else ""))
    return page(
        "introduction",
        who.answers,
        person=person,
        start=start,
        people=people,
        near=query.near,
        about=who.answers.about(tuple(it.member for it in people)),
    )
