"""Seeded kills. `pytest tests/flows/test_crashes.py --crash-points 24` tries more of them."""

import os
import random
import signal
import sys

import psutil
import pytest

import crashing
from commands import Command
from networks import random_endorsements

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

# The flags, the statements to strike at, and how many of those a run has at least.
PHASES = {
    "load": ([], "load/create,state/", 12),
    "replace": (["--replace"], "load/create,remove/relationships", 18),
    "publish": (["--replace"], "publish/scores,publish/skills", 10),
}
SKILLS = """
MATCH (s:Skill) WHERE s.scale IS NOT NULL
RETURN s.name AS skill, [s.scale, s.experts] + COLLECT {
  MATCH (m:Member) WITH m, m['authority:' + s.name] AS authority WHERE authority IS NOT NULL
  RETURN [m.id, authority, [(m)-[top:EXPERT_IN]->(s) | top.rank]] ORDER BY m.id
} AS scores
"""
ARCS = "MATCH (a)-[e:ENDORSES]->(b) RETURN a.id + b.id + e.skill AS arc ORDER BY arc"
rigged = Command(sys.executable)


def pytest_generate_tests(metafunc):
    if "point" in metafunc.fixturenames:
        # Six points kill the flow and Neo4j in each phase. Point 1 is the flow, in a --replace.
        marks = {1: [], 3: pytest.mark.slow, 4: pytest.mark.slow}
        usual = [pytest.param(at, marks=marks.get(at, pytest.mark.ci)) for at in range(6)]
        metafunc.parametrize("point", range(metafunc.config.getoption("crash_points")) or usual)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crashes")
    for seed, name in enumerate(["old", "new"]):
        rows = random_endorsements(seed, members=50 + 10 * seed, skills=8, rows=450)
        rows.to_csv(folder / f"{name}.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def snapshot(cypher):
    return lambda: ({row["skill"]: row["scores"] for row in cypher(SKILLS)}, cypher(ARCS))


@pytest.fixture(scope="module")
def undisturbed(command, wipe, files, snapshot):
    wipe()
    command("run", files / "old.csv")
    states = {"old": snapshot()}
    command("run", files / "new.csv")
    states["load"] = snapshot()
    command("run", files / "new.csv", "--replace")
    return states | dict.fromkeys(["replace", "publish"], snapshot())


def test_a_kill_leaves_whole_skills_and_a_second_run_makes_good(
    undisturbed, vouchrank, services, files, snapshot, point
):
    phase, victim = [*PHASES][point % 3], services.neo4j.pid if point // 3 % 2 else 0
    flags, prefixes, statements = PHASES[phase]
    chance, run = random.Random(point), ["run", files / "new.csv", *flags]
    strike = victim, "SIGKILL", prefixes, chance.randint(1, statements), chance.random() / 50
    vouchrank("run", files / "old.csv")
    with rigged.start(crashing.__file__, *strike, *run) as process:
        out, err = process.communicate(timeout=200)
    services.up()

    assert "signalled" in out
    assert process.returncode == (1 if victim else -signal.SIGKILL)
    assert not victim or "cannot be reached" in err.splitlines()[-1]
    (old, old_arcs), (new, new_arcs) = undisturbed["old"], undisturbed[phase]
    scores, arcs = snapshot()
    assert scores.keys() == old.keys()
    assert [skill for skill in old if scores[skill] not in (old[skill], new[skill])] == []
    if arcs not in (old_arcs, new_arcs):
        assert "did not finish" in vouchrank("rank", code=1).err
        assert snapshot()[0] == old
    vouchrank(*run)
    assert snapshot() == (new, new_arcs)


@pytest.mark.ci
def test_ctrl_c_gives_one_message_and_a_flag_that_other_files_do_not_clear(vouchrank, files, arcs):
    strike = 0, "SIGINT", "load/create_endorsements", 6, 0
    result = rigged(crashing.__file__, *strike, "run", files / "new.csv", code=1)
    assert result.err.splitlines()[2:] == [
        "Interrupted. Run the command again to finish; what was already written is kept."
    ]
    assert "new.csv" in vouchrank.rows("status")[0]["unfinished"]
    assert "did not finish" in vouchrank("run", arcs("a>b"), "--wait", 0, code=1).err
    vouchrank("run", arcs("a>b"), "--accept-unfinished")
    assert "unfinished" not in vouchrank.rows("status")[0]


@pytest.mark.ci
def test_a_paused_run_cannot_overwrite_a_newer_one(undisturbed, vouchrank, files, snapshot, cypher):
    vouchrank("load", files / "old.csv")
    strike = 0, "SIGSTOP", "publish/scores", 2, 0
    with rigged.start(crashing.__file__, *strike, "rank", "--damping", 0.5) as paused:
        try:
            assert paused.stdout.readline() == "signalled\n"
            assert f"process {paused.pid}" in vouchrank("rank", "--wait", 0, code=1).err
            cypher("MATCH (lease:VouchrankLease) SET lease.expires = 0")  # As if 30 s had passed.
            vouchrank("rank")
        finally:
            psutil.Process(paused.pid).resume()
        assert "another one took over" in paused.communicate(timeout=100)[1]
    assert paused.returncode == 1
    assert snapshot() == undisturbed["old"]


@pytest.mark.ci
def test_a_log_that_a_full_disk_tore_is_repaired_on_request(vouchrank, services, arcs):
    vouchrank("run", arcs("a>b"))
    psutil.Process(services.neo4j.pid).kill()
    services.neo4j.stop()
    logs = (services.neo4j.stores.live / "transactions" / "neo4j").glob("neostore.transaction.*")
    with max(logs, key=lambda path: int(path.suffix[1:])).open("r+b") as log:
        log.seek(len(log.read().rstrip(b"\0")))  # The offline importer pads its log with zeros.
        log.write(b"," * 5000)
    try:
        assert "vouchrank up --repair" in vouchrank("experts", "S", code=1).err
    finally:
        vouchrank("up", "--repair")
    assert vouchrank.scores("S", "authority") == {"a": 1, "b": 1.85}
