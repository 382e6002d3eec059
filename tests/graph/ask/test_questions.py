"""Questions about the example company, against the dense reference and the files themselves."""

import json
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest

import vouchrank

import reference


@pytest.fixture(scope="module")
def files(examples):
    return {path.stem: pd.read_csv(path) for path in (examples / "company").glob("*.csv")}


@pytest.fixture(scope="module")
def truth(files):
    """Each member's pagerank, rank and percentile in each skill, worked out the slow way."""
    triples = files["endorsements"].iloc[:, :3].to_numpy().tolist()
    implications = {(a, b): p for a, b, p in files["implications"].to_numpy()}
    members, tables = files["members"]["member"].tolist(), {}
    for skill in files["endorsements"]["skill"].unique():
        scores = pd.Series(reference.pagerank(skill, members, triples, implications)).round(11)
        table = pd.DataFrame({"pagerank": scores, "endorsed": scores > scores.min()})
        table["rank"] = scores.rank(method="min", ascending=False).astype(int)
        table["percentile"] = 100 * (scores.rank(method="min") - 1) / len(members)
        tables[skill] = table.sort_values("rank", kind="stable")
    return tables


def members_of(rows):
    return list(dict.fromkeys(row["member"] for row in rows))


def endorsed(table):
    return table.index[table["endorsed"]].tolist()


@pytest.mark.parametrize("top", [3, 20, 60])
def test_experts_are_the_best_in_order(company, truth, top):
    rows = company.rows("experts", " PROGRAMMING ", "--top", top)
    released = ["skill", "member", "name", "rank", "percentile", "authority", "pagerank"]
    assert [*rows[0]] == [*released, "endorsers", "evidence", "last_active"]
    assert members_of(rows) == endorsed(truth["Programming"])[:top]
    for row in rows:
        for column in ("rank", "percentile", "pagerank"):
            expected = truth["Programming"].loc[row["member"], column]
            assert row[column] == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("cut", [0, 50, 90, 99])
def test_a_percentile_cut_has_no_limit_on_rows(company, truth, cut):
    table = truth["Programming"]
    expected = endorsed(table[table["percentile"] >= cut])
    assert members_of(company.rows("experts", "Programming", "--percentile", cut)) == expected


def test_several_skills_match_all_or_any(company, truth):
    sql, leadership = (set(endorsed(truth[skill])) for skill in ("SQL", "Leadership"))
    both = company.rows("experts", "SQL", "Leadership", "--top", 60)
    either = company.rows("experts", "SQL", "Leadership", "--top", 60, "--match", "any")
    assert set(members_of(both)) == sql & leadership != set()
    assert set(members_of(either)) == sql | leadership
    worst = pd.DataFrame(both).groupby("member", sort=False)["rank"].max()
    assert worst.is_monotonic_increasing


def test_near_keeps_those_within_two_contacts_and_shows_the_way(company, files, truth):
    contacts = nx.from_pandas_edgelist(files["contacts"], "member", "contact")
    distance = nx.single_source_shortest_path_length(contacts, "m01", cutoff=2)
    rows = company.rows("experts", "Python", "--near", "amara oduya")
    assert members_of(rows) == [m for m in endorsed(truth["Python"]) if distance.get(m)]
    named = nx.relabel_nodes(contacts, dict(files["members"][["member", "name"]].to_numpy()))
    for row in rows:
        way = row["path"].split(" > ")
        assert len(way) - 1 == row["distance"] == distance[row["member"]]
        assert nx.is_path(named, way)


def test_unknown_and_ambiguous_names_list_candidates(company):
    assert 'nearest are "Python"' in company("experts", "Pyton", code=2).err
    assert '"m37" (Kirsten Dahl)' in company("profile", "Kirstn Dahl", code=2).err
    said = company("explain", "Alex Moreau", "Java", code=2).err
    assert '"m59" (Alex Moreau), "m60" (Alex Moreau)' in said


def test_skills_have_their_counts_and_times(company, files, truth):
    rows = pd.DataFrame(company.rows("skills")).set_index("skill")
    assert rows["endorsements"].to_dict() == files["endorsements"]["skill"].value_counts().to_dict()
    assert rows["experts"].to_dict() == {s: len(endorsed(table)) for s, table in truth.items()}
    age = pd.Timestamp.now("UTC") - pd.to_datetime(rows["ranked_at"], format="ISO8601")
    assert age.between(pd.Timedelta(0), pd.Timedelta("1h")).all()


