"""Who has left is in no list, and no score moves."""

import json
from datetime import UTC, datetime, timedelta

import pytest

import vouchrank as package

LEADERS = "MATCH (m)-[:EXPERT_IN]->(:Skill {name: 'S'}) RETURN m.id AS id ORDER BY id"


def day(days_from_now):
    return (datetime.now(UTC) + timedelta(days_from_now)).date().isoformat()


def names(rows):
    return [row["member"] for row in rows]


def test_a_leaver_is_in_no_list_until_they_return(vouchrank, cypher, arcs, table):
    fans = [f"f{n}>{best}" for n in range(25) for best in ["top", *map("e{:02}".format, range(n))]]
    kudos, contacts = arcs(*fans), table("contacts", "member,contact", "f0,top", "top,e00")
    vouchrank("run", kudos, contacts)
    before = vouchrank.rows("experts", "S", "--top", 25)

    def load_staff(*rows):
        staff = table("staff", "member,office,End", "e00,Oslo,", *rows)
        return vouchrank("run", staff, "--columns", "left=End", "--keep", "office").err

    said = load_staff("top,Oslo,2024-10-31", f"e01,Oslo,{day(30)}")
    assert "1 member left" in said
    assert "Ranked 0 skills" in said
    assert vouchrank.rows("experts", "S") == before[1:21]
    assert vouchrank.rows("experts", "S", "--top", 24) == before[1:]
    assert [row["id"] for row in cypher(LEADERS)] == sorted(names(before[1:21]))
    assert names(vouchrank.rows("experts", "S", "--where", "office=oslo")) == ["e00", "e01"]
    assert vouchrank.rows("experts", "S", "--near", "f0") == [], "a leaver introduces nobody"
    assert "top" not in vouchrank.scores()
    assert "left on 2024-10-31" in vouchrank("profile", "top").err
    for asked in (["experts", "S"], ["export"]):
        rows = vouchrank.rows(*asked, "--include-left")
        assert [(row["member"], row["left"]) for row in rows[:3]] == [
            ("top", "2024-10-31"),
            ("e00", None),
            ("e01", None),
        ]

    cypher("MATCH (m {id: 'e01'}) SET m.vouchrankLeft = date()")  # The day has come.
    assert vouchrank.rows("experts", "S") == [before[1], *before[3:22]]
    vouchrank("rank")
    assert {"id": "e01"} not in cypher(LEADERS)
    assert len(cypher(LEADERS)) == 20

    load_staff("top,Oslo,", "e01,Oslo,Active")
    assert vouchrank.rows("experts", "S") == before[:20]


def test_others_left_holds_for_later_loads_and_is_guarded(vouchrank, arcs, table):
    def load_staff(*members, code=0):
        flags = "--others-left", "--max-removed", "40%", "--origin", "hr"
        return vouchrank("run", table("staff", "member", *members), *flags, code=code).err

    vouchrank("run", arcs("a>b", "b>c", "c>d", "d>a"))
    assert "take 3 of 4 members (75%) as having left" in load_staff("a", code=2)
    assert set(vouchrank.scores()) == {*"abcd"}
    load_staff("a", "b", "c")
    vouchrank("run", arcs("a>x"))
    assert set(vouchrank.scores()) == {*"abc"}
    load_staff("a", "b", "d", "x")
    assert set(vouchrank.scores()) == {*"abdx"}
    assert (
        "needs a table of the members"
        in vouchrank("load", arcs("a>b"), "--others-left", code=2).err
    )
    vouchrank("unload", "hr", "--yes")
    assert set(vouchrank.scores()) == {*"abcdx"}


def test_the_long_inactive_are_pointed_out_and_can_be_unlisted(vouchrank, arcs, table):
    assert "with dates" in vouchrank("load", arcs("a>b"), "--inactive-after", 365, code=2).err
    rows = "old,a,S,2020-01-01", "a,old,S,2022-01-01", "b,old,S,2021-01-01", "a,c,T,2021-06-01"
    kudos = table("kudos", "endorser,endorsee,skill,date", *rows, "old,b,T,2019-05-05")
    assert "In 1 of 2 skills" in (said := vouchrank("run", kudos).err)
    assert "--inactive-after 365" in said
    assert vouchrank.rows("experts", "S")[0]["last_active"] == "2020-01-01"
    assert "inactive for a year" not in vouchrank("run", kudos, "--inactive-after", 365).err
    assert set(vouchrank.scores()) == {"a", "b"}
    assert vouchrank.rows("experts", "S", "--include-left")[0]["left"] == "2021-01-01"
    vouchrank("run", table("more", "endorser,endorsee,skill,date", "old,a,S,2022-01-02"))
    assert set(vouchrank.scores()) == {"a", "old"}
    vouchrank("run", kudos, "--inactive-after", 0)
    assert set(vouchrank.scores()) == {"a", "b", "c", "old"}


