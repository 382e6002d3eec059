"""Files that must be read again get no stamp."""

import os
import subprocess

import pytest

from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.stamps import stamp_files

PLAIN = ReadOptions()


@pytest.fixture
def settled(monkeypatch):
    monkeypatch.setattr("vouchrank.loaders.stamps.SETTLE_SECONDS", 0)


def test_a_file_that_was_just_written_has_none(arcs, monkeypatch):
    monkeypatch.setattr("vouchrank.loaders.stamps.SETTLE_SECONDS", 3600)
    assert stamp_files([str(arcs("a>b"))], PLAIN) is None


def test_it_follows_links_and_options_and_ends_in_a_circle(settled, arcs, tmp_path):
    file, folder = arcs("a>b"), tmp_path / "folder"
    folder.mkdir()
    (folder / "link.csv").symlink_to(file)
    (folder / "circle").symlink_to(folder)
    stamp = stamp_files([str(folder)], PLAIN)
    assert stamp is not None
    assert stamp == stamp_files([str(folder)], PLAIN)
    assert stamp != stamp_files([str(folder)], ReadOptions(delimiter=";"))
    arcs("a>b", "b>c")
    assert stamp != stamp_files([str(folder)], PLAIN)


def test_pipes_repositories_and_lists_of_bad_rows_have_none(settled, arcs, tmp_path):
    file = str(arcs("a>b"))
    os.mkfifo(tmp_path / "pipe")
    subprocess.run(["git", "init", "-q", "--bare", tmp_path / "bare"], check=True)
    for other in ("-", tmp_path / "pipe", tmp_path / "bare", tmp_path / "missing"):
        assert stamp_files([file, str(other)], PLAIN) is None
    assert stamp_files([file], ReadOptions(skip_bad_rows="rejects.csv")) is None
