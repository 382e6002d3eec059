import itertools
import signal
import socket
import threading
from unittest.mock import patch

import pytest

from vouchrank.graph.connection.database import Database, Transaction
from vouchrank.graph.stored.migrations import FORMAT_VERSION
from vouchrank.graph.stored.state import create_schema
from vouchrank.graph.writing.lease import LeaseLostError, holding, take_lease


@pytest.fixture
def database(services, wipe):
    wipe()
    with Database(services.neo4j.login()) as database:
        yield database


def test_an_overlapping_run_is_refused_with_the_holder_named(database, command, arcs):
    with holding(take_lease(database, "the nightly run", 0)):
        said = command("run", arcs("a>b"), "--wait", 0.5, code=1).err
        assert "the nightly run" in command.rows("status")[0]["writer"]
    assert "Waiting up to 0.5 seconds for another run: the nightly run" in said
    assert "Another run is writing to the graph: the nightly run" in said
    assert command.rows("status")[0]["members"] == 0


def test_a_holder_that_died_on_another_machine_blocks_for_under_a_minute(database, cypher):
    old = take_lease(database, "elsewhere", 0)
    with old.transaction():
        pass
    (lease,) = cypher("MATCH (l:VouchrankLease) RETURN l.expires - timestamp() AS left")
    assert 0 < lease["left"] < 60_000
    cypher("MATCH (l:VouchrankLease) SET l.machine = 'far', l.expires = timestamp() + 700")
    new = take_lease(database, "next", 30)
    with holding(new), pytest.raises(LeaseLostError), old.transaction() as transaction:
        transaction.run("load/create_skills", skill=["Late"])
    assert cypher("MATCH (s:Skill) RETURN s") == []


@pytest.mark.parametrize("call", ["sendall", "recv_into"])
def test_ctrl_c_at_any_point_of_a_message_releases_the_lease(database, call):
    real, calls = getattr(socket.socket, call), []

    def struck(self, *arguments):
        if threading.current_thread() is threading.main_thread():
            calls.append(call)
            if len(calls) == point:
                signal.raise_signal(signal.SIGINT)
        return real(self, *arguments)

    for point in itertools.count(1):
        calls.clear()
        interrupted = False
        try:
            with (
                holding(take_lease(database, "a test", 0)) as writer,
                patch.object(socket.socket, call, struck),
                writer.transaction() as transaction,
            ):
                transaction.run("load/create_skills", skill=["S"])
        except KeyboardInterrupt:
            interrupted = True
        assert interrupted == (len(calls) >= point)
        assert database.read("lease/read") == []
        if not interrupted:
            break
    assert point > 4  # Begin, the statement, the renewal and the commit.


def test_without_migrating_the_stored_format_stays_and_each_release_shows(database, cypher):
    def after(**how):
        with holding(take_lease(database, "a test", 0), **how):
            pass
        marks.extend(cypher("MATCH (l:VouchrankLease) RETURN l.released AS released"))
        return [row["v"] for row in cypher("MATCH (g:Vouchrank) RETURN g.formatVersion AS v")]

    marks = []
    assert after(migrating=False) == []
    cypher("CREATE (:Vouchrank {formatVersion: 1})")
    assert after(migrating=False) == [1]
    assert after() == [FORMAT_VERSION]
    assert len({mark["released"] for mark in marks}) == 3


def test_only_what_the_schema_lacks_is_created(database, cypher):
    def created():
        with patch.object(Transaction, "run", autospec=True, side_effect=Transaction.run) as run:
            create_schema(database)
        return [call.args[1] for call in run.call_args_list]

    create_schema(database)
    assert created() == []
    cypher("DROP CONSTRAINT vouchrank_skill_name")
    cypher("CREATE CONSTRAINT theirs FOR (s:Skill) REQUIRE s.name IS UNIQUE")
    try:
        assert created() == []
    finally:
        cypher("DROP CONSTRAINT theirs")
    assert created() == ["schema/skill_name"]


@pytest.mark.ci
@pytest.mark.parametrize("held_up", ["a statement", "the commit"])
def test_a_transaction_that_cannot_be_ended_is_waited_for_only_so_long(
    database, command, arcs, table, cypher, monkeypatch, held_up
):
    command("load", arcs("a>b"))
    change = arcs("b>a") if held_up == "the commit" else table("members", "member,name", "a,Ann")
    with database.session(write=True) as session, session.begin_transaction(timeout=60) as paused:
        paused.run("MATCH (m:Member) SET m.held = true").consume()
        with monkeypatch.context() as shortened:
            shortened.setattr("vouchrank.graph.writing.lease.LEAST_PATIENCE", 2)
            shortened.setattr("vouchrank.graph.writing.lease.RENEW_SECONDS", 0.2)
            said = command("load", change, "--wait", 0, code=1).err
        paused.rollback()
    assert "A write is held up in Neo4j. Waiting up to 2 seconds." in said
    assert "TERMINATE TRANSACTIONS" in said.splitlines()[-1]
    cypher("MATCH (lease:VouchrankLease) SET lease.expires = 0")  # This process is still alive.
    command("load", change)
    assert cypher("MATCH (a {id: 'a'}) RETURN a.name = 'Ann' OR EXISTS { (a)<--() } AS done") == [
        {"done": True}
    ]