def test_a_declined_skill_is_as_hidden_and_follows_merges(vouchrank, cypher, arcs):
    vouchrank("run", arcs("a>b", "a>c", "a>b:T", "a>b2:T"), "--deduce", "none")
    cypher("MATCH (m {id: 'b2'}), (s {name: 'S'}) CREATE (m)-[:VOUCHRANK_DECLINED]->(s)")
    vouchrank("merge", "member", "b2", "b", "--yes")
    assert cypher(LEADERS) == [{"id": "c"}]
    assert names(vouchrank.rows("experts", "S", "--top", 50)) == ["c"]
    assert [(row["skill"], row["member"]) for row in vouchrank.rows("export")] == [
        ("S", "c"),
        ("T", "b"),
    ]
    assert [row["skill"] for row in vouchrank.rows("profile", "b")] == ["T"]
    assert "own request" in vouchrank("explain", "b", "S", code=2).err


def test_details_filters_and_direct_evidence(vouchrank, cypher, arcs, table):
    staff = table(
        "staff",
        "member,office,Mail,Role,Page,Faith",
        "a,Oslo,a@example.org,Chemist,https://example.org/a,Jain",
        "b,Lima,,,javascript:alert(1),Jain",
        "c,A|B,,,,",
        "d@example.org,,,,,",
    )
    kudos = arcs("z>a", "z>b:X", "z>c", "z>d@example.org")
    files = kudos, staff, table("pi", "from_skill,to_skill,probability", "X,S,0.5")
    vouchrank("run", *files, "--keep", "office", "--keep", "Faith")
    named = "--columns", "email=Mail,title=Role,link=Page", "--keep-private", "Faith"
    assert "link of 1 member cannot be used" in vouchrank("run", *files, *named).err

    def having(*where):
        flags = [word for each in where for word in ("--where", each)]
        listed = names(vouchrank.rows("experts", "S", *flags))
        assert sorted(names(vouchrank.rows("export", "--skill", "S", *flags))) == sorted(listed)
        return "".join(sorted(member[0] for member in listed))

    assert having("office=oslo|LIMA") == "ab"
    assert having("office!=oslo") == "bcd"
    assert having("office!=oslo|lima") == "cd"
    assert having("office=oslo|lima", "office!=lima") == "a"
    assert having("office=a|b") == "c"
    twice = vouchrank("experts", "S", "--where", "office=Oslo", "--where", "office=Lima")
    assert "'office=Oslo|Lima'" in twice.err
    assert '"Olso"' in vouchrank("experts", "S", "--where", "office=Lima|Olso", code=2).err
    assert "no kept column" in vouchrank("experts", "S", "--where", "faith=Jain", code=2).err
    assert "no kept column" in vouchrank("export", "--with", "Faith", code=2).err
    assert "b" not in names(vouchrank.rows("experts", "S", "--direct"))

    rows = vouchrank.rows("export", "--skill", "S", "--with", "office", "--with", "title")
    assert {row["member"][0]: [*row.values()][7:] for row in rows} == {
        "a": [1, "direct", "Oslo", "Chemist"],
        "b": [0, "deduced", "Lima", None],
        "c": [1, "direct", "A|B", None],
        "d": [1, "direct", None, None],
    }
    assert "Jain" in vouchrank("profile", "a", "--everything").out
    with package.connect() as client:
        found = client.details(["a", "b", "d@example.org"])[["email", "link"]]
    assert json.loads(found.to_json(orient="values")) == [
        ["a@example.org", "https://example.org/a"],
        [None, None],
        ["d@example.org", None],
    ]


@pytest.mark.parametrize("hidden", ["m1", "m2"])
def test_an_introduction_avoids_the_hidden_where_it_can(vouchrank, arcs, table, hidden):
    contacts = table("contacts", "member,contact", "me,m1", "me,m2", "m1,x", "m2,x")
    vouchrank("run", arcs("a>x"), contacts)
    vouchrank("hide", hidden)
    (row,) = vouchrank.rows("experts", "S", "--near", "me")
    assert row["path"] == f"me > {({'m1', 'm2'} - {hidden}).pop()} > x"
