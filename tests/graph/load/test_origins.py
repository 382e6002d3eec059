"""Several feeds in one graph: each replaces only its own rows."""

import sys

import pandas as pd
import pytest

import vouchrank as library
from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions

import crashing
from commands import Command
from repositories import ADA, Repo

ARCS = "MATCH (a)-[e:ENDORSES]->(b) RETURN a.id + '>' + b.id AS arc ORDER BY arc"
MEMBERS = "MATCH (m:Member) RETURN m.id AS id, m.name AS name ORDER BY id"


@pytest.fixture
def client(vouchrank):
    with library.connect() as client:
        yield client


@pytest.fixture
def stored(cypher):
    return lambda: [row["arc"] for row in cypher(ARCS)]


def test_a_replacement_spares_other_origins_and_what_was_made_by_hand(
    vouchrank, arcs, cypher, stored
):
    vouchrank("run", arcs("a>b", "b>c"), "--origin", "Survey")
    vouchrank("run", arcs("a>b", "c>d"), "--origin", "kudos")
    cypher("MATCH (a {id: 'd'}), (b {id: 'a'}) CREATE (a)-[:ENDORSES {skill: 'S'}]->(b)")
    assert stored() == ["a>b", "b>c", "c>d", "d>a"]
    assert [[*row.values()][:5] for row in vouchrank.rows("origins")] == [
        ["files", 1, 0, 0, 0],
        ["kudos", 2, 0, 0, 4],
        ["survey", 2, 0, 0, 3],
    ]
    vouchrank("rank")
    (why,) = vouchrank.rows("explain", "b", "S")
    assert (why["origins"], why["times"]) == ("kudos, survey", 1)

    said = vouchrank("run", arcs("b>a"), "--origin", "survey", "--replace").err
    assert "added 1 endorsement; removed 2 endorsements" in said
    assert stored() == ["a>b", "b>a", "c>d", "d>a"]

    assert "Nothing was changed" in vouchrank("unload", "kudos", code=2).err
    vouchrank("unload", "kudos", "--yes")
    assert stored() == ["b>a", "d>a"]
    expected = library.rank(arcs("b>a", "d>a"), members=[*"abcd"], all_members=True)
    assert vouchrank.scores() == pytest.approx(expected.set_index("member")["pagerank"].to_dict())
    assert [row["origin"] for row in vouchrank.rows("origins")] == ["files", "survey"]


def test_the_default_origin_stores_nothing_on_its_rows(client, cypher, examples, arcs):
    marked = """MATCH (n) OPTIONAL MATCH (n)-[r]->() WITH keys(n) + coalesce(keys(r), []) AS keys
                WHERE 'vouchrankOrigins' IN keys OR 'vouchrankStated' IN keys RETURN keys"""
    read = ReadOptions(keep=("office",))
    client.load(examples / "company", read=read)
    assert cypher(marked) == []
    client.load(examples / "company", read=read, origin="copy")
    assert cypher(marked)
    assert not client.unload("copy").empty
    assert cypher(marked) == []
    assert not client.load(examples / "company", read=read, replace=True)["added"].any()


def test_the_guard_counts_only_the_origins_own_rows(client, arcs):
    client.load(arcs(*(f"m{n}>a" for n in range(50))))
    client.load(arcs("a>b", "b>c", "m1>a"), origin="survey")
    with pytest.raises(InputError, match="2 of 3 endorsements"):
        client.load(arcs("a>b"), origin="survey", replace=True, max_removed="20%")


def test_a_member_stays_while_any_origin_mentions_them(client, arcs, table, cypher):
    client.load(table("staff", "member,name", "a,Ann", "b,Bo", "c,Cy", "d,Di"), origin="hr")
    client.load(arcs("a>b"), origin="survey")
    cypher("MATCH (a {id: 'c'}), (b {id: 'a'}) CREATE (a)-[:KNOWS]->(b)")
    client.load(table("staff", "member,name", "a,Ann"), origin="hr", replace=True)
    assert [tuple(row.values()) for row in cypher(MEMBERS)] == [
        ("a", "Ann"),
        ("b", "b"),
        ("c", "c"),
    ]


