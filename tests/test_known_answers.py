"""Published and hand-worked answers, through the command and Neo4j."""

import csv
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import vouchrank as package

import reference

PAPER = {
    (): [0.0988, 0.1828, 0.0988, 0.0988, 0.1828, 0.3380],
    ("C++",): [0.0958, 0.1410, 0.0958, 0.0958, 0.2133, 0.3585],
    ("C++", "Java"): [0.1178, 0.1681, 0.0945, 0.0945, 0.2027, 0.3224],
}
PI = "from_skill,to_skill,probability"


def exactly(**scores):
    return pytest.approx(scores, abs=1e-10)


@pytest.mark.parametrize("related", PAPER)
def test_the_papers_three_vectors(vouchrank, examples, table, related):
    given = [table("pi", PI, *(f"{skill},Programming,0.8" for skill in related))] if related else []
    deduce = "auto" if related else "none"
    vouchrank("run", examples / "paper" / "endorsements.csv", *given, "--deduce", deduce)
    scores = vouchrank.scores("Programming")
    assert [scores[member] for member in "123456"] == pytest.approx(PAPER[related], abs=2e-4)


@pytest.mark.parametrize("graph", ["dir", "undir"])
def test_the_ldbc_vectors(vouchrank, shared_data, arcs, table, graph):
    def lines(kind):
        text = (shared_data / "ldbc-pagerank" / f"{graph}-{kind}").read_text()
        return [line.split() for line in text.splitlines() if line.strip()]

    endorsements = arcs(*(f"{line[0]}>{to}" for line in lines("input") for to in line[1:]))
    vouchrank("run", endorsements, table("members", "member", *(v for v, _ in lines("output"))))
    expected = {vertex: float(score) for vertex, score in lines("output")}
    assert vouchrank.scores() == pytest.approx(expected, abs=1e-6)


@pytest.mark.slow
def test_the_math_site_is_loaded_and_every_skill_ranked(installed, shared_data, cypher):
    path = shared_data / "math-site" / "endorsements.csv"
    said = installed("run", path).err
    assert "151 self-endorsements" in said
    assert "5,756 endorsements among 1,254 members in 524 skills, and 11 more members" in said
    involved = cypher("MATCH (m:Member) WHERE (m)-[:ENDORSES]-() RETURN count(m) AS members")
    assert involved == [{"members": 1254}]
    # Those 11 endorsed only themselves. The rows are dropped, and the members are kept.
    (status,) = installed.rows("status")
    assert (status["endorsements"], status["members"], status["skills"]) == (5756, 1265, 524)
    assert cypher("MATCH (s:Skill) RETURN count(s.rankedAt) AS ranked") == [{"ranked": 524}]
    pd.testing.assert_frame_equal(
        pd.DataFrame(installed.rows("export")), package.rank(path), check_dtype=False, rtol=1e-12
    )


def test_the_company_matches_the_dense_reference(vouchrank, examples):
    def rows(name):
        with (examples / "company" / f"{name}.csv").open(encoding="utf-8") as file:
            return list(csv.reader(file))[1:]

    vouchrank("run", examples / "company")
    members, endorsements = [r[0] for r in rows("members")], [r[:3] for r in rows("endorsements")]
    implications = {(a, b): float(p) for a, b, p in rows("implications")}
    for skill in {row[2] for row in endorsements}:
        expected = reference.pagerank(skill, members, endorsements, implications)
        assert vouchrank.scores(skill) == pytest.approx(expected, abs=1e-10)


def test_a_chain(vouchrank, arcs):
    vouchrank("run", arcs("a>b", "b>c"))
    assert vouchrank.scores() == exactly(a=400 / 2169, b=740 / 2169, c=1029 / 2169)


def test_two_related_skills_combine_as_a_union(vouchrank, arcs, table):
    vouchrank("run", arcs("a>c", "a>b:X", "a>b:Y"), table("pi", PI, "X,S,0.8", "Y,S,0.5"))
    assert vouchrank.scores() == exactly(a=20 / 77, b=533 / 1463, c=50 / 133)
    assert vouchrank.rows("explain", "b", "S")[0]["weight"] == pytest.approx(0.9)


