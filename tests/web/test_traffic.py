"""Requests take turns."""

import asyncio

from vouchrank.web import traffic


def begun_before_any_ends(count):
    async def main():
        begun, may_end = [], asyncio.Event()

        async def app(scope, receive, send):
            begun.append(scope["path"])
            await may_end.wait()

        call = traffic.in_turn(app)
        paths = [*(f"/{n}" for n in range(count)), "/health"]
        tasks = [asyncio.create_task(call({"type": "http", "path": it}, 0, 0)) for it in paths]
        for _ in range(10 * count):
            await asyncio.sleep(0)
        early = list(begun)
        may_end.set()
        await asyncio.gather(*tasks)
        assert [it for it in begun if it != "/health"] == paths[:-1]
        return early

    return asyncio.run(main())


def test_a_few_are_served_at_once_in_the_order_they_came(monkeypatch):
    monkeypatch.setattr(traffic, "TURN_SECONDS", 3600)
    assert begun_before_any_ends(9) == ["/0", "/1", "/2", "/3", "/health"]


def test_a_slow_request_keeps_nobody_waiting_beyond_its_turn(monkeypatch):
    monkeypatch.setattr(traffic, "TURN_SECONDS", 0)
    assert len(begun_before_any_ends(9)) == 10
