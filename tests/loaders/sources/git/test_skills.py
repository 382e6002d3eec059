"""Folders, languages and owners as skills, through renames."""

import pytest

from vouchrank import InputError

from repositories import ADA, BEN, CHO, DEV, report, work

MAINTAINERS = """\
List of maintainers
\tF: drivers/\tall files in and below drivers

Drivers
-------

NETWORK
M:\tEve Listed <eve@example.org>
F:\tdrivers/net/
X:\tdrivers/net/wifi/

WIFI
R: Eve Listed <eve@example.org>
   (mornings only)
F: drivers/net/wifi
F: include/wifi*.h
N: wlan
N: (unclosed

ALL DRIVERS
F: drivers/
"""
LONG = "".join(f"line {number}\n" for number in range(40))


def implications(network):
    return {(a, b): p for a, b, p, _ in network.implications.itertuples(index=False)}


def test_work_counts_in_each_folder_to_the_depth_and_a_child_implies_its_parent(repo):
    repo.commit(ADA, "src/parser/deep/a.c")
    repo.commit(BEN, ["README", "my docs/übung 1.md", "-x/new\nline/--output=y"])
    network = repo.read()
    assert set(work(network)) == {"ada:src", "ada:src/parser"} | {
        f"ben:{it}" for it in ("(top folder)", "my docs", "-x", "-x/new\\nline")
    }
    assert implications(network) == {("src/parser", "src"): 0.8, ("-x/new\\nline", "-x"): 0.8}
    assert implications(repo.read(git_depth=3))["src/parser/deep", "src"] == 0.64
    assert "src/parser" not in repo.read(git_depth=1).skills


def test_languages_go_by_file_name(repo):
    repo.commit(ADA, ["a/b.py", "c.h", "ui/x.tsx", "q.sql", "data.unknown"])
    repo.commit(BEN, ["CMakeLists.txt", "docker/Dockerfile", "notes.md", "run.pl"])
    assert set(work(repo.read("languages"))) == {
        *(f"ada:{it}" for it in ("Python", "C", "TypeScript", "SQL")),
        *(f"ben:{it}" for it in ("CMake", "Docker", "Markdown", "Perl")),
    }


def test_work_follows_files_and_folders_through_their_moves(repo):
    repo.commit(ADA, {"old/a.c": LONG, "old/gone.c": "x"})
    repo.commit(BEN, "old/gone.c")
    repo.commit(DEV, delete=["old/gone.c"])
    repo.commit(CHO, move={"old": "middle"})
    repo.commit(DEV, {"new/b.c": LONG + "more\n"}, delete=["middle/a.c"])
    repo.commit(CHO, move={"new": "newest"})
    found = work(repo.read())
    assert (found["ada:newest"], "cho:newest" in found) == (1, False)
    assert {key.partition(":")[2] for key in found} == {"newest"}


def test_a_deleted_file_goes_with_its_folder(repo):
    repo.commit(ADA, "old/a.c")
    repo.commit(BEN, "old/gone.c")
    repo.commit(BEN, delete=["old/gone.c"])
    repo.commit(CHO, move={"old": "new"})
    assert work(repo.read()) == {"ada:new": 1, "ben:new": 2}


def test_one_file_saved_from_a_deleted_folder_takes_no_others_along(repo):
    repo.commit(ADA, "old/a.c")
    repo.commit(BEN, ["old/b.c", "old/c.c"])
    repo.commit(CHO, move={"old/a.c": "lib/a.c"}, delete=["old"])
    assert work(repo.read()) == {"ada:lib": 1}


def test_a_new_file_at_an_old_path_is_another_file(repo):
    repo.commit(ADA, "one/a.c")
    repo.commit(CHO, move={"one/a.c": "two/a.c"})
    repo.commit(BEN, "one/a.c")
    assert work(repo.read()) == {"ada:two": 1, "ben:one": 1}


def test_a_branch_that_had_not_seen_a_move_counts_under_the_new_name(repo):
    repo.commit(ADA, "old/a.c")
    repo.commit(DEV, branch="topic", start="main")
    repo.commit(CHO, move={"old": "new"})
    repo.commit(BEN, "old/a.c", branch="topic")
    repo.commit(CHO, merge="topic")
    assert work(repo.read()) == {"ada:new": 1, "ben:new": 1}


