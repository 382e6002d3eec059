"""The site as one ASGI application, and how each kind of failure is answered."""

import logging
from collections.abc import Callable, Iterable, Mapping
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from vouchrank.errors import InputError, VouchrankError
from vouchrank.text import printable, quoted
from vouchrank.web import api, member_pages, pages, results, vouching
from vouchrank.web.answers import UnknownNameError
from vouchrank.web.directory import Directory
from vouchrank.web.failures import for_readers
from vouchrank.web.guard import OPEN_PATH, Guard
from vouchrank.web.sign_in import Gate, SignIn
from vouchrank.web.sign_in import router as sign_in_routes
from vouchrank.web.templating import failure_page, render
from vouchrank.web.traffic import head_as_get, in_turn

log = logging.getLogger(__name__)


def create_app(
    directory: Directory,
    password: str,
    hosts: Iterable[str] = (),
    sign_in: SignIn | None = None,
    on_write: Callable[[], None] = lambda: None,
) -> Guard:
    """The guard stands outside, so that even the answer to a fault has its headers."""
    # FastAPI's own pages about an API load their scripts from another host.
    app = FastAPI(
        title="vouchrank",
        summary="Who is really good at X? The rows of the asking commands, as JSON.",
        version=version("vouchrank"),
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
    )
    app.state.directory, app.state.sign_in = directory, sign_in
    app.add_middleware(Gate)
    app.add_middleware(head_as_get)
    app.add_middleware(in_turn)
    app.include_router(api.router)
    for router in (results.router, pages.router, member_pages.for_readers):
        app.include_router(router, include_in_schema=False)
    if sign_in:
        app.state.limit, app.state.on_write = vouching.DailyLimit(), on_write
        app.include_router(vouching.router)
        for router in (sign_in_routes, vouching.forms, member_pages.router):
            app.include_router(router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_api_route(OPEN_PATH, _health, include_in_schema=False)
    for kind in (VouchrankError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _failure)
    schema = app.openapi()
    schema["components"]["securitySchemes"] = {"reader": {"type": "http", "scheme": "basic"}}
    schema["security"] = [{"reader": []}]
    return Guard(app, password, hosts, sessions=bool(sign_in and sign_in.way != "header"))


def _health(request: Request) -> Response:
    """It needs no login, so it tells neither data nor addresses."""
    try:
        request.app.state.directory.now()
    except VouchrankError:
        return JSONResponse({"detail": "Neo4j does not answer."}, 503)
    return JSONResponse({"detail": "Ready."})


def _failure(request: Request, error: Exception) -> Response:
    headers: Mapping[str, str] | None = None
    if isinstance(error, InputError):
        status, detail = 404 if isinstance(error, UnknownNameError) else 400, for_readers(error)
    elif isinstance(error, VouchrankError):
        status, detail, headers = 503, for_readers(error), {"Retry-After": "5"}
    elif isinstance(error, RequestValidationError):
        first = error.errors()[0]
        status, detail = 422, f"The parameter {quoted(first['loc'][1])} is refused: {first['msg']}."
    elif isinstance(error, HTTPException):
        status, headers = error.status_code, error.headers
        detail = "Nothing is at this address." if status == 404 else f"{error.detail}."
    else:
        status, detail = 500, "vouchrank has a fault. Tell whoever runs the directory."
        said = printable(f"{request.url.path}: {type(error).__name__}: {str(error)[:300]}")
        log.warning("vouchrank has a fault at %s. --debug shows where.", said)
    if request.url.path.startswith("/api/"):
        return JSONResponse({"detail": detail}, status, headers)
    if status in (401, 403, 429) or (request.url.path.startswith("/me/") and status < 500):
        return render("refused", {"code": status, "detail": detail}, status, headers)
    return failure_page(request, error, status, detail, headers)