def test_every_profile_marks_its_evidence(company, files, truth):
    direct = set(map(tuple, files["endorsements"][["endorsee", "skill"]].to_numpy()))
    claimed = set(map(tuple, files["claims"].to_numpy()))
    scored = {(member, skill) for skill, table in truth.items() for member in endorsed(table)}
    with vouchrank.connect() as client:
        rows = pd.concat(client.profile(member) for member in files["members"]["member"])
    assert set(zip(rows["member"], rows["skill"], strict=True)) == scored | claimed
    assert set(rows["evidence"]) == {"direct", "deduced", "claimed"}
    for row in rows.itertuples():
        key, expected = (row.member, row.skill), truth[row.skill].loc[row.member]
        evidence = "direct" if key in direct else "deduced" if key in scored else "claimed"
        assert (row.evidence, row.claimed) == (evidence, key in claimed)
        assert (row.rank, row.percentile) == (expected["rank"], pytest.approx(expected.percentile))


def test_every_explanation_adds_up(company):
    with vouchrank.connect() as client:
        for row in client.export().itertuples():
            rows = client.explain(row.member, row.skill)
            assert 1 + rows["contribution"].sum() == pytest.approx(row.authority, rel=1e-8)
            assert not rows.attrs["changed"]


def test_members_and_skills_can_be_walked_as_objects(company, files, truth):
    from vouchrank.graph.models import Member, Skill

    with vouchrank.connect() as client:
        objects = client.objects()
    python, kirsten = objects.get(Skill, "Python"), objects.get(Member, "m37")
    contacts = nx.from_pandas_edgelist(files["contacts"], "member", "contact")
    received = files["endorsements"].query("endorsee == 'm37'")
    assert [member.id for member in python.top_experts()] == endorsed(truth["Python"])[:20]
    assert [skill.name for skill in python.implies] == ["Programming"]
    assert [member.id for member in kirsten.contacts] == sorted(contacts["m37"])
    assert {member.id for member in kirsten.endorsed_by} == set(received["endorser"])
    assert kirsten.pagerank(python) == pytest.approx(truth["Python"].loc["m37", "pagerank"])
    objects.graph.service.connector.close()


@pytest.mark.parametrize(
    "write",
    [
        "MATCH (n) DETACH DELETE n",
        "CALL () { CREATE (:X) } IN TRANSACTIONS",
        "CREATE INDEX x FOR (n:X) ON (n.x)",
        "CREATE USER other SET PASSWORD 'not-to-be-made'",
        "CALL db.createLabel('X')",
    ],
)
def test_a_query_cannot_write_unless_asked(company, cypher, write):
    company("query", write, code=2)
    assert cypher("MATCH (m:Member|X) RETURN count(m) AS n") == [{"n": 60}]


def test_a_query_takes_parameters_and_gives_plain_values(company):
    statement = (
        "MATCH (m:Member {id: $m}) RETURN m.name AS name, $n + 1 AS n, [date($d), null] AS d"
    )
    parameters = ["--param", "m=m01", "--param", "n:=1", "--param", "d=2024-01-02"]
    assert company.rows("query", statement, *parameters) == [
        {"name": "Amara Oduya", "n": 2, "d": ["2024-01-02", None]}
    ]
    assert "Invalid input" in company("query", "MACTH (n)", code=2).err


def test_questions_import_nothing_slow(company):
    script = (
        "import json, sys; from vouchrank.cli.main import execute;"
        "assert execute(['experts', 'Python']) == 0; print(json.dumps(list(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    modules = set(json.loads(done.stdout.splitlines()[-1]))
    assert modules & {"neo4j", "prefect", "scipy", "numba", "py2neo", "jgo"} == {"neo4j"}


def test_experts_imports_pandas_only_where_it_needs_it(company, tmp_path):
    def imported(*arguments):
        said = company("experts", *arguments, PYTHONPROFILEIMPORTTIME="1").err
        return {line.split("|")[-1].strip() for line in said.splitlines()}

    assert "pyarrow.lib" not in imported("Python", "Java", "--near", "m01", "--format", "json")
    assert "pyarrow.lib" in imported("Python", "--output", tmp_path / "experts.parquet")
    with vouchrank.connect() as client:
        pd.testing.assert_frame_equal(
            pd.read_parquet(tmp_path / "experts.parquet"), client.experts("Python")
        )
