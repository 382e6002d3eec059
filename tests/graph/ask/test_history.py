"""A repository through the command: settings, explanations, files, and what comes later."""

import pytest

import vouchrank as library
from vouchrank.actions.config import config_file, read_config
from vouchrank.loaders.options import ReadOptions

from repositories import ADA, BEN, CHO, DEV, Repo

FOLDERS = ("--git-skills", "folders")


@pytest.fixture
def repo(tmp_path):
    repo = Repo(tmp_path / "project")
    for _ in range(2):
        repo.commit(ADA, "src/parser/a.c", f"Reviewed-by: {BEN}")
    repo.commit(BEN, "src/net/a.c", committer=ADA)
    repo.commit(BEN, "src/parser/a.c", committer=DEV)
    repo.commit(CHO, "my docs/ü.md")
    yield repo
    config_file().unlink(missing_ok=True)


def scores(rows):
    return {(row["skill"], row["member"]): row["authority"] for row in rows}


def in_memory(repo):
    rows = library.rank(repo.path, read=ReadOptions(git_skills="folders"))
    return pytest.approx(scores(rows.to_dict("records")))


@pytest.mark.ci
def test_a_repository_from_the_first_run_to_a_restore(vouchrank, repo, tmp_path, wipe):
    assert 'saved weights = "evidence"' in vouchrank("run", repo.path, *FOLDERS).err
    assert read_config() == {"weights": "evidence"}
    assert scores(vouchrank.rows("export")) == in_memory(repo)

    with library.connect() as client:
        for row in client.export().itertuples():
            why = client.explain(row.member, row.skill)
            assert 1 + why["contribution"].sum() == pytest.approx(row.authority, rel=1e-9)
            assert not why.attrs["changed"]
        why = client.explain("Ben Ruiz", "src/parser").set_index("via")
        assert why["times"].to_dict() == {"own work": 3, "": 1, "own endorsements of others": 0}
        assert client.profile("cho-lind")["evidence"].tolist() == ["own work"]
        changes = client.load(repo.path, read=ReadOptions(git_skills="folders"))
        assert not changes[["added", "changed", "removed"]].to_numpy().any()

    repo.commit(DEV, "src/net/a.c")
    vouchrank("run", repo.path, *FOLDERS)
    assert scores(vouchrank.rows("export")) == in_memory(repo)

    vouchrank("backup", tmp_path / "saved.zip")
    wipe()
    vouchrank("restore", tmp_path / "saved.zip", "--yes")
    piped = '"my docs/\\303\\274.md"\n'
    rows = vouchrank.rows("experts", "--path", "src/parser/new.c", "-", stdin=piped)
    assert [(row["skill"], row["member"], row["evidence"]) for row in rows] == [
        ("src/parser", "ben-ruiz", "direct"),
        ("my docs", "cho-lind", "own work"),
        ("src/parser", "ada-park", "direct"),
    ]
    result = vouchrank("experts", "--path", repo.path / "src/net", "--path", "lost/a.c")
    assert "src/net covers" in result.err
    assert 'covers "lost/a.c"' in result.err
    assert "No skill with experts" in vouchrank("experts", "--path", "lost/a.c", code=2).err
    assert "not both" in vouchrank("experts", "src", "--path", "src/a.c", code=2).err

    vouchrank("merge", "member", "ada-park", "ben-ruiz", "--yes")
    with library.connect() as client:
        why = client.explain("ben-ruiz", "src/parser").set_index("via")
    assert why["times"].to_dict() == {"own work": 3, "": 1}


def test_weights_are_saved_only_for_a_history_that_is_the_first_data(vouchrank, repo, arcs):
    vouchrank("run", repo.path, "--git-skills", "owners", code=2)
    assert read_config() == {}
    vouchrank("run", repo.path, *FOLDERS, "--weights", "normalised")
    assert read_config() == {}
    assert "its weights stay" in vouchrank("load", repo.path, *FOLDERS).err
    assert read_config() == {}
    vouchrank("load", arcs("a>b"), "--replace")
    assert "No repository is loaded" in vouchrank("experts", "--path", "a.c", code=2).err
