"""Ranking only what changed, and networks of extreme shapes, against a ranking from scratch."""

import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import vouchrank as library
from vouchrank.cypher import statement
from vouchrank.graph.admin.backup_file import Backup
from vouchrank.graph.admin.backups import back_up, restore
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.loading import load_network
from vouchrank.graph.publish.planning import RankPlan
from vouchrank.graph.publish.publishing import finish_ranking
from vouchrank.graph.stored.extraction import extract, extract_claims
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.writing.lease import holding, take_lease
from vouchrank.loaders.reading import read_tables
from vouchrank.ranking.data.arrays import split_pairs
from vouchrank.ranking.options import RankOptions

from networks import column, endorsed, implies, random_endorsements, repeating_endorsements

EDITS = [
    """MERGE (a:Member {id: $a}) MERGE (b:Member {id: $b})
       MERGE (a)-[:ENDORSES {skill: $s}]->(b)""",
    "MATCH (:Member {id: $a})-[e:ENDORSES]->() WITH e LIMIT 1 DELETE e",
    "MATCH (:Member {id: $a})-[e:ENDORSES]->() WITH e LIMIT 1 SET e.skill = $s",
    """MATCH (a:Member {id: $a})-[e:ENDORSES]->(), (b:Member {id: $b}) WITH * LIMIT 1
       CREATE (a)-[:ENDORSES {skill: e.skill}]->(b) DELETE e""",
    "MATCH ()-[e:ENDORSES {skill: $s}]->() DELETE e",
    "MATCH (m:Member {id: $a}) DETACH DELETE m",
    "MERGE (:Member {id: $a})",
    "MATCH (:Member {id: $a})-[e:ENDORSES]->() SET e.times = coalesce(e.times, 1) + 2",
    """MERGE (s:Skill {name: $s}) MERGE (t:Skill {name: $t})
       MERGE (s)-[i:IMPLIES]->(t) SET i.probability = $p, i.source = 'given'""",
    "MATCH (:Skill {name: $s})-[i:IMPLIES]->() DELETE i",
]
member = st.sampled_from([f"m{n:03}" for n in range(10)])
skill = st.sampled_from([f"s{n}" for n in range(5)])
values = {"a": member, "b": member, "s": skill, "t": skill, "p": st.sampled_from([0, 0.3, 0.9, 1])}
edits = st.lists(st.tuples(st.sampled_from(EDITS), st.fixed_dictionaries(values)), max_size=3)
options = st.sampled_from(
    [{}, {}, {}, {"damping": 0.5}, {"deduce": "both"}, {"hops": 2}, *[{"weights": "evidence"}] * 3]
)


@pytest.fixture(scope="module")
def writer(services):
    with (
        Database(services.neo4j.login()) as database,
        holding(take_lease(database, "a test", 0)) as writer,
    ):
        yield writer


@pytest.fixture(scope="module")
def load(writer, cypher):
    def anew(*tables):
        cypher("MATCH (n) WHERE NOT n:VouchrankLease CALL (n) { DETACH DELETE n } IN TRANSACTIONS")
        load_network(writer, read_tables(*tables), replace=False)

    return anew


@pytest.fixture(scope="module")
def rank(writer):
    """The steps of the flow without Prefect, whose bookkeeping would take most of the time."""
    from vouchrank.actions.rank import rank_and_publish

    def steps(**chosen):
        plan = RankPlan(writer.database, RankOptions(**chosen))
        written = sum(rank_and_publish(writer, plan.material, each).values for each in plan.groups)
        finish_ranking(writer, plan)
        return written

    return steps


@pytest.fixture(scope="module")
def client(services):
    with library.connect() as client:
        yield client


