"""How scores travel to Neo4j: two groups at once, within the heap, and as columns."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from vouchrank.errors import HeapFullError
from vouchrank.graph.connection.database import Database, Transaction
from vouchrank.graph.publish.planning import RankPlan
from vouchrank.graph.writing.lease import holding, take_lease
from vouchrank.graph.writing.lock_order import LockOrder
from vouchrank.ranking.options import RankOptions

from commands import WithoutPrefect

SCORES = """
MATCH (m:Member) UNWIND ['A', 'B'] AS skill
WITH m.id + ' ' + skill AS score, m['authority:' + skill] AS authority WHERE authority > 1
RETURN score ORDER BY score
"""


@pytest.mark.parametrize(
    ("first_fails", "expected"),
    [(False, ["a A", "b B", "both A", "both B"]), (True, ["b B", "both B"])],
)
def test_a_group_writes_its_own_members_at_once_and_shared_ones_after_the_group_before(
    vouchrank, services, cypher, arcs, monkeypatch, first_fails, expected
):
    from vouchrank.actions.rank import rank_and_publish

    vouchrank("load", arcs("x>a:A", "x>both:A", "x>b:B", "x>both:B"))
    ids = {
        row["node"]: row["id"]
        for row in cypher("MATCH (m:Member) RETURN id(m) AS node, m.id AS id")
    }
    run, order = Transaction.run, []
    first_is_open, second_has_written = threading.Event(), threading.Event()

    def watched(self, query, /, **parameters):
        rows = run(self, query, **parameters)
        if query == "publish/scores":
            order.append(sorted(ids[node] for node in parameters["node"]))
            if order[-1] == ["b"]:
                second_has_written.set()
        if query == "publish/skills" and parameters["skills"][0]["name"] == "A":
            first_is_open.set()
            assert second_has_written.wait(60)
            assert cypher(SCORES) == []
            if first_fails:
                raise InterruptedError
        return rows

    monkeypatch.setattr(Transaction, "run", watched)
    with (
        Database(services.neo4j.login()) as database,
        holding(take_lease(database, "a test", 0)) as writer,
        ThreadPoolExecutor(1) as pool,
    ):
        material = RankPlan(database, RankOptions(deduce="none")).material
        first = pool.submit(rank_and_publish, writer, material, np.array([0]))
        assert first_is_open.wait(60)
        rank_and_publish(writer, material, np.array([1]))
        assert type(first.exception()) is (InterruptedError if first_fails else type(None))

    assert order == [["a", "both"], ["b"], ["both"]]
    assert [row["score"] for row in cypher(SCORES)] == expected


@pytest.mark.parametrize(("room", "overlaps"), [(5, True), (4, False)])
def test_two_transactions_overlap_only_if_the_heap_holds_both(room, overlaps):
    turns, begun = LockOrder(), threading.Event()

    def second():
        with turns.take(np.array([2, 3]), 2, room):
            begun.set()

    with ThreadPoolExecutor(1) as pool, turns.take(np.array([0, 1, 2]), 3, room):
        pool.submit(second)
        assert begun.wait(60 if overlaps else 0.3) == overlaps
    assert begun.is_set()


def test_a_full_heap_splits_a_group_down_to_whole_skills(vouchrank, arcs, monkeypatch):
    run, written, most = Transaction.run, [], 1

    def cramped(self, query, /, **parameters):
        if query == "publish/skills":
            if len(parameters["skills"]) > most:
                raise HeapFullError("Neo4j ran out of memory.")
            written.extend(row["name"] for row in parameters["skills"])
        return run(self, query, **parameters)

    def authorities():
        return [(row["skill"], row["authority"]) for row in vouchrank.rows("export")]

    monkeypatch.setattr(Transaction, "run", cramped)
    path = arcs(*(f"a>b:{skill}" for skill in "ABCDE"))
    here = WithoutPrefect()
    here("run", path, "--deduce", "none")
    assert sorted(written) == [*"ABCDE"]
    assert authorities() == [(skill, 1.85) for skill in "ABCDE"]
    most = 0
    here("rank", "--deduce", "none", "--damping", 0.5, code=1)
    assert authorities() == [(skill, 1.85) for skill in "ABCDE"]


def test_the_driver_is_given_no_columns_to_format_for_its_log(services, caplog):
    with Database(services.neo4j.login()) as database, caplog.at_level(logging.DEBUG, "neo4j.io"):
        rows = database.read("extract/subgraphs", skills=["Knitting", "Purling"])
    assert [row["skill"] for row in rows] == ["Knitting", "Purling"]
    (sent,) = [message for message in caplog.messages if "$skills" in message]
    assert "{'skills': <2 values>}" in sent
