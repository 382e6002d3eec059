"""What every request passes first: its size, its Host header, and its login."""

import asyncio
import base64
import hashlib
import ipaddress
import math
import secrets
import time
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import urlsplit

from cachetools import TTLCache
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

USERNAME = "reader"
OPEN_PATH = "/health"
READER = "vouchrank.reader"
"""The key in a request's scope that says that it has the login."""
CHALLENGE = {"WWW-Authenticate": 'Basic realm="Expert directory", charset="UTF-8"'}
LONGEST_ADDRESS = 4096
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class Throttle:
    """After a few wrong passwords, an address gets one guess a second.

    A right password waits in the same queue, or a quick answer would give it away. Nobody is
    locked out for longer than the guessing goes on, which matters where many share an address.
    """

    FREE, STEP, LONGEST, MEMORY = 5, 1.0, 10.0, 600

    def __init__(self) -> None:
        self._failures: TTLCache[str, tuple[int, float]] = TTLCache(10_000, self.MEMORY)

    def wait(self, address: str, now: float) -> float:
        return max(self._failures.get(address, (0, now))[1] - now, 0)

    def fail(self, address: str, now: float) -> None:
        count = self._failures.get(address, (0, now))[0] + 1
        turn = now + self.wait(address, now) + self.STEP * (count >= self.FREE)
        self._failures[address] = count, turn


class Guard:
    def __init__(
        self, app: ASGIApp, password: str, hosts: Iterable[str], sessions: bool = False
    ) -> None:
        """With ``sessions``, a request that has no login is left to the app's gate."""
        self.app, self.throttle, self._sessions = app, Throttle(), sessions
        self._login = _digest(f"{USERNAME}:{password}".encode(errors="surrogateescape"))
        self._hosts = {"localhost", *map(host_name, hosts)} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(HEADERS)
                static = scope["path"].startswith("/static/")
                headers["Cache-Control"] = "private, no-cache" if static else "no-store"
            await send(message)

        refusal = await self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send_with_headers)

    async def _refusal(self, scope: Scope) -> Response | None:
        def refuse(status: int, detail: str, headers: dict[str, str] | None = None) -> Response:
            if scope["path"].startswith("/api/"):
                return JSONResponse({"detail": detail}, status, headers)
            return PlainTextResponse(detail, status, headers)

        headers = Headers(scope=scope)
        if len(scope["path"]) + len(scope["query_string"]) > LONGEST_ADDRESS:
            return refuse(414, f"The address has over {LONGEST_ADDRESS:,} characters. Shorten it.")
        if not self._serves(host_name(headers.get("host", ""))):
            return refuse(400, "The directory is not served under this name. See --allow-host.")
        if scope["path"] == OPEN_PATH:
            return None
        if authorization := headers.get("authorization"):
            address, now = (scope["client"] or [""])[0], time.monotonic()
            if (wait := self.throttle.wait(address, now)) > Throttle.LONGEST:
                retry = {"Retry-After": str(math.ceil(wait))}
                return refuse(429, "Too many wrong passwords. Wait a little.", retry)
            if not (right := self._is_right(authorization)):
                self.throttle.fail(address, now)
            await asyncio.sleep(wait)
            if right:
                scope[READER] = True
                return None
        elif self._sessions:
            return None
        return refuse(401, f"Log in as {USERNAME}. Whoever runs this has the password.", CHALLENGE)

    def _serves(self, host: str) -> bool:
        """Another site can point a name of its own at this machine, but never an IP address."""
        with suppress(ValueError):
            return bool(ipaddress.ip_address(host))
        return host in self._hosts

    def _is_right(self, authorization: str) -> bool:
        scheme, _, encoded = authorization.partition(" ")
        try:
            given = base64.b64decode(encoded)
        except ValueError:
            return False
        return secrets.compare_digest(_digest(given), self._login) and scheme.lower() == "basic"


def host_name(host: str) -> str:
    """A Host header without its port, or nothing if it is malformed."""
    with suppress(ValueError):
        parts = urlsplit(f"//{host}")
        if parts.netloc == host and parts.username is None and parts.port != 0:
            return (parts.hostname or "").rstrip(".")
    return ""


def _digest(login: bytes) -> bytes:
    """Digests have one length, so a comparison does not tell that of the password."""
    return hashlib.sha256(login).digest()
