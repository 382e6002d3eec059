"""Every write of a member, from the API or from a page's form. The author is whoever signed in."""

import json
import math
import threading
import time
from typing import Annotated, Any, get_args
from urllib.parse import parse_qsl

import pyarrow as pa
from cachetools import TTLCache
from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from vouchrank.errors import InputError
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.writing.inbox import Entry, Kind, send
from vouchrank.load_options import SITE_ORIGIN
from vouchrank.loaders.clean.cells import parse_skills
from vouchrank.names import HIDDEN, tidy_skill
from vouchrank.text import UNPRINTABLE, listed, quoted
from vouchrank.web.answers import Answers, UnknownNameError
from vouchrank.web.api import FAILURES, Failure
from vouchrank.web.parameters import Member, Skill
from vouchrank.web.sign_in import Form, body_of, local
from vouchrank.web.visitor import Visitor, visitor

WRITES_A_DAY, DAY = 500, 86_400
WRITE_FAILURES = FAILURES | {
    403: "No member is signed in, or the request came from another site.",
    413: "The body is too long.",
    429: "The member has reached the daily limit, or too many wrong passwords came.",
}

router = APIRouter(
    prefix="/api",
    responses={
        code: {"model": Failure, "description": why} for code, why in WRITE_FAILURES.items()
    },
)
forms = APIRouter()


class DailyLimit:
    """A member's day begins with their first write. A restart of `serve` begins a new one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._days: TTLCache[str, tuple[float, int]] = TTLCache(math.inf, DAY)

    def count(self, entry: Entry) -> None:
        """Whoever has reached the limit can still take things back, and hide."""
        adds = entry.on == (entry.kind in ("endorsements", "claims"))
        now, most = time.monotonic(), WRITES_A_DAY * (1 if adds else 3)
        with self._lock:
            ends, count = self._days.get(entry.author, (now, 0))
            ends, count = (ends, count) if ends > now else (now + DAY, 0)
            if count < most:
                self._days[entry.author] = ends, count + 1
                return
        raise HTTPException(
            429,
            f"You have made {most:,} changes within a day, which is the limit. "
            f"You can go on within {math.ceil((ends - now) / 3600)} h",
            {"Retry-After": str(math.ceil(ends - now))},
        )


class Nothing(BaseModel):
    model_config = ConfigDict(extra="forbid")


class ForSkill(Nothing):
    skill: Skill


class ForMember(ForSkill):
    member: Member


class Stored(BaseModel):
    member: str | None = Field(description="The id of the member who is vouched for.")
    skill: str | None = Field(description="The skill's name, as it is stored.")
    detail: str


FIELDS: dict[Kind, type[Nothing]] = {
    "endorsements": ForMember,
    "claims": ForSkill,
    "declined": ForSkill,
    "hidden": Nothing,
}
SUMMARIES: dict[Kind, tuple[str, str]] = {
    "endorsements": ("Vouch for a member in one skill.", "Take a vouch back."),
    "claims": ("Claim a skill.", "Take a claim back."),
    "declined": ("Do not list me for this skill.", "List me for this skill again."),
    "hidden": ("Hide me from every list.", "List me again."),
}


def signed_in() -> tuple[Visitor, Person]:
    if (who := visitor()).person is None:
        raise HTTPException(403, who.refusal.removesuffix("."))
    return who, who.person


def known_skill(answers: Answers, typed: str) -> str | None:
    name = answers.merges("skill").resolve(typed)
    return name if name in answers.status().experts else answers.skill_index().exactly(name)


def new_skill(typed: str) -> str:
    """Its name as a load would store it."""
    if UNPRINTABLE.search(tidy_skill(typed)):
        raise InputError(f"The skill {quoted(typed)} holds a control character; remove it.")
    names, reasons = parse_skills(pa.array([typed], pa.large_string()), "The skill")
    if reasons:
        raise InputError(reasons[0].replace(" or remove the row", ""))
    return str(names[0].as_py())


def write(request: Request, kind: Kind, on: bool, given: object) -> Stored:
    who, me = signed_in()
    try:
        fields = FIELDS[kind].model_validate(given).model_dump()
    except ValidationError as error:
        places = [each | {"loc": ("body", *each["loc"], "body")} for each in error.errors()]
        raise RequestValidationError(places) from None
    member = skill = None
    if "member" in fields:
        member = _endorsee(who, me, fields["member"], None if on else fields["skill"])
    if "skill" in fields:
        skill = known_skill(who.answers, fields["skill"]) or new_skill(fields["skill"])
        if on and (kind == "declined" or not request.app.state.sign_in.new_skills):
            skill = who.answers.skill(skill)  # It refuses a new one, and names the nearest.
    request.app.state.limit.count(entry := Entry(me.member, kind, on, member, skill))
    if not send(who.answers.source, entry):
        raise UnknownNameError("That member has just left the directory.")
    request.app.state.on_write()
    detail = "It is stored. `waiting` in /api/me is 0 once the scores include it."
    said = who.own.find(kind, skill, member) if skill and not on else None
    if others := [origin for origin in (said.origins if said else ()) if origin != SITE_ORIGIN]:
        detail += f" It was also loaded from {listed(others)}, and that stays."
    return Stored(member=member, skill=skill, detail=detail)


def _endorsee(who: Visitor, me: Person, typed: str, withdrawn: str | None) -> str:
    """Nothing here tells a hidden member from an unknown one, but the author's own vouch."""
    member = who.answers.merges("member").resolve(typed.strip())
    if withdrawn and who.own.find("endorsements", withdrawn, member):
        return member
    person = me if member == me.member else who.answers.person(typed)
    if person.member == me.member:
        raise InputError("You cannot vouch for yourself. Claim the skill instead.")
    if not withdrawn and not who.may_vouch_for(person.member):
        raise InputError(f"{person} has left, so a vouch would help nobody find them.")
    return person.member