@pytest.mark.parametrize("chosen", [{}, {"half_life": 9}, {"half_life": 9, "weights": "evidence"}])
def test_a_plan_made_skill_by_skill_from_disk_gives_the_same(
    load, rank, client, monkeypatch, chosen
):
    load(rows := repeating_endorsements(4))
    with monkeypatch.context() as small:
        small.setattr("vouchrank.graph.publish.summary.ARCS_AT_ONCE", 5)
        small.setattr("vouchrank.graph.freshness.checksums.IDS_AT_ONCE", 3)
        small.setattr("vouchrank.spill.BYTES_IN_MEMORY", 64)
        rank(**chosen)
    pd.testing.assert_frame_equal(client.export(), library.rank(rows, **chosen), rtol=1e-11)
    assert not len(RankPlan(client._database, RankOptions(**chosen)).changed)


@pytest.mark.ci
def test_after_any_edits_a_ranking_equals_a_full_one(load, rank, client, cypher, pytestconfig):
    def stored():
        top = "MATCH (m)-[x:EXPERT_IN]->(s) RETURN s.name + m.id + x.rank AS top ORDER BY top"
        return client.export(all_members=True), cypher(top)

    @settings(max_examples=60 if pytestconfig.getoption("slow") else 8, phases=[Phase.generate])
    @given(st.lists(st.tuples(edits, options), min_size=4, max_size=4))
    def check(rounds):
        load(random_endorsements(0, members=8, skills=4, rows=30), implies("s0 s1 0.5", "s1 s2 1"))
        rank()
        for changes, chosen in rounds:
            for edit, parameters in changes:
                cypher(edit, **parameters)
            rank(**chosen)
            scores, top = stored()
            assert rank(**chosen) == 0
            rank(**chosen, full=True)
            expected, expected_top = stored()
            pd.testing.assert_frame_equal(scores, expected, rtol=1e-9, atol=0)
            assert top == expected_top

    check()


@pytest.mark.slow
def test_members_with_hundreds_of_scores_are_ranked_restored_and_cleared_in_a_small_heap(
    load, rank, writer, cypher, tmp_path
):
    """Changing all these scores at once would take more than the test server's 1 GB."""
    rows = [(f"a{n}", f"b{n}", f"skill {k}") for n in range(60) for k in range(700)]
    load(pd.DataFrame(rows, columns=["endorser", "endorsee", "skill"]))
    count = """MATCH (m:Member) UNWIND keys(m) AS key WITH m, key WHERE key CONTAINS 'skill'
               RETURN m[key] AS authority, count(*) AS scores"""
    rank(deduce="none")
    back_up(writer, tmp_path / "graph.zip")
    assert rank(deduce="none", damping=0.5) == 42_000
    assert cypher(count) == [{"authority": 1.5, "scores": 42_000}]
    restore(writer, Backup(tmp_path / "graph.zip"))
    assert cypher(count) == [{"authority": 1.85, "scores": 42_000}]
    rest = pd.DataFrame({"endorser": ["a0"], "endorsee": "b0", "skill": "S"})
    load_network(writer, read_tables(rest), replace=True)
    assert cypher(count) == []


def test_members_are_read_in_pages_whatever_their_ids(load, writer, monkeypatch):
    ids = ["10", "9", "A", "a", "a b", "é", "\uff5e", "🙂"]
    load(pd.DataFrame({"endorser": ids[::2], "endorsee": ids[1::2], "skill": "S"}))
    for size in (1, 3, 4, 8):
        monkeypatch.setattr("vouchrank.graph.stored.roster.MEMBERS_PER_PAGE", size)
        assert Roster(writer.database).table["member"].tolist() == ids