def test_a_probability_of_0_deduces_nothing(vouchrank, arcs, table):
    vouchrank("run", arcs("a>b:X"), table("pi", PI, "X,S,0"))
    assert vouchrank.scores() == exactly(a=0.5, b=0.5)


def test_a_bad_probability_names_its_row_and_keeps_the_scores(vouchrank, arcs, table):
    vouchrank("run", arcs("a>b"))
    for probability in ("-0.2", "1.2", "nan", ""):
        given = table("pi", PI, "X,S,0.5", f"Y,S,{probability}")
        assert "pi.csv, row 3" in vouchrank("run", arcs("b>a"), given, code=2).err
        assert vouchrank.scores() == exactly(a=20 / 57, b=37 / 57)


def test_high_damping_converges_and_1_is_refused(vouchrank, arcs):
    vouchrank("run", arcs("a>b", "b>a", "c>a"), "--damping", 0.99)
    assert "damping is 1" in vouchrank("rank", "--damping", 1, code=2).err
    assert vouchrank.scores() == exactly(a=298 / 597, b=29701 / 59700, c=1 / 300)


@pytest.mark.parametrize("step", [1, -1])
def test_equal_scores_tie_in_any_row_order(vouchrank, arcs, step):
    vouchrank("run", arcs(*["a>b", "b>a", "c>a", "c>b", "d>c"][::step]))
    assert vouchrank.scores() == exactly(a=1429 / 3200, b=1429 / 3200, c=111 / 1600, d=3 / 80)
    ranks = [(row["member"], row["rank"]) for row in vouchrank.rows("experts", "S")]
    assert ranks == [("a", 1), ("b", 1), ("c", 3)]


def test_one_trusted_member(vouchrank, arcs, table):
    members = table("members", "member", "a", "b", "c")
    vouchrank("run", arcs("a>b"), members, "--trusted", table("trusted", "member", "a"))
    assert vouchrank.scores() == exactly(a=20 / 37, b=17 / 37, c=0)


def test_007_is_not_7(vouchrank, arcs):
    vouchrank("run", arcs("007>7"))
    assert vouchrank.scores() == exactly(**{"007": 20 / 57, "7": 37 / 57})


@pytest.mark.ci
def test_loading_twice_or_twice_at_once_equals_once(installed, command, arcs, wipe):
    def expect_one_copy():
        (status,) = command.rows("status")
        assert (status["members"], status["endorsements"]) == (3, 2)
        assert command.scores() == exactly(a=20 / 77, b=57 / 154, c=57 / 154)

    path = arcs("a>b", "a>b", "a>c")
    command("run", path)
    command("run", path)
    expect_one_copy()
    wipe()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: installed("run", path), range(2)))
    expect_one_copy()


def test_replacing_removes_a_stale_score_and_keeps_the_member(vouchrank, arcs, cypher):
    vouchrank("run", arcs("a>b", "b>c"))
    vouchrank("run", arcs("a>b"), "--replace")
    assert vouchrank.scores() == exactly(a=20 / 77, b=37 / 77, c=20 / 77)
    assert cypher("MATCH (m:Member {id: 'c'}) RETURN m") == [{"m": {"id": "c", "name": "c"}}]


def test_a_file_that_was_overwritten_is_read_afresh(vouchrank, arcs):
    vouchrank("run", arcs("a>b"))
    vouchrank("run", arcs("b>a"), "--replace")
    assert vouchrank.scores() == exactly(a=37 / 57, b=20 / 57)


def test_skill_names_reach_cypher_only_as_parameters(installed, command, arcs, cypher):
    skills = ["a`b", "$x", "'}) DETACH DELETE n //", "\\u0060"]
    installed("run", arcs(*(f"a>b:{skill}" for skill in skills)), "--deduce", "none")
    (row,) = cypher("MATCH (m:Member {id: 'b'}) RETURN m")
    assert row["m"] == {"id": "b", "name": "b"} | {f"authority:{s}": 1.85 for s in skills}
    for skill in skills:
        assert command.scores(skill) == exactly(a=20 / 57, b=37 / 57)
        assert [row["skill"] for row in command.rows("experts", skill)] == [skill]
        assert command.rows("explain", "b", skill)[0]["contribution"] == pytest.approx(0.85)
