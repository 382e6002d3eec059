"""Hiding, forgetting forever and merging, through the commands."""

import json
import sys

import pytest

import crashing
from commands import Command

EVERYTHING = "MATCH (n) RETURN properties(n) AS values"


def test_a_hidden_member_is_in_no_answer_and_no_score_moves(vouchrank, cypher, examples, tmp_path):
    vouchrank("run", examples / "company", "--keep", "office")
    before, top = vouchrank.rows("export"), vouchrank.rows("experts", "Programming", "--top", 21)
    vouchrank("backup", tmp_path / "before.zip")
    vouchrank("hide", "Kirsten Dahl")

    def check():
        assert vouchrank.rows("export") == [row for row in before if row["member"] != "m37"]
        listed = [row for row in top if row["member"] != "m37"]
        assert vouchrank.rows("experts", "Programming") == listed
        leaders = "MATCH (m)-[t:EXPERT_IN]->(:Skill {name: 'Programming'}) RETURN m.id AS id"
        assert {row["id"] for row in cypher(leaders)} == {row["member"] for row in listed}
        assert cypher("MATCH (:Member {id: 'm37'})-[t:EXPERT_IN]->() RETURN t") == []

    check()
    for asked in (
        ["experts", "Python", "SQL", "--match", "any"],
        ["experts", "Python", "--near", "m43", "--within", 3],
        ["experts", "Python", "--where", "office=oslo"],
        ["export", "--all-members"],
        ["risks", "--by", "office"],
        ["audit"],
    ):
        said = vouchrank(*asked, "--format", "json").out
        assert json.loads(said)
        assert "m37" not in said, asked
        assert "Dahl" not in said, asked
    assert "m37" not in vouchrank("profile", "Kirsten Dahl", code=2).err
    assert [row["name"] for row in vouchrank.rows("hidden")] == ["Kirsten Dahl"]
    assert "Ranked 0 skills" in vouchrank("rank").err
    vouchrank("rank", "--full")
    check()
    assert "Still hidden: 1 member" in vouchrank("restore", tmp_path / "before.zip", "--yes").err
    check()
    vouchrank("unhide", "m37")
    assert vouchrank.rows("experts", "Programming") == top[:20]

    first, *others = vouchrank.rows("explain", "m37", "Python")
    vouchrank("hide", first["endorser"])
    masked = first | {"endorser": "hidden", "name": "hidden", "endorser_authority": None}
    assert vouchrank.rows("explain", "m37", "Python") == [masked, *others]
    assert first["name"] not in vouchrank("profile", "m37", "--everything").out


@pytest.mark.ci
def test_forever_outlasts_loads_and_an_older_backup_until_it_is_lifted(
    vouchrank, cypher, arcs, table, tmp_path
):
    people = table("members", "member,name,mail", "zoe9,Zoe Nine,zoe@example.org")
    files = [arcs("a>b", "zoe9>a", "zoe9>a", "b>zoe9"), people, "--keep", "mail"]
    vouchrank("run", *files)
    vouchrank("hide", "zoe9")
    vouchrank("backup", tmp_path / "before.zip")

    def check():
        assert "zoe" not in str(cypher(EVERYTHING)).lower()
        assert vouchrank.scores() == pytest.approx({"a": 20 / 57, "b": 37 / 57})

    vouchrank("forget", "Zoe Nine", "--forever")
    check()
    assert "Dropped 4 rows about 1 member" in vouchrank("run", *files).err
    check()
    assert "Left out 1 member" in vouchrank("restore", tmp_path / "before.zip", "--yes").err
    check()
    vouchrank("forget", "zoe9", "--forever")
    assert "exactly" in vouchrank("unforget", "ZOE9", code=2).err
    vouchrank("unforget", "zoe nine")
    vouchrank("load", *files)
    assert [row["member"] for row in vouchrank.rows("hidden")] == ["zoe9"]


def test_someone_who_is_not_in_the_graph_is_forgotten_only_on_purpose(vouchrank, arcs):
    vouchrank("load", arcs("a>b"))
    vouchrank("forget", "c", "--forever", code=2)
    vouchrank("forget", "c", "--forever", "--absent")
    assert "Dropped 1 row" in vouchrank("load", arcs("a>c")).err


def test_everything_about_one_person(vouchrank, cypher, table):
    vouchrank(
        "run",
        table("e", "endorser,endorsee,skill,date", "a,b,S,2025-01-02", "b,c,T,"),
        table("m", "member,name,office", "b,Bea,Oslo"),
        table("c", "member,contact", "a,b"),
        table("k", "member,skill", "b,U"),
        *("--keep", "office", "--deduce", "none"),
    )
    cypher("MATCH (m:Member {id: 'b'}) SET m.badge = 7")
    rows = vouchrank.rows("profile", "Bea", "--everything")
    assert [tuple(row.values())[:4] for row in rows] == [
        ("property", "badge", "7", None),
        ("property", "id", "b", None),
        ("property", "name", "Bea", None),
        ("authority", "S", "1.85", None),
        ("claim", "U", None, None),
        ("contact", None, None, "a"),
        ("endorsement given", "T", None, "c"),
        ("endorsement received", "S", "date 2025-01-02T00:00:00+00:00", "a"),
        ("kept column", "office", "Oslo", None),
        ("top 20", "S", "authority 1.85; rank 1", None),
    ]


