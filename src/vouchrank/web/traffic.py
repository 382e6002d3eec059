"""How requests are let in: HEAD as GET, and a few at a time."""

import asyncio

from starlette.types import ASGIApp, Receive, Scope, Send

AT_ONCE, TURN_SECONDS = 4, 0.25


def head_as_get(app: ASGIApp) -> ASGIApp:
    """Every address that answers GET answers HEAD too. The server leaves the body out."""

    async def call(scope: Scope, receive: Receive, send: Send) -> None:
        is_head = scope.get("method") == "HEAD"
        await app({**scope, "method": "GET"} if is_head else scope, receive, send)

    return call


def in_turn(app: ASGIApp) -> ASGIApp:
    """First come, first served. Sharing one interpreter among 20 makes a long page 20 times longer.

    A request that outlasts its turn goes on, but no longer keeps the next one waiting.
    """
    turns = asyncio.Semaphore(AT_ONCE)

    async def call(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith(("/static/", "/health")):
            return await app(scope, receive, send)
        await turns.acquire()
        held = [turns]

        def release() -> None:
            if held:
                held.pop().release()

        timer = asyncio.get_running_loop().call_later(TURN_SECONDS, release)
        try:
            return await app(scope, receive, send)
        finally:
            timer.cancel()
            release()

    return call