def test_contacts_are_read_in_pages_and_claims_by_skill(load, writer, cypher, monkeypatch):
    load(pd.DataFrame({"endorser": [*"abc"], "endorsee": [*"bcd"], "skill": ["S", "T", "U"]}))
    cypher("""MATCH (a:Member {id: 'a'}), (b:Member {id: 'b'}), (d:Member {id: 'd'}),
                    (s:Skill {name: 'S'}), (u:Skill {name: 'U'})
              CREATE (a)-[:KNOWS]->(b)-[:KNOWS]->(a), (d)-[:KNOWS]->(b), (a)-[:KNOWS]->(:Guest),
                     (a)-[:CLAIMS]->(s)<-[:CLAIMS]-(d), (a)-[:CLAIMS]->(u)""")
    for size in (1, 3, 4):
        monkeypatch.setattr("vouchrank.graph.stored.extraction.MEMBERS_PER_READ", size)
        extracted = extract(writer.database, contacts=True)
        pairs = zip(*split_pairs(extracted.network.contacts), strict=True)
        assert [*pairs] == [(0, 1), (1, 3)]
    claims = extract_claims(writer.database, extracted.names)
    assert sorted(claims.to_numpy().tolist()) == [["a", "S"], ["a", "U"], ["d", "S"]]


@pytest.mark.slow
def test_one_member_with_100_000_endorsements_in_a_skill_larger_than_a_group(
    load, rank, client, monkeypatch
):
    monkeypatch.setattr("vouchrank.graph.publish.planning.MOST_ARCS", 50_000)
    fans = [f"fan{n}" for n in range(100_000)]
    load(pd.DataFrame({"endorser": [*fans, "star"], "endorsee": "star", "skill": "S"}))
    assert rank() == 1
    assert client.experts("S")["authority"].tolist() == pytest.approx([85_001], rel=1e-11)
    assert client.explain("star", "S")["contribution"].tolist() == [0.85] * 100_000


@pytest.mark.slow
def test_20_000_rare_skills(load, rank, client):
    rows = [(f"m{n % 997}", f"n{n % 991}", f"skill {n}") for n in range(20_000)]
    load(pd.DataFrame(rows, columns=["endorser", "endorsee", "skill"]))
    assert (rank(deduce="none"), rank(deduce="none")) == (20_000, 0)
    assert client.experts("skill 19999")[["member", "authority"]].to_numpy().tolist() == [
        [f"n{19_999 % 991}", 1.85]
    ]


@pytest.mark.parametrize(
    "chosen",
    [
        {},
        {"giving": 1, "prior": 3},
        {"half_life": 40},
        {"half_life": 9, "giving": 0.2, "blend": 1},
        {"ranker": "hits"},
    ],
)
def test_evidence_weights_in_the_graph_are_those_in_memory_and_add_up(load, rank, client, chosen):
    tables = repeating_endorsements(0), implies("s0 s1 0.8", "s2 s1 1")
    load(*tables)
    rank(weights="evidence", **chosen)
    expected = library.rank(*tables, weights="evidence", **chosen)
    pd.testing.assert_frame_equal(client.export(), expected, rtol=1e-9, atol=0)
    times = tables[0].query("skill == 's1'").groupby(["endorsee", "endorser"]).size()
    for member, authority in column(expected, skill="s1").items():
        why = client.explain(member, "s1")
        assert why.attrs["base"] + why["contribution"].sum() == pytest.approx(authority, rel=1e-9)
        assert why["times"].tolist() == [times.get((member, it), 0) for it in why["endorser"]]
        if not {"half_life", "ranker"} & set(chosen):
            pasted = client.query(
                statement("browser/behind_a_score"), {"member": member, "skill": "s1"}
            )
            columns, others = (
                ["endorser", "weight", "contribution", "times"],
                why[why["weight"] > 0],
            )
            both = (
                it[columns].sort_values("endorser", ignore_index=True) for it in (pasted, others)
            )
            pd.testing.assert_frame_equal(*both, rtol=1e-9)


def test_a_new_repeat_ranks_only_its_skill_again_and_only_under_evidence_weights(
    load, rank, writer
):
    load(endorsed("a b S", "a b T"))
    for weights, changed in [("normalised", []), ("evidence", [0])]:
        rank(weights=weights, deduce="none")
        load_network(
            writer, read_tables(endorsed(f"a b S 2024-01-0{1 + len(changed)}")), replace=False
        )
        plan = RankPlan(writer.database, RankOptions(weights=weights, deduce="none"))
        assert plan.changed.tolist() == changed
