"""Backups, restores and forgetting."""

import json
import zipfile
from pathlib import Path

import pytest

GRAPH = """
MATCH (n) WHERE NOT n:VouchrankLease
OPTIONAL MATCH (n)-[r]->(m)
RETURN labels(n) AS labels, n, type(r) AS type, properties(r) AS values, coalesce(m.id, m.name) AS m
"""


def contents(cypher):
    def ordered(value):
        return sorted(value.items()) if isinstance(value, dict) else value

    return sorted(repr([ordered(value) for value in row.values()]) for row in cypher(GRAPH))


@pytest.mark.ci
def test_a_round_trip_keeps_every_value(vouchrank, examples, cypher, wipe, table, tmp_path):
    vouchrank("run", examples / "company", "--trusted", table("t", "member", "m01", "m02"))
    cypher(
        """
        MATCH (m:Member {id: 'm01'})
        SET m.born = date('1990-01-02'), m.wakes = localtime('06:30'),
            m.terms = [duration('P1Y2DT3S')],
            m.seen = datetime('2024-06-01T10:00:00.000000001[Europe/Madrid]'), m.odd = 0.0 / 0.0,
            m.desk = point({latitude: 1, longitude: 2}), m.big = 9007199254740993, m.photo = $photo
        """,
        photo=b"\0\xff",
    )
    before = contents(cypher)
    vouchrank("backup", tmp_path / "graph.zip")
    wipe()
    vouchrank("restore", tmp_path / "graph.zip")
    assert contents(cypher) == before
    assert "has changed" not in vouchrank("explain", "m37", "Python").err


def test_restore_asks_first_and_spares_what_is_not_ours(vouchrank, arcs, cypher, tmp_path):
    vouchrank("run", arcs("a>b"))
    vouchrank("backup", tmp_path / "graph.zip")
    cypher("MATCH (b:Member {id: 'b'}) CREATE (b)-[:WORKS_IN]->(:Team {name: 'T'}) SET b.desk = 1")
    saved = contents(cypher)
    vouchrank("run", arcs("b>a", "c>b:New"), "--replace")
    changed = contents(cypher)
    for answer in ("", "n\n"):
        assert "Overwrite" in vouchrank("restore", tmp_path / "graph.zip", stdin=answer, code=2).err
        assert contents(cypher) == changed
    vouchrank("restore", tmp_path / "graph.zip", stdin="y\n")
    assert contents(cypher) == saved


def test_a_damaged_or_newer_backup_changes_nothing(vouchrank, arcs, cypher, tmp_path):
    good, bad = tmp_path / "good.zip", tmp_path / "bad.zip"
    vouchrank("run", arcs("a>b"))
    vouchrank("backup", good)
    before = contents(cypher)
    with zipfile.ZipFile(good) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    newer = json.dumps(json.loads(parts["vouchrank-backup.json"]) | {"formatVersion": 99})
    for change, said in [
        ({"vouchrank-backup.json": newer}, "Upgrade vouchrank"),
        ({"endorsements.jsonl": ""}, "rows missing"),
        ({"endorsements.jsonl": '{"start": "x", "end": "b", "values": {}}'}, "leads nowhere"),
    ]:
        with zipfile.ZipFile(bad, "w") as archive:
            for name, content in (parts | change).items():
                archive.writestr(name, content)
        assert said in vouchrank("restore", bad, "--yes", code=2).err
    bad.write_bytes(good.read_bytes()[:-40])
    assert "damaged" in vouchrank("restore", bad, "--yes", code=2).err
    assert contents(cypher) == before


def test_a_backup_overwrites_neither_another_file_nor_data_with_nothing(
    vouchrank, arcs, wipe, tmp_path
):
    vouchrank("load", path := arcs("a>b"))
    assert "no vouchrank backup" in vouchrank("backup", path, code=2).err
    vouchrank("backup", tmp_path / "graph.zip")
    wipe()
    assert "vouchrank restore" in vouchrank("backup", tmp_path / "graph.zip", code=2).err


def test_forgetting_leaves_no_trace_and_ranks_with_the_stored_options(
    vouchrank, arcs, table, cypher
):
    others = table("c", "member,contact", "gone,a"), table("s", "member,skill", "gone,S")
    trusted = table("t", "member", "a", "gone")
    endorsements = arcs("a>b", "a>gone", "gone>b", "a>b:T", "gone>b:T")
    vouchrank("run", endorsements, *others, table("m", "member,name", "gone,Gone Person"))
    vouchrank("rank", "--skill", "T", "--damping", 0.5, "--trusted", trusted)
    trusted.unlink()
    said = vouchrank("forget", "gone person").err
    assert "Backups" in said
    assert "run logs" in said
    assert "gone" not in str(contents(cypher)).lower()
    assert vouchrank.scores("S") == pytest.approx({"a": 20 / 57, "b": 37 / 57})
    assert vouchrank.scores("T") == pytest.approx({"a": 2 / 3, "b": 1 / 3})


def test_forgetting_the_only_trusted_member_takes_the_scores_away(vouchrank, arcs, table, cypher):
    vouchrank("run", arcs("gone>b", "b>c"), "--trusted", table("t", "member", "gone"))
    assert "only trusted member" in vouchrank("forget", "gone").err
    assert "gone" not in str(contents(cypher))
    assert "no scores yet" in vouchrank("experts", "S", code=2).err


def test_a_forgotten_node_that_others_use_keeps_only_their_data(vouchrank, arcs, cypher):
    vouchrank("run", arcs("a>gone"))
    cypher("MATCH (m:Member {id: 'gone'}) SET m:Staff, m.desk = 4")
    assert "elementId" in vouchrank("forget", "gone").err
    assert cypher("MATCH (m:Staff) RETURN labels(m) AS labels, m") == [
        {"labels": ["Staff"], "m": {"desk": 4}}
    ]


def test_a_backup_of_format_1_opens_whole_and_needs_no_new_ranking(vouchrank):
    vouchrank("restore", Path(__file__).parents[2] / "released" / "format-1.zip", "--yes")
    best = vouchrank.rows("experts", "Python")[0]
    assert (best["name"], best["rank"], round(best["authority"], 2)) == ("Kirsten Dahl", 1, 16.37)
    assert vouchrank.rows("status")[0]["members"] == 60
    assert "Ranked 0 skills" in vouchrank("rank").err
