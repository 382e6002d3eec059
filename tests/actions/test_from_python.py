"""Backup, restore, forget and learn through Python, with the guards of the commands."""

import pytest

import vouchrank as library
from vouchrank import InputError

from networks import endorsed


@pytest.mark.ci
def test_a_backup_and_a_restore_lose_nothing_unasked(vouchrank, arcs, wipe, tmp_path):
    vouchrank("run", table := arcs("a>b"))
    with library.connect() as client:
        with pytest.raises(InputError, match="no vouchrank backup"):
            client.backup(table)
        assert client.backup(tmp_path / "graph.zip")["endorsements"] == 1
        vouchrank("run", arcs("b>a"), "--replace")
        with pytest.raises(InputError, match="yes=True"):
            client.restore(tmp_path / "graph.zip")
        assert vouchrank.scores() == pytest.approx({"a": 37 / 57, "b": 20 / 57})
        client.restore(tmp_path / "graph.zip", yes=True)
        assert vouchrank.scores() == pytest.approx({"a": 20 / 57, "b": 37 / 57})
        wipe()
        with pytest.raises(InputError, match="The graph is empty"):
            client.backup(tmp_path / "graph.zip")
        assert client.restore(tmp_path / "graph.zip")["members"] == 2


def test_forgetting_ranks_again_with_the_stored_options(vouchrank, arcs):
    vouchrank("run", arcs("a>b", "a>gone", "gone>b"), "--damping", 0.5)
    with library.connect() as client:
        with pytest.raises(InputError, match="no member"):
            client.forget("nobody")
        assert client.forget("gone").shared_nodes == []
    assert vouchrank.scores() == pytest.approx({"a": 0.4, "b": 0.6})


def test_learning_gives_the_same_rows_from_a_table_and_from_the_graph(vouchrank, arcs):
    vouchrank("load", arcs("a>b:Go", "a>b:C", "a>c:C"))
    expected = [["Go", "C", 1.0], ["C", "Go", 0.5]]
    table = endorsed("a b Go", "a b C", "a c C")
    assert library.learn(table, method="ratio").to_numpy().tolist() == expected
    with library.connect() as client:
        assert client.learn(method="ratio").to_numpy().tolist() == expected
