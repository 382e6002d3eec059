"""One person under all of their names, in loads and in requests to be hidden or forgotten."""

import os
from pathlib import Path

import pytest

from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.aliases import member_at

MEMBERS = "MATCH (m:Member) RETURN m.id AS id ORDER BY id"
HEADER = "Employee ID,Full Name,Work Email"


def ids(cypher):
    return [row["id"] for row in cypher(MEMBERS)]


@pytest.mark.parametrize("order", [(0, 1), (1, 0), (1, 0, 1)])
def test_a_staff_list_joins_other_origins_in_any_order(vouchrank, cypher, arcs, table, order):
    feeds = (
        ("hr", table("hr", HEADER, "E1,Ada Park,ada@example.org", "E2,Bo Li,bo@example.org")),
        ("kudos", arcs("Ada@example.org>bo li")),
    )
    for origin, path in map(feeds.__getitem__, order):
        vouchrank("run", path, "--origin", origin, "--replace")
    assert vouchrank.scores() == pytest.approx({"E1": 20 / 57, "E2": 37 / 57})
    assert cypher("MATCH ()-[e:ENDORSES]->() RETURN e.times, e.vouchrankOrigins AS origins") == [
        {"e.times": None, "origins": ["kudos"]}
    ]
    assert "@" not in str(cypher("MATCH (n) RETURN properties(n)")), "no address was asked for"


def test_an_alias_outlasts_its_row_until_a_table_gives_it_away(
    vouchrank, cypher, services, arcs, table
):
    def owner(address):
        with Database(services.neo4j_login()) as database:
            return member_at(database, address)

    kudos = arcs("a>kd@example.org", "b>Kirsten Dahl")
    vouchrank("run", kudos, table("hr", HEADER, "kd,Kirsten Dahl,kd@example.org"))
    vouchrank("run", kudos, table("hr", HEADER, "kd,Kirsten Berg,kb@example.org"), "--replace")
    vouchrank("run", kudos, table("hr", HEADER, "a,Al,al@example.org"), "--replace")
    assert [(row["member"], row["endorsers"]) for row in vouchrank.rows("experts", "S")] == [
        ("kd", 2)
    ]
    assert [owner("KD@example.org"), owner("kb@example.org"), owner("x@example.org")] == [
        *("kd", "kd", None)
    ]
    vouchrank("load", table("hr", HEADER, "k2,Kim Day,kd@example.org"))
    assert owner("kd@example.org") == "k2"
    vouchrank("merge", "member", "k2", "a", "--yes")
    assert owner("kd@example.org") == "a"
    assert ids(cypher) == ["a", "b", "kd"]


@pytest.mark.ci
@pytest.mark.parametrize("asked", [("forget", "--forever"), ("hide",)])
def test_a_request_holds_when_her_row_is_dropped(vouchrank, cypher, arcs, table, asked):
    kudos = arcs("a>Kirsten Dahl", "b>KD@example.org", "b>kd@example.org", "a>b")
    vouchrank("run", kudos, table("hr", HEADER, "kd,Kirsten Dahl,kd@example.org"))
    vouchrank(asked[0], "Kirsten Dahl", *asked[1:])
    others = table("hr", HEADER, "a,Al,al@example.org")
    vouchrank("run", arcs("a>b", name="few"), others, "--replace")
    said = vouchrank("run", kudos, others, "--replace").err
    assert set(vouchrank.scores()) == {"a", "b"}
    if asked[0] == "forget":
        receipts = (Path(os.environ["VOUCHRANK_HOME"]) / "receipts.json").read_text()
        assert "differ only in case" in said
        assert "kd@" not in (said + receipts).lower()
        assert ids(cypher) == ["a", "b"]

    namesake = table("hr", HEADER, "k2,Kirsten Dahl,k2@example.org")
    vouchrank("run", arcs("a>Kirsten Dahl"), namesake, "--replace")
    assert set(vouchrank.scores()) == {"a", "k2"}


