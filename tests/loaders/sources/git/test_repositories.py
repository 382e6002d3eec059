"""Which folders are read as history, and that reading one is safe."""

import pytest

from vouchrank import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network

from repositories import ADA, BEN, CHO, Repo, git, report, vouches, work

FOLDERS = ReadOptions(git_skills="folders")


def clone(repo, *flags):
    git(repo.path, "config", "uploadpack.allowFilter", "true")
    git(repo.path.parent, "clone", "-q", *flags, repo.path.as_uri(), "copy")
    return repo.path.parent / "copy"


def test_only_a_git_folder_is_history_without_the_flag(repo):
    repo.commit(ADA, "src/a.c")
    (repo.path / "e.csv").write_text("endorser,endorsee,skill\nx,y,S\n")
    assert vouches(read_network([repo.path])) == {"x>y:S": 1}
    assert "only with --git-skills" in report(read_network([repo.path]))
    for path in (repo.path / ".git", clone(repo, "--bare")):
        assert work(read_network([path])) == {"ada:src": 1}


def test_linked_work_trees_shared_objects_and_sha_256_are_read(repo, tmp_path):
    repo.commit(ADA, "src/a.c")
    git(repo.path, "worktree", "add", "-q", tmp_path / "linked")
    git(tmp_path, "clone", "-q", "--shared", repo.path, "shared")
    modern = Repo(tmp_path / "modern", "--object-format=sha256")
    modern.commit(ADA, "src/a.c")
    for name in ("linked", "shared", "modern"):
        assert work(read_network([tmp_path / name], FOLDERS)) == {"ada:src": 1}


def test_several_repositories_share_people_and_languages_but_not_folders(repo, tmp_path):
    other = Repo(tmp_path / "web.git", "--bare")
    repo.commit(ADA, "src/a.py")
    other.commit("Ada Park <ada@home.example>", "src/b.py")
    paths = [repo.path, other.path, repo.path / ".git"]
    assert set(work(read_network(paths, FOLDERS))) == {
        f"ada:{it}" for it in ("project", "project/src", "web", "web/src")
    }
    assert "project/src" in repo.read(site_prefix=True).skills
    by_language = read_network([*paths, clone(repo)], ReadOptions(git_skills="languages"))
    assert work(by_language) == {"ada:Python": 2}


def test_a_shallow_clone_warns_and_credits_nobody_with_the_whole_tree(repo):
    for author, path in ((ADA, "old/a.c"), (BEN, "src/a.c"), (CHO, "src/a.c")):
        repo.commit(author, path)
    network = read_network([clone(repo, "--depth=2")], FOLDERS)
    assert work(network) == {"cho:src": 1}
    assert "shallow clone" in network.warnings[0]


def test_an_empty_repository_is_an_error_alone_and_a_warning_among_others(repo, tmp_path):
    with pytest.raises(InputError, match="empty, with no commits"):
        repo.read()
    other = Repo(tmp_path / "other")
    other.commit(ADA, "a.c")
    assert "empty" in report(read_network([repo.path, other.path], FOLDERS))


def test_a_head_without_a_branch_falls_back_and_says_so(repo):
    repo.commit(ADA, "src/a.c", branch="trunk")
    assert work(repo.read()) == {"ada:src": 1}
    assert 'the branch "trunk" is read' in report(repo.read())


def test_what_is_no_repository_gets_a_cure(repo, tmp_path):
    (repo.path / "src").mkdir()
    with pytest.raises(InputError, match=f"not a git repository; give the top.*{repo.path}"):
        read_network([repo.path / "src"], FOLDERS)
    with pytest.raises(InputError, match="no such file or folder"):
        read_network([tmp_path / "missing"], FOLDERS)
    (repo.path / "src" / ".git").write_text("not a link")
    with pytest.raises(InputError, match="git cannot read this history"):
        read_network([repo.path / "src"], FOLDERS)


def test_a_missing_git_is_named(repo, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="needs the git program"):
        repo.read()


def test_a_damaged_repository_is_an_error_and_not_a_shorter_history(repo):
    first = repo.commit(ADA, "src/a.c")
    repo.commit(BEN, "src/a.c")
    (repo.path / ".git" / "objects" / first[:2] / first[2:]).unlink()
    with pytest.raises(InputError, match="git fsck"):
        repo.read()


def test_nothing_that_a_repository_or_the_environment_configures_is_obeyed(repo, monkeypatch):
    repo.commit(ADA, {".gitattributes": "* diff=x filter=x", "src/a.c": "1"}, f"Acked-by: {BEN}")
    unsigned = git(repo.path, "cat-file", "commit", repo.commit(ADA, "src/a.c"))
    signature = "\ngpgsig -----BEGIN PGP SIGNATURE-----\n x\n -----END PGP SIGNATURE-----\n\n"
    signed = unsigned.replace("\n\n", signature, 1).encode()
    head = git(repo.path, "hash-object", "-w", "-t", "commit", "--stdin", given=signed)
    git(repo.path, "update-ref", "HEAD", head)
    expected = work(repo.read())
    ran, program = repo.path / "ran", repo.path / "program"
    program.write_text(f"#!/bin/sh\ntouch '{ran}'\n")
    program.chmod(0o755)
    keys = "gpg.program core.fsmonitor core.pager diff.external diff.x.textconv filter.x.smudge"
    settings = dict.fromkeys(keys.split(), program) | {"log.showSignature": "true"}
    for key, value in (settings | {"i18n.logOutputEncoding": "UTF-16"}).items():
        git(repo.path, "config", key, value)
    monkeypatch.setenv("GIT_DIR", "/nowhere")
    assert work(repo.read()) == expected
    assert not ran.exists()
    git(repo.path, "log", "-1", "--format=", "-s", "--encoding=UTF-8", "--pretty=%G?")
    assert ran.exists(), "Plain git does run it, or this test would show nothing."


def test_a_partial_clone_is_read_without_fetching(repo):
    repo.commit(ADA, {"old/a.c": "1\n" * 50, "MAINTAINERS": "ALL\nF: */\n"})
    repo.commit(BEN, {"new/a.c": "1\n" * 51}, delete=["old/a.c"])
    copy = clone(repo, "--bare", "--filter=blob:none")
    before = sorted(copy.rglob("*"))
    assert work(read_network([copy])) == {"ada:(top folder)": 1, "ada:new": 1, "ben:new": 1}
    with pytest.raises(InputError, match=r'partial clone lacks "MAINTAINERS"'):
        read_network([copy], ReadOptions(git_skills="owners"))
    assert sorted(copy.rglob("*")) == before


def test_a_partial_clone_uses_the_owners_that_it_has(repo):
    repo.commit(ADA, {"MAINTAINERS": "ALL\nF: */\n", "board/MAINTAINERS": "BOARD\nF: board/\n"})
    copy = clone(repo, "--bare", "--filter=blob:limit=15")
    network = read_network([copy], ReadOptions(git_skills="owners"))
    assert work(network) == {"ada:ALL": 1}
    assert 'lacks "board/MAINTAINERS"' in report(network)


def test_a_repository_that_is_newer_than_git_asks_for_a_newer_git(repo):
    repo.commit(ADA, "src/a.c")
    settings = "[core]\nrepositoryformatversion = 1\n[extensions]\nfromthefuture = true\n"
    (repo.path / ".git" / "config").write_text(settings)
    with pytest.raises(InputError, match="install a newer one"):
        repo.read()