def test_a_move_that_was_not_merged_by_the_last_day_moves_nothing(repo):
    repo.commit(ADA, "old/a.c")
    repo.commit(CHO, move={"old": "new"}, branch="topic", start="main")
    repo.commit(BEN, merge="topic")
    assert work(repo.read(git_until="2021-01-02")) == {"ada:old": 1}


def test_sections_of_maintainers_are_skills_and_their_people_are_not_read(repo):
    repo.commit(ADA, {"MAINTAINERS": MAINTAINERS, "board/x/MAINTAINERS": "BOARD X\nF: board/x/\n"})
    repo.commit(BEN, ["drivers/net/eth.c", "drivers/usb.c"])
    repo.commit(CHO, "drivers/net/wifi/a.c")
    repo.commit(DEV, "include/wifi_ids.h")
    repo.commit(DEV, "tools/wlan/a.c")
    repo.commit(DEV, "include/wifi/deeper.h")
    network = repo.read("owners")
    assert work(network) == {
        "ada:BOARD X": 1, "ben:NETWORK": 1, "ben:ALL DRIVERS": 1, "cho:WIFI": 1,
        "cho:ALL DRIVERS": 1, "dev:WIFI": 2,
    }  # fmt: skip
    assert implications(network) == {("NETWORK", "ALL DRIVERS"): 0.8}
    assert "eve" not in str([network.members, network.path_rules]).lower()
    assert '"(unclosed"' in report(network)


def test_owners_are_those_of_the_last_day(repo):
    repo.commit(ADA, {"MAINTAINERS": "THEN\nF: src/\n", "src/a.c": "1"})
    repo.commit(BEN, {"MAINTAINERS": "NOW\nF: lib/\n"}, move={"src": "lib"})
    assert work(repo.read("owners", git_until="2021-01-01")) == {"ada:THEN": 1}
    assert work(repo.read("owners")) == {"ada:NOW": 1}


def test_in_codeowners_the_last_match_wins_and_a_star_does_not_descend(repo):
    rules = "# Owners\n* @all\n/src/old/ @lost\n/src/ @eve\n/docs/* @eve\nmy\\ notes/ @eve\n"
    repo.commit(ADA, {".github/CODEOWNERS": rules, "CODEOWNERS": "*.c @nobody"})
    repo.commit(BEN, ["src/old/a.c", "docs/a.md"])
    repo.commit(CHO, "docs/deep/a.md")
    repo.commit(DEV, "a/my notes/b")
    network = repo.read("owners")
    assert set(work(network)) == {"ada:*", "ben:/src/", "ben:/docs/*", "cho:*", "dev:my notes/"}
    assert implications(network)["/src/", "*"] == 0.8


def test_each_section_of_gitlab_has_its_own_last_match(repo):
    rules = "[Code] @eve\n/src/\n!/src/gen/\n^[Text][2]\n*.md\n"
    repo.commit(ADA, {"CODEOWNERS": rules, "src/a.md": "1"})
    repo.commit(BEN, "src/gen/b.md")
    assert set(work(repo.read("owners"))) == {"ada:/src/", "ada:*.md", "ben:*.md"}


def test_owners_need_a_file_with_paths(repo):
    repo.commit(ADA, {"MAINTAINERS": "Eve Listed <eve@example.org>\n"})
    with pytest.raises(
        InputError, match=r"no MAINTAINERS file with F: lines.*--git-skills folders"
    ):
        repo.read("owners")


def test_an_automatic_depth_goes_where_the_work_is(repo):
    for part in ("parser", "net") * 6:
        repo.commit(ADA, f"src/main/name/{part}/a.c")
    repo.commit(ADA, ["docs/img/a.png", "src/main/name/rare/a.c"])
    assert repo.read(git_depth="auto").skills == [
        *("docs", "src", "src/main/name", "src/main/name/net", "src/main/name/parser")
    ]


@pytest.mark.parametrize(("folder", "found"), [(".gitlab", True), (".github", False)])
def test_only_gitlab_finds_a_path_with_a_slash_inside_at_any_depth(repo, folder, found):
    repo.commit(ADA, {f"{folder}/CODEOWNERS": "* @all\napi/docs/ @writers\n"})
    repo.commit(BEN, "services/api/docs/a.md")
    assert ("ben:api/docs/" in work(repo.read("owners"))) == found