def test_what_an_origin_overruled_returns_when_it_goes(client, arcs, table, cypher):
    def load(origin, probability, alias):
        files = [
            arcs("a>b:S", "a>b:T"),
            table("pi", "from_skill,to_skill,probability", f"S,T,{probability}"),
            table("synonyms", "synonym,skill", f"{alias},S"),
        ]
        client.load(files, origin=origin, read=ReadOptions(existing_skills_only=True))

    def found():
        return cypher(
            "MATCH (s {name: 'S'})-[i:IMPLIES]->({name: 'T'}) "
            "RETURN i.probability AS p, s.vouchrankSynonyms AS aliases"
        )

    load("one", 0.25, "Ess")
    load("two", 0.5, "Esse")
    assert found() == [{"p": 0.5, "aliases": ["Ess", "Esse"]}]
    load("one", 0.25, "Ess")
    assert found() == [{"p": 0.25, "aliases": ["Ess", "Esse"]}]
    client.unload("one")
    assert found() == [{"p": 0.5, "aliases": ["Esse"]}]
    client.unload("two")
    assert cypher("MATCH (n:Member|Skill|VouchrankOrigin) RETURN n") == []


def test_a_repository_keeps_its_paths_while_another_origin_is_replaced(
    client, vouchrank, arcs, cypher, tmp_path
):
    repository = Repo(tmp_path / "code")
    repository.commit(ADA, "src/a.c")
    vouchrank(
        "run",
        repository.path,
        "--git-skills",
        "folders",
        "--origin",
        "code",
        "--weights",
        "evidence",
    )
    client.load(arcs("a>b"), replace=True)
    assert client.experts_for("src/a.c")["member"].tolist() == ["ada-park"]
    client.unload("code")
    assert cypher("MATCH (r:VouchrankRepository) RETURN r") == []


def test_a_name_edited_in_cypher_outlasts_an_origin_that_only_mentions_the_member(
    client, arcs, table, cypher
):
    client.load(table("staff", "member,name", "a,Ann"), origin="hr")
    client.load(arcs("a>b"), origin="survey")
    cypher("MATCH (m {id: 'a'}) SET m.name = 'Anne'")
    client.load(arcs("a>c"), origin="kudos")
    assert cypher(MEMBERS)[0] == {"id": "a", "name": "Anne"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "use a name such as"),
        ("a,b", "use a name such as"),
        ("x" * 65, "up to 64"),
        ("Directory", "reserved"),
    ],
)
def test_a_bad_name_is_refused_before_anything_is_read(command, name, cause):
    for verb in (["load"], ["run"], ["schedule", "--every=1h"]):
        assert cause in command(*verb, "absent.csv", f"--origin={name}", code=2).err


def test_an_unknown_origin_is_answered_with_the_nearest(client, vouchrank, arcs):
    assert "Nothing is loaded" in vouchrank("unload", "survey", "--yes", code=2).err
    client.load(arcs("a>b"), origin="survey")
    assert 'The nearest are "survey"' in vouchrank("unload", "servey", "--yes", code=2).err


@pytest.mark.ci
@pytest.mark.parametrize("killed_at", ["remove/relationships:3", "publish/scores:1"])
def test_a_killed_unload_loses_nothing_and_can_be_repeated(client, vouchrank, arcs, killed_at):
    rows = [f"m{n}>m{n * n % 17}" for n in range(20, 260)]
    client.load(arcs(*rows[:60]), origin="stays")
    vouchrank("rank")
    expected = client.export(all_members=True)
    client.load(arcs(*rows[40:]), origin="goes")
    vouchrank("rank")
    kill = crashing.__file__, 0, "SIGKILL", *killed_at.split(":"), 0
    Command(sys.executable)(*kill, "unload", "goes", "--yes", code=-9)
    if killed_at.startswith("remove"):
        client.load(arcs(*rows[:60]), origin="stays", replace=True)
        assert 'The unload of "goes"' in vouchrank("rank", code=1).err
    client.unload("goes")
    pd.testing.assert_frame_equal(client.export(all_members=True), expected)
