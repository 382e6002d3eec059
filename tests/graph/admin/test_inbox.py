"""What members enter waits in the inbox, counts once, and fares like any other origin's rows."""

import random
import zipfile
from datetime import timedelta

import pandas as pd
import pytest

import vouchrank as library
from vouchrank.actions.people import writing
from vouchrank.actions.rank import RankSteps
from vouchrank.actions.vouches import rank_vouches
from vouchrank.graph.admin.inbox import apply_inbox
from vouchrank.graph.connection.database import Database
from vouchrank.graph.writing import tokens
from vouchrank.graph.writing.inbox import Entry, read_inbox, send
from vouchrank.graph.writing.lease import holding, take_lease
from vouchrank.ranking.options import RankOptions

ROWS = """MATCH (a)-[e:ENDORSES]->(b)
RETURN a.id + '>' + b.id + ':' + e.skill AS row,
  coalesce(e.vouchrankOrigins, ['files']) AS origins"""


@pytest.fixture
def database(services, vouchrank):
    with Database(services.neo4j.login()) as database:
        yield database


@pytest.fixture
def staff(table):
    return lambda *ids: table("members", "member,name", *(f"{it},Name of {it}" for it in ids))


@pytest.fixture
def rows(cypher):
    return lambda: sorted((it["row"], *sorted(it["origins"])) for it in cypher(ROWS))


def vouch(database, text, on=True):
    pair, _, skill = text.partition(":")
    author, member = pair.split(">")
    assert send(database, Entry(author, "endorsements", on, member, skill or "S"))


def count(steps=None, **first):
    with writing("a test", 0, None) as writer:
        return rank_vouches(writer, RankOptions(**first), steps)


def test_a_staff_list_and_two_vouches_give_the_known_scores(vouchrank, database, staff):
    vouchrank("load", staff("a", "b", "c"))
    for each in ("a>b", "b>c:s", "a>b"):
        vouch(database, each)
    assert vouchrank.rows("status")[0]["waiting"] == 3
    count()
    assert vouchrank.scores() == pytest.approx({"a": 400 / 2169, "b": 740 / 2169, "c": 1029 / 2169})
    (status,) = vouchrank.rows("status")
    assert (status["taken_part"], status["vouches"], status["waiting"]) == (2, 2, 0)


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=pytest.mark.slow if n else pytest.mark.ci) for n in range(4)]
)
def test_any_mix_of_vouches_and_loads_scores_as_the_same_rows_from_a_file(
    seed, vouchrank, database, staff, arcs, rows
):
    draw, ids = random.Random(seed), "abcd"
    every = [f"{a}>{b}:{skill}" for a in ids for b in ids if a != b for skill in "ST"]
    site, files = set(), set()
    for _ in range(3):
        files = set(draw.sample(every, 6))
        vouchrank("run", staff(*ids), arcs(*files), "--replace")
        for _ in range(12):
            row, on = draw.choice([*every, *sorted(site) * 3]), draw.random() < 0.6
            vouch(database, row, on)
            (site.add if on else site.discard)(row)
    count()
    held = {"directory": site, "files": files}
    assert rows() == sorted((it, *(o for o in held if it in held[o])) for it in site | files)
    members = pd.DataFrame({"member": [*ids]})
    expected = library.rank(arcs(*site | files), members=members, all_members=True)
    for skill, scores in expected.groupby("skill"):
        assert vouchrank.scores(skill) == pytest.approx(dict(scores[["member", "pagerank"]].values))


def test_a_vouch_keeps_its_members_through_a_replace_until_it_is_taken_back(
    vouchrank, database, staff, cypher
):
    def held():
        return [
            it["n"] for it in cypher("MATCH (n:Member|Skill) RETURN coalesce(n.id, n.name) AS n")
        ]

    vouchrank("load", staff("a", "b", "c"))
    vouch(database, "a>b")
    vouchrank("load", staff("a"), "--replace")
    assert sorted(held()) == ["S", "a", "b"]
    vouch(database, "a>b", on=False)
    count()
    assert held() == ["a"]


