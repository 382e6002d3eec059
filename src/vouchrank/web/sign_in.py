"""The gate behind the guard: who is asking, whether they may, and how they sign in and out."""

import re
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Annotated
from urllib.parse import parse_qsl

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Receive, Scope, Send

from vouchrank.errors import InputError, VouchrankError
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.stored.aliases import member_at
from vouchrank.graph.writing import tokens
from vouchrank.graph.writing.tokens import Bearer
from vouchrank.text import UNPRINTABLE, quoted
from vouchrank.web.answers import Answers, kept
from vouchrank.web.guard import CHALLENGE, OPEN_PATH, READER
from vouchrank.web.oidc import Provider, SignInError
from vouchrank.web.templating import address, render
from vouchrank.web.visitor import VISITOR, Visitor, Way, visitor

COOKIE = "vouchrank-session"
SESSION_LASTS = {"links": timedelta(days=100), "oidc": timedelta(hours=12)}
"""A link must last a member from one quarter's round to the next. A provider is asked each day."""
OPEN = ("/sign-in", "/sign-in/start", "/sign-in/callback", "/sign-out", "/reader", OPEN_PATH)
LONGEST_BODY = 32_768

router = APIRouter()


@dataclass(frozen=True)
class SignIn:
    """The flags of `serve` that are about signing in."""

    way: Way
    user_header: str = "X-Forwarded-Email"
    new_skills: bool = True
    provider: Provider | None = None


def from_flags(way: Way | None, user_header: str | None, no_new_skills: bool) -> SignIn | None:
    if user_header is not None and way != "header":
        raise InputError("--user-header is for --sign-in header; add that, or leave it out.")
    if user_header is not None and not re.fullmatch("[A-Za-z0-9_-]+", user_header):
        raise InputError(f"--user-header is {quoted(user_header)}; give a name such as X-Email.")
    if way is None:
        if no_new_skills:
            raise InputError("--no-new-skills is for --sign-in; without that, nobody can write.")
        return None
    provider = Provider.from_environment() if way == "oidc" else None
    return SignIn(way, user_header or SignIn.user_header, not no_new_skills, provider)