def spelled(table, js="JS", ecma="ECMAScript", bob="bob2"):
    return [
        table(
            "endorsements",
            "endorser,endorsee,skill",
            *(
                f"a,bob,{js}",
                f"a,{bob},JavaScript",
                f"c,a,{ecma}",
                f"{bob},bob,Web",
                f"{bob},c,Web",
            ),
        ),
        table(
            "implications",
            "from_skill,to_skill,probability",
            *(f"{js},Web,0.8", f"{ecma},JavaScript,1", f"Web,{ecma},0.3"),
        ),
        table("claims", "member,skill", f"{bob},{js}", "bob,JavaScript"),
        table("contacts", "member,contact", f"a,{bob}", f"bob,{bob}", f"{bob},c"),
    ]


@pytest.mark.ci
def test_merges_give_the_scores_of_files_with_one_name(vouchrank, wipe, table):
    def state():
        counts = [row | {"ranked_at": 0} for row in vouchrank.rows("skills")]
        near = vouchrank.rows("experts", "Web", "--near", "a")
        return vouchrank.rows("export", "--all-members"), counts, near

    vouchrank("run", *spelled(table, "JavaScript", "JavaScript", "bob"), "--weights", "evidence")
    expected = state()
    wipe()
    vouchrank("run", *spelled(table), "--weights", "evidence")
    apart = state()
    assert "Nothing was changed" in vouchrank("merge", "skill", "js", "JavaScript", code=2).err
    pairs = table("pairs", "from,to", "ecmascript,JS", "JS,JavaScript")
    vouchrank("merge", "skill", "--pairs", pairs, "--yes")
    vouchrank("merge", "member", "bob2", "bob", stdin="y\n")
    assert state() == expected
    assert vouchrank.rows("experts", "ECMASCRIPT") == vouchrank.rows("experts", "JavaScript")
    assert vouchrank.rows("profile", "bob2") == vouchrank.rows("profile", "bob")
    assert "had all of this" in vouchrank("load", *spelled(table), "--replace").err
    assert "circle" in vouchrank("merge", "skill", "JavaScript", "ECMAScript", "-y", code=2).err
    assert "both" in vouchrank("merge", "skill", "JS", "Web", "-y", code=2).err
    assert '"Web"' in vouchrank("merge", "skill", "Wbe", "JS", "-y", code=2).err
    for row in vouchrank.rows("merges"):
        assert "new load is needed" in vouchrank("unmerge", row["kind"], row["from"]).err
    vouchrank("unmerge", "skill", "JS", code=2)
    vouchrank("run", *spelled(table), "--replace", "--weights", "evidence")
    assert state() == apart


def test_a_merge_may_take_the_last_implication_away(vouchrank, arcs, table):
    given = table("implications", "from_skill,to_skill,probability", "T,S,1")
    vouchrank("run", arcs("a>b", "b>c:T"), given)
    vouchrank("merge", "skill", "T", "S", "--yes")
    assert vouchrank.scores() == pytest.approx({"a": 400 / 2169, "b": 740 / 2169, "c": 1029 / 2169})


def test_the_audit_proposes_pairs_that_merge_reads(vouchrank, arcs, table, tmp_path):
    people = table("members", "member,name", "a,Ann Lee", "a2,ann lee", "b,Bo")
    vouchrank("run", arcs("b>a:Databases", "c>a:Databases", "b>a2:Database", "a>b:Go"), people)
    vouchrank("audit", "--output", tmp_path / "audit.csv")
    for kind in ("skill", "member"):
        vouchrank("merge", kind, "--pairs", tmp_path / "audit.csv", "--yes")
    assert [tuple(row.values())[:3] for row in vouchrank.rows("merges")] == [
        ("member", "a2", "a"),
        ("skill", "Database", "Databases"),
    ]
    assert "from,to" in vouchrank("merge", "skill", "--pairs", people, code=2).err


@pytest.mark.parametrize(
    ("statement", "arguments"),
    [
        ("remove/member_arcs", ["merge", "member", "bob2", "bob", "--yes"]),
        pytest.param(
            "remove/relationships", ["merge", "skill", "JS", "Web", "-y"], marks=pytest.mark.ci
        ),
        pytest.param("decisions/mark_hidden", ["hide", "bob"], marks=pytest.mark.ci),
        pytest.param("remove/member_arcs", ["forget", "bob", "--forever"], marks=pytest.mark.ci),
    ],
)
def test_a_decision_that_is_killed_half_way_leaves_nothing(
    vouchrank, cypher, table, statement, arguments
):
    def graph():
        ours = "MATCH (n) WHERE NOT n:VouchrankLease RETURN properties(n) ORDER BY elementId(n)"
        return cypher(ours), cypher("MATCH ()-[r]->() RETURN properties(r) ORDER BY elementId(r)")

    vouchrank("run", *spelled(table))
    before = graph()
    Command(sys.executable)(crashing.__file__, 0, "SIGKILL", statement, 1, 0, *arguments, code=-9)
    assert graph() == before
    vouchrank(*arguments)
    assert graph() != before
