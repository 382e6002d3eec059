"""Files that must be read again get no stamp."""

import os
import subprocess
from pathlib import Path

import pytest

from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.stamps import stamp_files

PLAIN = ReadOptions()


@pytest.fixture
def settled(monkeypatch):
    monkeypatch.setattr("vouchrank.loaders.stamps.SETTLE_SECONDS", 0)


@pytest.mark.parametrize(("settle", "small"), [(3600, 0), (0, 1000)])
def test_a_young_or_small_file_is_known_by_its_contents(arcs, monkeypatch, settle, small):
    """As on a file system whose clock does not tell two writes apart."""
    monkeypatch.setattr("vouchrank.loaders.stamps.SETTLE_SECONDS", settle)
    monkeypatch.setattr("vouchrank.loaders.stamps.SMALL_BYTES", small)
    file = arcs("a>b")
    frozen, stat = file.stat(), Path.stat
    monkeypatch.setattr(Path, "stat", lambda it, **rest: frozen if it == file else stat(it, **rest))
    stamp = stamp_files([str(file)], PLAIN)
    assert stamp is not None
    assert stamp == stamp_files([str(file)], PLAIN)
    assert stamp != stamp_files([str(arcs("b>a"))], PLAIN)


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