class Gate:
    """Lets nobody pass who is neither signed in nor has reader's login."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        request, path = Request(scope), scope["path"]
        sign_in: SignIn | None = request.app.state.sign_in
        query = scope["query_string"].decode("latin-1")
        here = local(f"{path}?{query}" if query else path)
        who = Visitor(request.app.state.directory, sign_in.way if sign_in else None, here)
        VISITOR.set(who)
        answer: ASGIApp = self.app
        if sign_in and path != OPEN_PATH and not path.startswith("/static/"):
            try:
                _refuse_other_sites(request)
                VISITOR.set(who := await run_in_threadpool(_identify, request, sign_in, who))
                if not (who.is_signed_in or scope.get(READER) or path in OPEN):
                    answer = _turn_away(request, who)
            except (VouchrankError, HTTPException) as error:
                answer = request.app.exception_handlers[VouchrankError](request, error)
        await answer(scope, receive, send)


def _source_is_ours(request: Request) -> bool | None:
    """None for a program. A browser says where a request is from, and no page can forge that."""
    headers = request.headers
    if "sec-fetch-site" in headers:  # It is sent only over TLS and to the browser's own machine.
        return headers["sec-fetch-site"] == "same-origin"
    if (source := headers.get("origin", headers.get("referer"))) is None:
        return None
    return source.lower().split("/")[2:3] == [headers["host"].lower()]


def _refuse_other_sites(request: Request) -> None:
    if request.method != "GET" and _source_is_ours(request) is False:
        raise HTTPException(403, "This came from another site, so nothing was changed")


def _turn_away(request: Request, who: Visitor) -> Response:
    if request.method == "GET" and not request.url.path.startswith(("/api/", "/openapi")):
        # The pages' policy lets no form lead to another site, so from them it takes a button.
        start = (
            "/sign-in/start" if who.way == "oidc" and not _source_is_ours(request) else "/sign-in"
        )
        return RedirectResponse(address(start, back=who.here != "/" and who.here), 303)
    # To a page's own script, a challenge would bring up the browser's box for reader's password.
    raise HTTPException(
        401, "You are not signed in", None if _source_is_ours(request) else CHALLENGE
    )


def _identify(request: Request, sign_in: SignIn, nobody: Visitor) -> Visitor:
    if sign_in.way == "header":
        # Two values mean that the proxy added its own to one that the visitor sent.
        said = request.headers.getlist(sign_in.user_header)
        if len(said) != 1 or not said[0].strip() or not request.scope.get(READER):
            return nobody
        text = said[0].encode("latin-1").decode(errors="replace").strip()
        return _as_visitor(nobody, bearer_at(nobody.answers, text))
    if not (token := request.cookies.get(COOKIE)):
        return nobody
    answers = nobody.answers
    if (bearer := tokens.bearer_of(answers.source, "session", token)) is None:
        return nobody
    # A session keeps the rights that it began with. Once those no longer fit, it ends.
    if bearer.address is None:
        if person := _active(answers, bearer.member):
            return replace(nobody, person=person)
    elif bearer_at(answers, bearer.address) == bearer:
        return _as_visitor(nobody, bearer)
    tokens.end_session(answers.source, token)
    return nobody


def _as_visitor(nobody: Visitor, bearer: Bearer) -> Visitor:
    if bearer.address is None:
        return replace(nobody, person=_active(nobody.answers, bearer.member))
    return replace(nobody, address=bearer.address, has_left=bearer.member is not None)


@kept
def bearer_at(answers: Answers, email: str) -> Bearer:
    member = member_at(answers.source, email)
    return Bearer(member, None if _active(answers, member) else email)


@kept
def _active(answers: Answers, member: str | None) -> Person | None:
    """Someone who is hidden may still vouch, and must be able to show themselves again."""
    if member is None:
        return None
    member = answers.merges("member").resolve(member)
    rows = answers.source.read("ask/member", member=member)
    return Person(**rows[0]) if rows and member not in answers.unlisted().left else None


def local(path: str) -> str:
    """An address to go back to, if it is on this site."""
    is_ours = path.startswith("/") and not path.startswith("//") and "\\" not in path
    return path if is_ours and not UNPRINTABLE.search(path) else "/"


async def body_of(request: Request) -> bytes:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > LONGEST_BODY:
            raise HTTPException(413, f"The body has over {LONGEST_BODY:,} bytes. Shorten it")
    return body


async def _form(request: Request) -> dict[str, str]:
    fields = parse_qsl((await body_of(request)).decode(errors="replace"))
    return {**request.query_params, **dict(fields)}


Form = Annotated[dict[str, str], Depends(_form)]


def _is_behind_tls(request: Request) -> bool:
    """Whoever forges these headers only makes their own cookie stricter."""
    proxied = request.headers.get("x-forwarded-proto", "").split(",")[0].strip().lower()
    return proxied == "https" or request.headers.get("origin", "").startswith("https:")


def _set_cookie(
    request: Request, response: Response, name: str, value: str, lasts: timedelta
) -> Response:
    # Lax and not Strict, since members arrive by links in mail and from the provider.
    seconds, secure = int(lasts.total_seconds()), _is_behind_tls(request)
    response.set_cookie(name, value, seconds, httponly=True, samesite="lax", secure=secure)
    return response


def _begin(request: Request, session: str, back: str) -> Response:
    who = visitor()
    assert who.way
    tokens.end_session(who.answers.source, request.cookies.get(COOKIE, ""))
    response = RedirectResponse(local(back), 303)
    return _set_cookie(request, response, COOKIE, session, SESSION_LASTS[who.way])


def _page(state: str, status: int = 200, **values: object) -> Response:
    return render("sign_in", {"state": state, "back": "/", **values}, status)


def _invited(token: str) -> Person | None:
    who = visitor()
    bearer = tokens.bearer_of(who.answers.source, "link", token) if who.way == "links" else None
    return _active(who.answers, bearer.member) if bearer else None


@router.get("/sign-in")
def sign_in_page(token: str = "", back: str = "/", out: bool = False) -> Response:
    """Opening a link changes nothing, since mail scanners open every link first."""
    if token and (person := _invited(token)):
        return _page("invited", person=person, token=token)
    if visitor().is_signed_in:
        return RedirectResponse(local(back), 303)
    return _page("spent", 410) if token else _page("out" if out else "ask", back=local(back))


@router.post("/sign-in")
def use_link(request: Request, form: Form) -> Response:
    token, database = form.get("token", ""), visitor().answers.source
    if _invited(token) and (session := tokens.redeem(database, token, SESSION_LASTS["links"])):
        return _begin(request, session, "/")
    return RedirectResponse("/", 303) if visitor().is_signed_in else _page("spent", 410)


def _provider(request: Request) -> Provider:
    provider: Provider | None = request.app.state.sign_in.provider
    if provider is None:
        raise HTTPException(404)
    return provider


@router.get("/sign-in/start")
async def go_to_provider(request: Request, back: str = "/") -> Response:
    provider, scheme = _provider(request), "https" if _is_behind_tls(request) else "http"
    callback = f"{scheme}://{request.headers['host']}/sign-in/callback"
    try:
        place, attempt = await provider.begin(callback, local(back))
    except SignInError as error:
        return _page("failed", error.status, detail=str(error), back=local(back))
    response = RedirectResponse(place, 303)
    return _set_cookie(request, response, provider.COOKIE, attempt, provider.ATTEMPT_LASTS)


@router.get("/sign-in/callback")
async def return_from_provider(request: Request) -> Response:
    provider = _provider(request)

    def admit(email: str, back: str) -> Response:
        answers = visitor().answers
        bearers = [bearer_at(answers, email)]
        (session,) = tokens.issue(answers.source, "session", bearers, SESSION_LASTS["oidc"])
        return _begin(request, session, back)

    try:
        found = await provider.finish(request.cookies.get(provider.COOKIE), request.query_params)
        response = await run_in_threadpool(admit, *found)
    except SignInError as error:
        response = _page("failed", error.status, detail=str(error))
    return _set_cookie(request, response, provider.COOKIE, "", timedelta())


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    tokens.end_session(visitor().answers.source, request.cookies.get(COOKIE, ""))
    return _set_cookie(request, RedirectResponse("/sign-in?out=1", 303), COOKIE, "", timedelta())


@router.get("/reader")
def read_only(request: Request) -> Response:
    """A browser asks for reader's password here, and then sends it to every page."""
    if not request.scope.get(READER):
        raise HTTPException(401, "Log in as reader. Whoever runs this has the password", CHALLENGE)
    return RedirectResponse("/", 303)
