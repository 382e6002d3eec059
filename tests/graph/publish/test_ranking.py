import pandas as pd
import pytest

import vouchrank as library
from vouchrank.cypher import statement

PI = "from_skill,to_skill,probability"
RANKED_AT = "MATCH (s:Skill) RETURN s.name AS skill, s.rankedAt AS at"


def ranked_at(cypher):
    return {row["skill"]: row["at"] for row in cypher(RANKED_AT)}


def test_a_skill_with_only_deduced_endorsements_is_ranked(vouchrank, arcs, table):
    vouchrank("run", arcs("a>b:Java"), table("pi", PI, "Java,Programming,0.8"))
    assert vouchrank.scores("Programming") == pytest.approx({"a": 20 / 57, "b": 37 / 57})


def test_auto_says_which_implications_it_takes(vouchrank, arcs, table):
    assert "learned from the data" in vouchrank("run", arcs("a>b")).err
    assert "given implications" in vouchrank("run", table("pi", PI, "S,T,1")).err


def test_a_skill_that_does_not_converge_keeps_its_scores(vouchrank, arcs):
    vouchrank("run", arcs("a>b", "a>b:T"), "--deduce", "none")
    more = arcs("b>a", "b>c", "c>a", "c>b", "b>c:T")
    failed = vouchrank("run", more, "--deduce", "none", "--max-iterations", 3, code=1)
    assert "1 skill did not converge in 3 iterations" in failed.err
    assert vouchrank.scores("S", "authority") == {"a": 1, "b": 1.85, "c": 1}
    assert vouchrank.scores("T", "authority") == pytest.approx({"a": 1, "b": 1.85, "c": 2.5725})


def test_a_skill_that_is_gone_takes_its_scores_with_it(vouchrank, arcs, cypher):
    vouchrank("run", arcs("a>b", "a>b:T"))
    vouchrank("run", arcs("a>b"), "--replace")
    assert cypher("MATCH (m:Member {id: 'b'}) RETURN m")[0]["m"].keys() == {
        "id",
        "name",
        "authority:S",
    }
    assert [row["skill"] for row in vouchrank.rows("skills")] == ["S"]


def test_edits_made_in_cypher_count(vouchrank, arcs, table, cypher):
    vouchrank("run", arcs("a>c", "a>b:X"), table("pi", PI, "X,S,0.5"))
    cypher("MATCH ()-[i:IMPLIES]->() SET i.probability = 0.9")
    assert "has changed" in vouchrank("experts", "S").err
    vouchrank("rank")
    assert vouchrank.scores() == pytest.approx({"a": 20 / 77, "b": 533 / 1463, "c": 50 / 133})
    cypher("MATCH (b:Member {id: 'b'}) CREATE (:Member {id: 'z'})-[:ENDORSES {skill: 'New'}]->(b)")
    vouchrank("rank")
    assert vouchrank.scores("new", "authority")["b"] == 1.85
    assert sum(vouchrank.scores().values()) == pytest.approx(1, abs=1e-12)


def test_a_bad_probability_set_in_cypher_is_refused(vouchrank, arcs, table, cypher):
    vouchrank("run", arcs("a>b:X"), table("pi", PI, "X,S,0.5"))
    cypher("MATCH ()-[i:IMPLIES]->() SET i.probability = 80")
    assert '"X" IMPLIES "S"' in vouchrank("rank", code=2).err
    assert vouchrank.scores("S", "authority")["b"] == 1.85


def test_only_the_skills_that_changed_are_ranked_again(vouchrank, arcs, table, cypher):
    vouchrank("run", arcs("a>b:X", "a>b:Y", "a>c"), table("pi", PI, "X,S,0.5"))
    first = ranked_at(cypher)
    assert "wrote 0 scores" in vouchrank("rank").err
    assert ranked_at(cypher) == first
    assert "wrote 2 scores" in vouchrank("run", arcs("c>d:X")).err
    assert {skill for skill, at in ranked_at(cypher).items() if at != first[skill]} == {"X", "S"}
    assert sum(vouchrank.scores("Y").values()) == pytest.approx(1, abs=1e-12)


def test_scores_that_were_edited_are_put_right(vouchrank, arcs, cypher):
    vouchrank("run", arcs("a>b"))
    cypher("MATCH (m:Member) SET m.`authority:S` = 99")
    vouchrank("rank")
    assert vouchrank.scores("S", "authority") == {"a": 1, "b": 1.85}


def test_one_skill_can_be_ranked_alone(vouchrank, arcs, cypher):
    vouchrank("run", arcs("a>b", "a>b:T"), "--skill", "t")
    assert [skill for skill, at in ranked_at(cypher).items() if at] == ["T"]
    assert "vouchrank rank" in vouchrank("experts", "S", code=2).err


def test_each_skill_links_its_top_20(vouchrank, arcs, cypher):
    vouchrank("run", arcs(*(f"m{n:02}>m{n + 1:02}" for n in range(30))))
    top = cypher("MATCH (m)-[x:EXPERT_IN]->() RETURN m.id AS id, x.rank AS rank ORDER BY rank")
    assert top == [{"id": f"m{31 - rank:02}", "rank": rank} for rank in range(1, 21)]


def test_ranking_an_empty_graph_says_what_to_do(vouchrank):
    assert "vouchrank run PATH" in vouchrank("rank", code=2).err


@pytest.mark.slow
def test_ranks_are_right_all_along_a_ladder_that_is_stored_in_parts(vouchrank, arcs):
    chain = [f"m{n:03}>m{n + 1:03}" for n in range(150)]
    vouchrank("run", arcs(*chain, "x>y", "y>m000:T"), "--damping", 0.99, "--deduce", "none")
    expected = {f"m{n:03}": (151 - n, 100 * (n + 2) / 153) for n in range(2, 151)}
    expected |= dict.fromkeys(["m001", "y"], (150, 100 * 2 / 153))
    with library.connect() as client:
        for rows in (client.export("S"), pd.concat(map(client.profile, expected))):
            found = rows.set_index("member")[["rank", "percentile"]]
            assert {row[0]: row[1:] for row in found.itertuples()} == expected
        above = client.query(statement("browser/above_percentile"), {"skill": "S", "percentile": 9})
    assert {*above["member"]} == {member for member in expected if expected[member][1] >= 9}
