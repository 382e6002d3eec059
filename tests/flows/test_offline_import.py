"""The offline importer, made to take a small network."""

import pytest

import vouchrank as library
from vouchrank.cli.main import execute

CONTENTS = """
MATCH (a) WHERE a:Member OR a:Skill
OPTIONAL MATCH (a)-[r]->(b) WHERE type(r) <> 'KNOWS'
RETURN labels(a) AS label, a {.id, .name} AS node, type(r) AS type, properties(r) AS values,
       [b.name, b.column, b.value, b.key] AS end,
       COLLECT { MATCH (a)-[:KNOWS]-(c) RETURN c.id ORDER BY c.id } AS contacts
"""


@pytest.fixture
def load(vouchrank, monkeypatch):
    monkeypatch.setattr("vouchrank.graph.load.import_files.LEAST_RELATIONSHIPS", 0)
    monkeypatch.setattr("vouchrank.spill.ROWS_AT_ONCE", 100)
    return lambda *paths: execute(["load", *map(str, paths)])


@pytest.mark.ci  # It restarts Neo4j, which slows the tests after it too.
def test_an_imported_graph_equals_a_loaded_one(
    load, command, services, wipe, cypher, examples, table, monkeypatch
):
    odd = table(
        "odd",
        "endorser,endorsee,skill,date",
        '007,"say ""hi"", \\",\'}) DETACH DELETE n //,2024-03-25T14:30:01.5Z',
        "null,Zoë 🙂,a;b\\,",
        *(f"m01,m02,Go,{day}" for day in ("2024-01-02", "2024-01-01", "2024-01-03", "")),
        *["m02,m01,Go,"] * 2,
    )
    before = services.neo4j.pid
    with library.connect() as client:
        assert load(examples / "company", odd, "--keep", "office") == 0
        assert services.neo4j.pid != before
        imported = sorted(map(repr, (sorted_maps(row) for row in cypher(CONTENTS))))
        command("rank", "--wait", 0)
        assert client.experts("Python")["name"][0] == "Kirsten Dahl"
    for step in ("graph.load.loading.LoadPlan", "graph.publish.planning.RankPlan"):
        monkeypatch.setattr(f"vouchrank.{step}", None)  # The next run has no need to look.
    assert "Ranked 0 skills" in command("run", examples / "company", odd, "--keep", "office").err

    monkeypatch.undo()
    wipe()
    assert load(examples / "company", odd, "--keep", "office") == 0
    assert imported == sorted(map(repr, (sorted_maps(row) for row in cypher(CONTENTS))))


def sorted_maps(row):
    return [sorted(each.items()) if isinstance(each, dict) else each for each in row.values()]


@pytest.mark.parametrize(
    ("plant", "remove"),
    [
        ("CREATE (:Stranger)", "MATCH (n:Stranger) DELETE n RETURN count(*) AS found"),
        ("CREATE INDEX theirs FOR (n:Stranger) ON (n.key)", "DROP INDEX theirs"),
    ],
)
def test_a_database_that_holds_anything_is_not_replaced(
    load, services, cypher, arcs, plant, remove
):
    before = services.neo4j.pid
    cypher(plant)
    assert load(arcs("a>b")) == 0
    assert services.neo4j.pid == before
    assert cypher(remove) in ([], [{"found": 1}])


@pytest.mark.ci
def test_imported_rows_belong_to_their_origin(load, command, services, examples, arcs):
    before = services.neo4j.pid
    assert load(examples / "company", "--keep", "office", "--origin", "hr") == 0
    assert services.neo4j.pid != before
    (imported,) = command.rows("origins")
    assert imported["origin"] == "hr"
    assert "Loaded: added 2 members, 1 skill, 1 endorsement." in (
        command("load", arcs("x>y"), "--replace").err
    )
    command("unload", "hr", "--yes")
    left = command.rows("query", "MATCH ()-[r]->() RETURN type(r) AS type")
    assert left == [{"type": "ENDORSES"}]
