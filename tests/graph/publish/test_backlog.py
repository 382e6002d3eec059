"""After its own loads, a ranking reads only what they touched, and gives the same scores."""

import random

import pandas as pd
import pytest

import vouchrank as library
from vouchrank.actions.load import load_paths
from vouchrank.actions.networks import trusted_ids
from vouchrank.actions.people import writing
from vouchrank.actions.rank import rank_graph
from vouchrank.graph.connection.database import Database
from vouchrank.load_options import LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.ranking.options import RankOptions

MOVE = """MATCH (a)-[e:ENDORSES {skill: 'F1'}]->(b) WITH * LIMIT 1
          CREATE (b)-[:ENDORSES {skill: 'F1'}]->(a) DELETE e"""


def rank(**chosen):
    with writing("a test", 0, None) as writer:
        return rank_graph(writer, options := RankOptions(**chosen), trusted_ids(options))


def family(chance, letter, count):
    """Each family of skills has members of its own."""
    people = [f"{letter}{n}" for n in range(8)]
    return [
        f"{'>'.join(chance.sample(people, 2))}:{letter}{chance.randrange(3)}" for _ in range(count)
    ]


@pytest.fixture
def client(vouchrank, arcs, table):
    """Six families, in which skill 0 implies 1."""
    rows = [row for letter in "ABCDEF" for row in family(random.Random(0), letter, 14)]
    pi = table("pi", "from_skill,to_skill,probability", *(f"{it}0,{it}1,0.5" for it in "ABCDEF"))
    with library.connect() as client:
        client.load([arcs(*rows), pi])
        client.load(arcs("A0>A1:A0"), origin="warm-up")  # Neo4j's first use of a name is a write.
        yield client


@pytest.fixture
def read(monkeypatch):
    """The subgraphs that were extracted since the last call, and "everyone" for all members."""
    found, stream = set(), Database.stream

    def noting(database, query, **parameters):
        found.update(parameters["skills"] if query == "extract/subgraphs" else ())
        found.update(["everyone"] if query == "extract/members" else ())
        return stream(database, query, **parameters)

    def since():
        seen = set(found)
        found.clear()
        return seen

    monkeypatch.setattr(Database, "stream", noting)
    return since


def is_as_from_scratch(client, cypher, **chosen):
    def stored():
        top = "MATCH (m)-[x:EXPERT_IN]->(s) RETURN s.name + m.id + x.rank AS top ORDER BY top"
        return client.export(all_members=True), cypher(top)

    scores, top = stored()
    rank(**chosen, full=True)
    expected, expected_top = stored()
    pd.testing.assert_frame_equal(scores, expected, rtol=1e-12, atol=0)
    assert top == expected_top


def test_a_few_rows_cost_their_skills_and_members(client, cypher, arcs, read):
    rank(full=True)
    rank(full=True)
    read()
    client.load(arcs("A0>new:A0", "B1>B7:B1"), origin="survey")
    assert rank().ranked == 3
    assert read() == {"A0", "A1", "B0", "B1"}
    is_as_from_scratch(client, cypher)

    read()
    client.load(arcs("B1>B7:B1"), origin="survey", replace=True)
    assert rank().ranked == 2
    assert read() == {"A0", "A1"}
    assert cypher("MATCH (m {id: 'new'}) RETURN m.`authority:A0` AS score") == [{"score": None}]
    is_as_from_scratch(client, cypher)


@pytest.mark.parametrize("moment", ["between two runs", "between the load and the ranking"])
def test_an_edit_in_cypher_counts_beside_a_small_load(client, cypher, arcs, moment):
    rank(full=True)
    rank(full=True)
    if moment == "between two runs":
        cypher(MOVE)
    with writing("a test", 0, None) as writer:
        load_paths(writer, [arcs("A0>new:A0")], ReadOptions(), LoadOptions())
        if moment != "between two runs":
            cypher(MOVE)
        summary = rank_graph(writer, RankOptions(), None)
    assert sorted(it.skill for it in summary.skills) == ["A0", "A1", "F1"]


def test_a_member_who_goes_and_returns_between_rankings_has_their_scores(
    client, cypher, arcs, table
):
    file = arcs("A0>x:A2", "x>y:A2")
    client.load(file, origin="survey")
    rank(full=True)
    client.load(table("staff", "member", "A0"), origin="survey", replace=True)
    client.load(file, origin="survey")
    rank()
    is_as_from_scratch(client, cypher)


@pytest.mark.ci
@pytest.mark.parametrize("seed", range(2))
def test_after_any_loads_the_short_way_equals_a_full_ranking(
    client, cypher, arcs, table, read, seed
):
    chance, short = random.Random(seed), 0
    trusted = str(table("trusted", "member", "A0", "B0", "C1"))
    choices = [{}, {"weights": "evidence"}, {"hops": 2}, {"trusted": trusted}, {"ranker": "hits"}]
    for chosen in choices[seed::2]:
        rank(**chosen, full=True)
        for _ in range(3):
            letter, origin = chance.choice("ABC"), chance.choice(["one", "two"])
            implies = f"{letter}{chance.randrange(2)},{letter}2,{chance.random():.2f}"
            files = [
                arcs(*family(chance, letter, 4), f"{letter}0>n{chance.randrange(3)}:{letter}1"),
                table("pi", "from_skill,to_skill,probability", implies),
            ]
            client.load(
                files[: chance.choice([1, 2])], origin=origin, replace=chance.random() < 0.6
            )
            if chance.random() < 0.25:
                rank(**chosen, skill=(f"{letter}1",))
            read()
            rank(**chosen)
            short += "F0" not in read()
            is_as_from_scratch(client, cypher, **chosen)
    assert short >= 3
