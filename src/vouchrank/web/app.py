"""The site as one ASGI application, and how each kind of failure is answered."""

import logging
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from vouchrank.errors import InputError, VouchrankError
from vouchrank.text import printable, quoted
from vouchrank.web import api, pages, results
from vouchrank.web.answers import UnknownNameError
from vouchrank.web.directory import Directory
from vouchrank.web.failures import for_readers
from vouchrank.web.guard import OPEN_PATH, Guard
from vouchrank.web.parameters import head_as_get
from vouchrank.web.templating import failure_page

log = logging.getLogger(__name__)


def create_app(directory: Directory, password: str, hosts: Iterable[str] = ()) -> Guard:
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
    app.state.directory = directory
    app.add_middleware(head_as_get)
    app.include_router(api.router)
    for router in (results.router, pages.router):
        app.include_router(router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_api_route(OPEN_PATH, _health, include_in_schema=False)
    for kind in (VouchrankError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _failure)
    schema = app.openapi()
    schema["components"]["securitySchemes"] = {"reader": {"type": "http", "scheme": "basic"}}
    schema["security"] = [{"reader": []}]
    return Guard(app, password, hosts)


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
    return failure_page(request, error, status, detail, headers)