def test_a_vouch_never_waits_for_the_lease_and_outlasts_the_load_that_holds_it(
    vouchrank, database, staff, cypher, rows
):
    vouchrank("load", staff("a", "b"))
    with holding(take_lease(database, "a load", 0)) as writer:
        with database.session(write=True) as session:
            locking = session.begin_transaction()
            locking.run("MATCH (n:Member|VouchrankLease) SET n.locked = true").consume()
            vouch(database, "a>b")
        cypher("MATCH (m:Member {id: 'b'}) DELETE m")
        writer.require_open()
    count()
    assert rows() == [("a>b:S", "directory")]


def test_after_a_vouch_only_the_touched_skills_are_read(vouchrank, database, arcs, table, cypher):
    class Watching(RankSteps):
        def plan(self, *arguments):
            plans.append(super().plan(*arguments))
            return plans[-1]

    given = table("implications", "from_skill,to_skill,probability", "S,T,0.5")
    vouchrank("run", arcs("a>b", "b>c:T", "c>a:U"), given, "--damping", "0.5")
    plans = []
    for row in ("c>a:U", "a>c:New"):  # Neo4j's first use of each name looks like a stranger.
        vouch(database, row)
        count()
    tokens.issue(database, "link", [tokens.Bearer("a")], timedelta(1))
    vouch(database, "c>b:New")
    count()
    tokens.issue(database, "link", [tokens.Bearer("a")], timedelta(1))
    vouch(database, "c>b")
    (summary,) = count(Watching())
    assert ([it.skill for it in summary.skills], plans[0].is_partial) == (["S", "T"], True)
    assert vouchrank.scores("New", "authority") == pytest.approx({"a": 1, "c": 1.5, "b": 1.75})

    cypher("MATCH ()-[e:ENDORSES {skill: 'T'}]->() SET e.skill = 'U'")
    vouch(database, "b>a")
    (summary,) = count(Watching())
    assert "U" in [it.skill for it in summary.skills]


def test_a_waiting_vouch_follows_merges_and_travels_in_a_backup_but_no_token_does(
    vouchrank, database, staff, rows, wipe, tmp_path
):
    vouchrank("load", staff("a", "b", "c"))
    (link,) = tokens.issue(database, "link", [tokens.Bearer("a")], timedelta(1))
    vouch(database, "a>b")
    vouch(database, "c>b")
    vouchrank("merge", "member", "b", "c", "--yes")
    vouch(database, "c>a:T")
    vouchrank("backup", backup := tmp_path / "backup.zip")
    with zipfile.ZipFile(backup) as saved:
        text = b"".join(map(saved.read, saved.namelist())).decode()
    assert [it for it in (link[-48:], tokens._key(link)["digest"]) if it in text] == []
    wipe()
    vouchrank("restore", backup)
    assert rows() == [("a>c:S", "directory"), ("c>a:T", "directory")]


def test_forget_takes_entries_and_sessions_along(vouchrank, database, staff, rows, cypher):
    vouchrank("load", staff("a", "b", "gone"))
    tokens.issue(database, "session", [tokens.Bearer("gone")], timedelta(1))
    for each in ("gone>a", "a>gone", "a>b"):
        vouch(database, each)
    vouchrank("forget", "gone")
    assert not send(database, Entry("a", "endorsements", True, "gone", "S"))
    count()
    assert rows() == [("a>b:S", "directory")]
    assert "gone" not in str(cypher("MATCH (n) RETURN properties(n)"))


def test_an_entry_that_came_during_a_forget_does_not_bring_the_person_back(
    vouchrank, database, staff, cypher
):
    vouchrank("load", staff("a", "gone"))
    with holding(take_lease(database, "forgetting", 0)) as writer:
        vouch(database, "a>gone")
        cypher("MATCH (m:Member {id: 'gone'}) DELETE m")
        apply_inbox(writer, readmit=False)
    assert (read_inbox(database), vouchrank.rows("status")[0]["members"]) == ([], 1)
