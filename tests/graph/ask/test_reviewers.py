"""`reviewers` from the graph, whose work logs follow loads, decisions and backups."""

import pytest

import vouchrank as library
from vouchrank.actions.config import config_file
from vouchrank.loaders.options import ReadOptions

from repositories import ADA, BEN, CHO, Repo, export, pull

FOLDERS = ("--git-skills", "folders")


@pytest.fixture
def repo(tmp_path):
    repo = Repo(tmp_path / "project")
    for number in (1, 2):
        repo.commit(ADA, "src/a.c", f"Reviewed-by: {BEN}", subject=f"Change (#{number})")
    repo.commit(CHO, "src/b.c")
    yield repo
    config_file().unlink(missing_ok=True)


@pytest.fixture
def asked(vouchrank):
    with library.connect() as client:

        def asked(**options):
            rows = client.reviewers("src/a.c", **options)
            return {it.member: it.why.partition(" change")[0] for it in rows.itertuples()}

        asked.client = client
        yield asked


def test_logs_follow_loads_merges_and_backups(vouchrank, asked, repo, tmp_path, wipe):
    assert "no record of who worked" in vouchrank("reviewers", "a.c", code=2).err
    vouchrank("load", repo.path, *FOLDERS)
    in_memory = library.Reviewers(repo.path).suggest("src/a.c", top=3)
    assert vouchrank.rows("reviewers", "src/a.c") == in_memory.to_dict("records")
    assert asked(author="ada@example.org") == {"ben-ruiz": "reviewed 2", "cho-lind": "wrote 1"}

    repo.commit(BEN, "src/a.c")
    for _ in range(2):
        later = ReadOptions(git_skills="folders", git_since="2021-01-02")
        changes = asked.client.load(repo.path, read=later)
    assert not changes[["added", "changed", "removed"]].to_numpy().any()
    assert asked()["ben-ruiz"] == "reviewed 2 and wrote 1"

    vouchrank("backup", tmp_path / "saved.zip")
    wipe()
    vouchrank("restore", tmp_path / "saved.zip", "--yes")
    rows = vouchrank.rows("profile", "cho-lind", "--everything")
    assert [(it["subject"], it["value"]) for it in rows if it["what"] == "work on a file"] == [
        ("project/src/b.c", "wrote 2021-01-03T12:00:00Z")
    ]
    vouchrank("merge", "member", "ada-park", "ben-ruiz", "--yes")
    assert asked() == {"ben-ruiz": "wrote 3", "cho-lind": "wrote 1"}
    vouchrank("load", repo.path, *FOLDERS, "--git-since", "2021-01-02", "--replace")
    assert asked() == {"ben-ruiz": "wrote 2", "cho-lind": "wrote 1"}


@pytest.mark.ci
def test_each_origin_holds_its_own_part_of_a_log(vouchrank, asked, repo, cypher):
    vouchrank("load", repo.path, *FOLDERS, "--git-until", "2021-01-01", "--origin", "old")
    vouchrank("load", repo.path, *FOLDERS, "--git-since", "2021-01-02", "--origin", "new")
    assert asked() == {"ben-ruiz": "reviewed 2", "ada-park": "wrote 2", "cho-lind": "wrote 1"}
    vouchrank("unload", "new", "--yes")
    assert asked() == {"ben-ruiz": "reviewed 1", "ada-park": "wrote 1"}
    vouchrank("unload", "old", "--yes")
    assert not cypher("MATCH ()-[r:VOUCHRANK_WORKED]->() RETURN r")


def test_the_hidden_and_forgotten_stay_out_under_a_new_name(vouchrank, asked, repo, tmp_path):
    pulls = export(tmp_path / "pulls.json", [pull(1, "apark", "src/a.c", "dev")])
    vouchrank("load", repo.path, pulls, *FOLDERS)
    vouchrank("hide", "ben@example.org")
    vouchrank("forget", "apark", "--forever", "--yes")
    assert set(asked()) == {"cho-lind", "dev"}
    (repo.path / ".mailmap").write_text(
        "Benedict Ray <ben@example.org>\nAdele Quinn <aq@example.org> <ada@example.org>\n"
    )
    for more in ((repo.path,), (repo.path, "--replace"), (pulls,)):
        vouchrank("load", *more, *FOLDERS)
        assert set(asked()) - {"dev"} == {"cho-lind"}
    members = asked.client.query("MATCH (m:Member) RETURN m.id AS id")["id"]
    assert set(members) == {"ben-ruiz", "benedict-ray", "cho-lind", "dev"}


def test_leavers_and_those_who_declined_are_left_out(vouchrank, asked, repo, tmp_path, cypher):
    (staff := tmp_path / "staff.csv").write_text("member,name,status\nben-ruiz,Ben Ruiz,Left\n")
    vouchrank("load", repo.path, staff, *FOLDERS, "--columns", "left=status")
    assert set(asked()) == {"ada-park", "cho-lind"}
    cypher(
        "MATCH (m:Member {id: 'cho-lind'}), (s:Skill {name: 'src'}) "
        "CREATE (m)-[:VOUCHRANK_DECLINED]->(s)"
    )
    assert set(asked()) == {"ada-park"}
