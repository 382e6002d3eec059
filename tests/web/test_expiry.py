"""All that the site caches ends together, and slow work still reaches its reader."""

import threading
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest

from vouchrank.graph.ask.directory import Version
from vouchrank.settings import Neo4jLogin
from vouchrank.web import answers, directory
from vouchrank.web.app import create_app


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(seconds=0)
    monkeypatch.setattr(answers, "time", SimpleNamespace(monotonic=lambda: clock.seconds))
    return clock


@pytest.fixture
def opened(vouchrank, services, arcs, clock):
    vouchrank("run", arcs("a>b", "c>b", "d>b"))
    opened = directory.Directory(services.neo4j.login(), lambda: None)
    yield opened
    opened.now().job("last", pd.DataFrame).result()  # No job may be left to use the connection.
    opened.close()


def test_an_edit_in_cypher_reaches_names_and_risks_after_five_minutes(opened, cypher, clock):
    def seen():
        now = opened.now()
        return now.names().find("Zora", 5), now.risks(None).result()["names"].tolist()

    assert seen() == ([], ["b"])
    cypher("MATCH (m:Member {name: 'b'}) SET m.name = 'Zora'")
    clock.seconds = 299
    assert seen() == ([], ["b"])
    clock.seconds = 300
    assert seen() == (["b"], ["Zora"])


def test_an_earlier_result_says_so_and_names_nobody_who_is_hidden(opened, vouchrank, monkeypatch):
    from starlette.testclient import TestClient

    monkeypatch.setattr(answers, "WORTH_WAITING", 0)
    site = TestClient(create_app(opened, "secret"), base_url="http://localhost")
    site.auth = "reader", "secret"
    opened.now().endorsed()
    opened.now().risks(None).result()
    page = site.get("/overview").text
    assert ("member=b" in page, "earlier result" in page) == (True, False)
    vouchrank("hide", "b")
    may_end = threading.Event()
    monkeypatch.setattr(answers._Client, "risks", lambda *_: may_end.wait(60))
    try:
        page = site.get("/overview").text
    finally:
        may_end.set()
    assert ("member=b" in page, "earlier result" in page) == (False, True)
    assert "hidden member" not in page


@pytest.fixture
def slow(monkeypatch, clock):
    """A directory without a graph. Each job of risks gives its number, once it may end."""
    slow = SimpleNamespace(
        version=Version(2, answers.WORTH_WAITING + 1, 0, "0", None, None, False), begun=0
    )
    may_end = threading.Semaphore(0)

    def risks(*_):
        slow.begun += 1
        assert may_end.acquire(timeout=60)
        return pd.DataFrame({"job": [slow.begun]})

    def finish_all():
        may_end.release(100)
        opened._background.job("last", pd.DataFrame).result()
        while may_end.acquire(blocking=False):
            pass

    monkeypatch.setattr(directory, "read_version", lambda _: slow.version)
    monkeypatch.setattr(answers.Answers, "status", lambda _: None)
    monkeypatch.setattr(answers._Client, "risks", risks)
    opened = directory.Directory(Neo4jLogin("bolt://localhost:1", "neo4j", ""), lambda: None)
    slow.now, slow.finish_all = opened.now, finish_all
    yield slow
    finish_all()
    opened.close()


def test_a_job_that_outlasts_the_expiry_is_joined(slow, clock):
    job = slow.now().risks(None)
    clock.seconds += 300
    assert slow.now().risks(None) is job


@pytest.mark.parametrize("change", ["expiry", "version"])
def test_a_reader_gets_the_risks_though_each_look_finds_other_answers(slow, clock, change):
    def look():
        if change == "expiry":
            clock.seconds += 300
        else:
            slow.version = replace(slow.version, revision=slow.version.revision + "0")
        rows, current = slow.now().risks_so_far(None)
        return rows if rows is None else rows["job"].item(), current

    assert [look() for _ in range(5)] == [(None, False)] * 5
    slow.finish_all()
    assert slow.begun == 1
    assert look() == (1, False)
    slow.finish_all()
    rows, current = slow.now().risks_so_far(None)
    assert (rows["job"].item(), current) == (2, True)


def test_no_job_begins_for_the_overview_while_a_run_writes(slow):
    slow.version = replace(slow.version, writing=True)
    assert slow.now().risks_so_far(None) == (None, False)
    slow.finish_all()
    assert slow.begun == 0
