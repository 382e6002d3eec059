"""A run skips the graph only if nobody has written since the last one."""

import os
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import vouchrank as library
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness import receipts
from vouchrank.graph.load import loading

TURN = "MATCH ()-[e:ENDORSES {skill: 'S'}]->(:Member {id: 'c'}) SET e.skill = 'T'"
NOT_READ = "The files have not changed since the last load, so they are not read again."


@pytest.fixture
def looked_at(monkeypatch):
    """What the latest command read of the graph: rows to compare, subgraphs to rank, or neither."""
    queries, stream = [], Database.stream

    def noting(database, query, **parameters):
        queries.append(query)
        return stream(database, query, **parameters)

    def looked_at():
        kinds = {"load/stored_endorsements": "rows", "extract/subgraphs": "subgraphs"}
        found = {kinds[query] for query in queries if query in kinds}
        queries.clear()
        return found

    monkeypatch.setattr(Database, "stream", noting)
    return looked_at


@pytest.fixture
def file(vouchrank, arcs, looked_at, request):
    if request.config.getoption("installed"):
        pytest.skip("it watches the queries of this process")
    path = arcs("a>b", "b>c", "a>b:T", "c>b:T")
    vouchrank("run", path)
    looked_at()
    return path


def test_a_run_with_nothing_to_do_reads_nothing_until_anything_differs(
    vouchrank, file, arcs, cypher, looked_at, services
):
    said = vouchrank("run", file).err
    assert looked_at() == set()
    for words in ("had all of this already", "skipped 2 that did not change", "learned from the"):
        assert words in said

    cypher(TURN)
    assert "Ranked 2 skills" in vouchrank("rank").err
    assert "added 1 endorsement" in vouchrank("load", file).err
    assert "Ranked 2 skills" in vouchrank("rank").err
    assert "removed 1 endorsement" in vouchrank("run", file, "--replace").err
    assert "Ranked 2 skills" in vouchrank("rank", "--damping", 0.5).err
    assert "Ranked 2 skills" in vouchrank("rank", "--damping", 0.5, "--full").err
    looked_at()
    (services.settings.home / "receipts.json").write_text('{"last": 7')
    vouchrank("run", file, "--replace", "--damping", 0.5)
    assert looked_at() == {"rows", "subgraphs"}
    assert "added 1 endorsement" in vouchrank("load", arcs("a>b", "a>c"), "--replace").err


def test_an_edit_in_the_middle_of_a_run_is_seen_by_the_next(vouchrank, file, cypher, monkeypatch):
    write_plan = loading.write_plan
    with monkeypatch.context() as meddling:
        meddling.setattr(
            loading, "write_plan", lambda *given: (cypher(TURN), write_plan(*given))[1]
        )
        assert "had all of this already" in vouchrank("load", file, "--replace").err
    assert "removed 1 endorsement" in vouchrank("load", file, "--replace").err


@pytest.fixture
def folder(vouchrank, table, tmp_path, monkeypatch, request):
    """Files with a warning that names someone."""
    if request.config.getoption("installed"):
        pytest.skip("it changes a constant of this process")
    monkeypatch.setattr("vouchrank.loaders.stamps.SETTLE_SECONDS", 0)
    (folder := tmp_path / "data").mkdir()
    shutil.move(table("e", "endorser,endorsee,skill", "Ann Lee,b,S", "ann lee,c,S"), folder)
    return folder


def test_unchanged_files_are_not_read_again_but_reported_alike(vouchrank, folder, cypher, arcs):
    def load(*flags):
        return vouchrank("load", folder, *flags).err.splitlines()

    first, again = load(), load()
    assert again[0] == NOT_READ
    assert again[1:-2] == first[:-2]
    assert any("Warning" in line and "Ann Lee" in line for line in again)
    assert again[-2] == "Loaded: the graph had all of this already."

    file = next(folder.iterdir())
    before = file.stat()
    file.write_text(file.read_text().replace(",c,", ",d,"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert load()[-2] == "Loaded: added 1 member, 1 endorsement."
    shutil.move(arcs("b>d"), folder)
    assert load()[-2] == "Loaded: added 1 endorsement."
    assert load("--replace")[-2] == "Loaded: removed 1 endorsement."
    cypher("MATCH (:Member {id: 'b'})-[e]->() DELETE e")
    assert load("--replace")[-2] == "Loaded: added 1 endorsement."
    with library.connect() as client:
        client.load(arcs("b>e"))
    assert load("--replace")[-2] == "Loaded: removed 1 endorsement."


def test_a_receipt_does_not_outlast_someone_forgotten(vouchrank, folder, services):
    receipts = services.settings.home / "receipts.json"
    vouchrank("load", folder)
    assert "Ann Lee" in receipts.read_text()
    with library.connect() as client:
        client.forget("Ann Lee", forever=True)
    assert not receipts.exists()
    vouchrank("load", folder)
    said = vouchrank("load", folder).err
    assert NOT_READ in said
    assert "forgotten forever" in said


def test_a_skipped_ranking_repeats_its_warnings(vouchrank, file, cypher, looked_at):
    cypher("CREATE (:Member {id: 7})")
    assert "Warning: Ignoring 1 Member node" in vouchrank("rank").err
    looked_at()
    assert "Warning: Ignoring 1 Member node" in vouchrank("rank").err
    assert looked_at() == set()


@pytest.mark.parametrize(
    "part", ["cypher/state/read.cypher", "loaders/limits.py", "flows/tasks.py"]
)
def test_an_edit_to_any_installed_code_ends_the_receipts(part, tmp_path, monkeypatch):
    package, _, name = part.partition("/")
    module = import_module(f"vouchrank.{package}")
    copy = shutil.copytree(Path(module.__file__).parent, tmp_path / package)
    monkeypatch.setattr(module.__spec__, "submodule_search_locations", [str(copy)])
    checksum = receipts._installed_code.__wrapped__
    before = checksum()
    assert checksum() == before
    with (copy / name).open("a") as file:
        file.write("\n")
    assert checksum() != before


def test_the_receipts_of_other_code_are_not_believed(vouchrank, file, looked_at, monkeypatch):
    monkeypatch.setattr(receipts, "_installed_code", lambda: "other code")
    vouchrank("run", file)
    assert looked_at() == {"rows", "subgraphs"}
