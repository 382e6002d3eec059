"""Database tests share one real Neo4j and one real Prefect server, in a temporary home."""

import gc
import os
import shutil
import signal
import sys
import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings

from commands import Command, WithoutPrefect

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]
KEPT = ("VOUCHRANK_CACHE", "VOUCHRANK_MAVEN_REPOSITORY")


def pytest_addoption(parser):
    parser.addoption("--installed", action="store_true", help="start a process for each command")
    parser.addoption("--slow", action="store_true", help="also run the tests that take long")
    parser.addoption("--crash-points", type=int, default=0, help="kills: 1, or 6 with --slow")
    parser.addoption("--soak-kills", type=int, default=6, help="how many kills a schedule gets")
    parser.addoption("--neo4j-jars", help="a list from scripts/pin_jars.py, to test another Neo4j")
    parser.addoption("--java", help="the java program for that Neo4j")


def pytest_configure(config):
    """No test may reach a server, or a home, that the environment names."""
    config.addinivalue_line("markers", "ci: runs only with --slow, and .ci/run runs it too")
    for name in list(os.environ):
        if name.startswith(("NEO4J_", "PREFECT_", "VOUCHRANK_", "DASK_")) and name not in KEPT:
            del os.environ[name]
    # A shell's background job ignores Ctrl-C, and the commands under test would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    home = tempfile.TemporaryDirectory(prefix="vouchrank-tests-")
    config.add_cleanup(home.cleanup)
    os.environ["VOUCHRANK_HOME"] = home.name
    os.environ["VOUCHRANK_NEO4J_MEMORY"] = "1g"
    # Short runs never repay the JVM's optimising compiler, nor frequent garbage collection.
    os.environ["JAVA_TOOL_OPTIONS"] = "-XX:TieredStopAtLevel=1"
    gc.set_threshold(200_000, 20, 20)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each command compiles its modules anew.
    for option in ("neo4j_jars", "java"):
        if value := config.getoption(option):
            os.environ[f"VOUCHRANK_{option.upper()}"] = value


def pytest_collection_modifyitems(config, items):
    for item in items:
        marks = {mark.name for mark in item.iter_markers()}
        if marks & {"slow", "ci"} and not config.getoption("slow"):
            item.add_marker(pytest.mark.skip(reason="takes long; add --slow"))
        if "services" in item.fixturenames:
            item.add_marker("database")


@pytest.fixture(scope="session")
def shared_data():
    """The public data sets, which are kept beside the checkout and not in it."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("there is no folder shared/data beside the checkout")
    return folder


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def services():
    from vouchrank.cli.arguments import prefect_ready
    from vouchrank.services.local import Services

    assert "prefect" not in sys.modules, "Import Prefect and the flows inside tests, not above."
    services = Services()
    try:
        with prefect_ready():
            pass
        yield services
    finally:
        if "prefect" in sys.modules:
            from prefect.events.worker import EventsWorker
            from prefect.logging.handlers import APILogWorker

            APILogWorker.drain_all(timeout=10)
            EventsWorker.drain_all(timeout=10)
        services.down()


@pytest.fixture(scope="session")
def cypher(services):
    """Runs a statement on the test database, and returns its rows as dictionaries."""
    from neo4j import GraphDatabase

    with ExitStack() as stack:

        @cache
        def driver(login):
            """After a restart, the other worker's servers may have taken this one's port."""
            options = {"liveness_check_timeout": 0, "notifications_min_severity": "OFF"}
            auth = login.username, login.password
            return stack.enter_context(GraphDatabase.driver(login.uri, auth=auth, **options))

        def run(statement, /, **parameters):
            with driver(services.neo4j.login()).session() as session:
                return session.run(statement, parameters).data()

        yield run


@pytest.fixture(scope="session")
def wipe(cypher):
    return lambda: cypher("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS")


@pytest.fixture(scope="session")
def command(request):
    """The command, with the graph as it is. ``command("check", path)`` needs no server."""
    return Command() if request.config.getoption("installed") else WithoutPrefect()


@pytest.fixture
def vouchrank(command, wipe):
    """The command, on an empty graph."""
    wipe()
    return command


@pytest.fixture
def installed(wipe):
    """The installed command in a process of its own, on an empty graph."""
    wipe()
    return Command()


@pytest.fixture(scope="module")
def company(command, wipe, examples):
    """The command, on the ranked example company. For modules whose tests only read."""
    wipe()
    command("run", examples / "company")
    return command


@pytest.fixture(scope="session")
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed")
    return program


@pytest.fixture
def table(tmp_path):
    """Writes ``table("name", "header", "row", ...)`` as a CSV file, and returns its path."""

    def write(name, *lines):
        path = tmp_path / f"{name}.csv"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def arcs(table):
    """Writes endorsements such as "a>b" (for the skill S) and "a>b:Java" to one file."""

    def write(*endorsements, name="endorsements"):
        rows = [
            (each if ":" in each else f"{each}:S").replace(">", ",", 1).replace(":", ",", 1)
            for each in endorsements
        ]
        return table(name, "endorser,endorsee,skill", *rows)

    return write
