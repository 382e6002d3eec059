"""What earlier releases stored opens whole."""

import io
import json
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

import crashing
from commands import Command

HERE = Path(__file__).parent
VERSION = "MATCH (g:Vouchrank) RETURN g.formatVersion AS version"


def test_a_graph_of_format_1_is_read_as_it_is_and_migrated_by_the_first_write(
    vouchrank, cypher, tmp_path
):
    vouchrank("restore", HERE / "format-1.zip")
    assert cypher(VERSION) == [{"version": 3}]
    scores = vouchrank.rows("export")
    cypher("MATCH (g:Vouchrank) SET g.formatVersion = 1")
    assert vouchrank.rows("explain", "m37", "Python")[0]["times"] == 1
    vouchrank("backup", tmp_path / "old.zip")
    with zipfile.ZipFile(tmp_path / "old.zip") as archive:
        assert json.loads(archive.read("vouchrank-backup.json"))["formatVersion"] == 1
    assert cypher(VERSION) == [{"version": 1}]
    said = vouchrank("rank").err
    assert "load your files again" in said
    assert "Ranked 0 skills" in said
    assert (cypher(VERSION), vouchrank.rows("export")) == ([{"version": 3}], scores)


@pytest.mark.ci
def test_a_backup_of_format_2_has_its_repeats_columns_decisions_and_paths(vouchrank, arcs):
    vouchrank("restore", HERE / "format-2.zip")
    assert "Ranked 0 skills" in vouchrank("rank", "--weights", "evidence").err
    times = {row["endorser"]: row["times"] for row in vouchrank.rows("explain", "m37", "Python")}
    assert times["m01"] == 3
    for question, first in [
        (["experts", "Python", "--where", "office=Oslo"], {"member": "m37"}),
        (["experts", "--path", "src/a.c"], {"member": "ada-park"}),
        (["find", "Py"], {"skill": "Python"}),
        (["hidden"], {"member": "m02"}),
        (["merges"], {"from": "m04", "to": "m03"}),
    ]:
        assert vouchrank.rows(*question)[0].items() >= first.items()
    assert "1 member forgotten forever" in vouchrank("load", arcs("m05>m01")).err


def commands_of(release, tmp_path):
    """That release and today's code, on one new home."""
    packed = subprocess.run(["git", "archive", release], cwd=HERE.parents[1], capture_output=True)
    if packed.returncode:
        pytest.skip("the checkout lacks that release")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(tmp_path / "release", filter="data")
    for folder in ("cypher", "flows", "loaders"):
        shutil.move(tmp_path / "release" / folder, tmp_path / "release" / "src" / "vouchrank")
    home = {"VOUCHRANK_HOME": tmp_path / "home"}
    return Command(PYTHONPATH=tmp_path / "release" / "src", **home), Command(**home), home


@pytest.mark.ci
def test_a_home_of_0f8ed04_opens_whole_and_takes_a_second_origin(tmp_path, examples, arcs):
    old, new, home = commands_of("0f8ed04", tmp_path)
    load = "run", examples / "company", "--keep", "office", "--replace"
    questions = ["export"], ["hidden"], ["merges"], ["export", "--where", "office=Oslo"]
    try:
        old("config", "set", "weights", "evidence")
        old(*load)
        old("hide", "m02")
        old("merge", "member", "m04", "m03", "--yes")
        old("backup", tmp_path / "old.zip")
        answers = [old.rows(*question) for question in questions]
        assert [new.rows(*question) for question in questions] == answers
        assert [row["origin"] for row in new.rows("origins")] == ["files"]

        killed = Command(sys.executable, **home)
        killed(crashing.__file__, 0, "SIGKILL", "state/update", 1, 0, "rank", code=-9)
        new("run", arcs("m01>new:Python"), "--origin", "survey", "--replace")
        assert "Upgrade vouchrank" in old("skills", code=1).err
        assert "had all of this already" in new(*load).err
        new("unload", "survey", "--yes")
        assert new.rows("export") == answers[0]
        new("restore", tmp_path / "old.zip", "--yes")
        assert [new.rows(*question) for question in questions] == answers
    finally:
        new("down")


@pytest.mark.ci
def test_a_home_of_6272a2e_outlives_a_kill_in_its_migration(tmp_path, examples, table):
    old, new, home = commands_of("6272a2e", tmp_path)
    try:
        old(
            "run", examples / "company", "--trusted", table("t", "member", "m01"), "--half-life", 90
        )
        old("backup", tmp_path / "old.zip")
        scores = old.rows("export")
        old("down")
        assert new.rows("export") == scores
        killed = Command(sys.executable, **home)
        killed(crashing.__file__, 0, "SIGKILL", "state/counts", 1, 0, "rank", code=-9)
        assert (
            "Ranked 0 skills" in new("rank", "--trusted", tmp_path / "t.csv", "--half-life", 90).err
        )
        assert new.rows("export") == scores
        assert "Upgrade vouchrank" in old("skills", code=1).err
        new("run", examples / "company", "--weights", "evidence")
        new("restore", tmp_path / "old.zip", "--yes")
        assert (new.rows("export"), new.rows("query", VERSION)) == (scores, [{"version": 3}])
    finally:
        new("down")