async def _given(request: Request) -> object:
    """A JSON body, or the same as parameters in the address or as a form."""
    text = (await body_of(request)).decode(errors="replace").strip()
    if not text.startswith(("{", "[")) and "json" not in request.headers.get("content-type", ""):
        return {**request.query_params, **dict(parse_qsl(text, keep_blank_values=True))}
    try:
        return {**request.query_params, **json.loads(text or "{}")}
    except (ValueError, TypeError, RecursionError):
        raise HTTPException(422, 'The body is no JSON object, such as {"skill": "SQL"}') from None


def _add_route(kind: Kind, on: bool) -> None:
    def route(request: Request, given: Annotated[object, Depends(_given)]) -> Stored:
        return write(request, kind, on, given)

    body = {"content": {"application/json": {"schema": FIELDS[kind].model_json_schema()}}}
    router.add_api_route(
        f"/{kind}",
        route,
        methods=["POST" if on else "DELETE"],
        name=f"{'add' if on else 'remove'} {kind}",
        description=SUMMARIES[kind][not on],
        openapi_extra=None if kind == "hidden" else {"requestBody": body},
    )


for _kind in get_args(Kind):
    _add_route(_kind, True)
    _add_route(_kind, False)


@router.get("/me")
def me() -> dict[str, Any]:
    """The member who is signed in, what they gave and claimed, and how much of it is waiting."""
    if (who := visitor()).person is None:
        lists: dict[str, list[str]] = {"endorsements": [], "claims": [], "declined": []}
        nobody = {"member": None, "name": None, **lists, "hidden": False, "waiting": 0}
        return nobody | {"detail": who.refusal}
    own = who.own
    given = own.of("endorsements")
    names = names_of(who.answers, [it.member for it in given])
    return vars(who.person) | {
        "endorsements": [
            {
                "member": it.member if it.member in names else HIDDEN,
                "name": names.get(it.member, HIDDEN),
                "skill": it.skill,
                "date": it.at,
                "origins": it.origins,
            }
            for it in given
        ],
        "claims": [it.skill for it in own.of("claims")],
        "declined": [it.skill for it in own.of("declined")],
        "hidden": own.hidden,
        "waiting": own.waiting,
    }


def names_of(answers: Answers, members: list[Any]) -> dict[str | None, str]:
    """Of those who are not hidden."""
    return {it.member: it.name for it in answers.listed(tuple(dict.fromkeys(members)))}


@forms.post("/me/{kind}")
def submit(request: Request, kind: Kind, form: Form) -> Response:
    back, on = form.pop("back", "/me"), not form.pop("undo", "")
    write(request, kind, on, form)
    return RedirectResponse(local(back), 303)
