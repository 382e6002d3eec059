"""A real Dask scheduler and two workers, each a process of its own on loopback."""

import os
import subprocess
import sys
from contextlib import ExitStack

import pandas as pd
import pytest

import vouchrank as library
from vouchrank.cli.main import execute
from vouchrank.services.ports import free_port

from networks import random_endorsements

# Each worker loads this. The first to publish while the file exists dies inside its transaction.
TRAP = """
import neo4j, os, pathlib, psutil
from vouchrank.graph.connection.database import Transaction

armed = pathlib.Path("armed")

def fatal(self, query, run=Transaction.run, /, **parameters):
    if query == "publish/skills":
        try:
            armed.unlink()
            psutil.Process().kill()
        except FileNotFoundError:
            armed.with_name(f"published-{os.getpid()}").touch()
    return run(self, query, **parameters)

def caught_up(self, session=neo4j.Driver.session, /, **options):
    # Against a replica that lags, only bookmarks would keep a worker from reading old arcs.
    if "notifications_min_severity" in options:  # All but the look at the server's version.
        assert options["bookmark_manager"].get_bookmarks()
    return session(self, **options)

Transaction.run, neo4j.Driver.session = fatal, caught_up
"""


@pytest.fixture
def cluster(services, tmp_path):
    from distributed import Client

    login, port = services.neo4j.login(), free_port([], taken=[])
    address = f"tcp://127.0.0.1:{port}"
    (tmp_path / "trap.py").write_text(TRAP)
    own = {"NEO4J_URI": login.uri, "NEO4J_PASSWORD": login.password}
    own["VOUCHRANK_HOME"] = str(tmp_path / "elsewhere")
    with ExitStack() as stack:

        def start(*words, **environment):
            command = [sys.executable, "-m", "dask", *words, "--host=127.0.0.1", "--no-dashboard"]
            process = subprocess.Popen(command, env=os.environ | environment, cwd=tmp_path)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", f"--port={port}", "--dashboard-address=127.0.0.1:0")
        flags = "--nthreads=1", "--no-nanny", f"--preload={tmp_path / 'trap.py'}"
        workers = [start("worker", address, *flags, **own) for _ in range(2)]
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


@pytest.mark.ci
def test_workers_give_the_same_scores_even_if_one_is_killed(
    vouchrank, cluster, tmp_path, monkeypatch
):
    (address, workers), rows = cluster, random_endorsements(3, members=40, skills=6, rows=400)
    rows.to_csv(path := tmp_path / "endorsements.csv", index=False)
    monkeypatch.setattr("vouchrank.ranking.score.groups.GROUP_SKILLS", 1)

    def compare(**options):
        stored, expected = pd.DataFrame(vouchrank.rows("export")), library.rank(rows, **options)
        pd.testing.assert_frame_equal(stored, expected, rtol=1e-11, atol=0)

    assert execute(["run", str(path), "--dask", address]) == 0
    compare()
    assert {each.name for each in tmp_path.glob("published-*")} == {
        f"published-{worker.pid}" for worker in workers
    }
    (tmp_path / "armed").touch()
    assert execute(["rank", "--dask", address, "--damping", "0.5", "--half-life", "50"]) == 0
    assert sum(worker.poll() is None for worker in workers) == 1
    compare(damping=0.5, half_life=50)
    rows = pd.concat([rows, rows.iloc[::3].assign(date=None)])
    rows.to_csv(path, index=False)
    assert execute(["run", str(path), "--dask", address, "--weights", "evidence"]) == 0
    compare(weights="evidence")
    assert not (tmp_path / "elsewhere").exists()