@pytest.mark.ci
def test_hiding_holds_for_an_id_that_was_merged_later(vouchrank, arcs, tmp_path):
    kudos = arcs("a>kd", "a>kd2", "a>b", "b>a")
    vouchrank("run", kudos)
    vouchrank("backup", tmp_path / "before.zip")
    vouchrank("hide", "kd")
    vouchrank("merge", "member", "kd2", "kd", "--yes")
    vouchrank("restore", tmp_path / "before.zip", "--yes")
    assert set(vouchrank.scores()) == {"a", "b"}
    vouchrank("merge", "member", "kd2", "kd", "--yes")
    vouchrank("forget", "kd")
    vouchrank("run", kudos)
    assert set(vouchrank.scores()) == {"a", "b"}

    vouchrank("backup", tmp_path / "hidden.zip")
    vouchrank("unhide", "kd")
    assert set(vouchrank.scores()) == {"a", "b", "kd", "kd2"}
    said = vouchrank("restore", tmp_path / "hidden.zip", "--yes").err
    assert "1 member as hidden" in said
    assert "vouchrank unhide" in said


@pytest.mark.ci
def test_unforget_lifts_every_id_and_a_restore_says_when_it_bans_again(
    vouchrank, cypher, arcs, tmp_path
):
    kudos = arcs("a>kd", "a>kd2", "a>b")
    vouchrank("run", kudos)
    vouchrank("merge", "member", "kd2", "kd", "--yes")
    vouchrank("forget", "kd", "--forever")
    vouchrank("backup", tmp_path / "banned.zip")
    vouchrank("unforget", "kd")
    vouchrank("run", kudos)
    assert ids(cypher) == ["a", "b", "kd", "kd2"]
    assert "vouchrank unforget" in vouchrank("restore", tmp_path / "banned.zip", "--yes").err


@pytest.mark.ci
@pytest.mark.parametrize("flags", [(), ("--forever",)])
def test_a_forget_that_was_cut_off_can_be_repeated(vouchrank, cypher, arcs, table, flags):
    from vouchrank.actions.forget import remove_person

    vouchrank("run", arcs("a>b", "kd>a"), table("members", "member,name", "kd,Kirsten Dahl"))
    remove_person("Kirsten Dahl", 5, None, forever=bool(flags))  # All but the ranking.
    vouchrank("forget", "Kirsten Dahl", *flags)
    assert vouchrank.scores() == pytest.approx({"a": 20 / 57, "b": 37 / 57})
    assert len(cypher("MATCH (request:VouchrankDecision) RETURN request")) == len(flags)
    vouchrank("unforget", "kd", code=0 if flags else 2)
    assert not cypher("MATCH (request:VouchrankDecision) RETURN request")


@pytest.mark.ci
@pytest.mark.parametrize("asked", [("forget", "--forever"), ("hide",)])
@pytest.mark.parametrize("known_as", ["Kirsten Dahl", "KD@example.org"])
def test_a_request_holds_when_a_staff_list_gives_her_a_number(
    vouchrank, arcs, table, asked, known_as
):
    kudos = arcs(f"a>{known_as}", "a>b")
    vouchrank("run", kudos)
    vouchrank(asked[0], known_as, *asked[1:])
    vouchrank("run", kudos, table("hr", HEADER, "E7,Kirsten Dahl,kd@example.org"), "--replace")
    assert set(vouchrank.scores()) == {"a", "b"}


def test_a_staff_list_takes_over_whoever_other_rows_gave_the_same_address(vouchrank, cypher, table):
    header = "endorser id,endorser email,endorsee id,endorsee email,skill"
    vouchrank("run", table("form", header, "u1,ada@example.org,u2,bo@example.org,S"))
    assert ids(cypher) == ["u1", "u2"]
    vouchrank("run", table("hr", HEADER, "E2,Bo Li,bo@example.org"), "--origin", "hr")
    assert vouchrank.scores() == pytest.approx({"u1": 20 / 57, "E2": 37 / 57})
