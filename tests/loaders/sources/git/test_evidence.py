"""Who vouches for whom in a history, and the scores that follow."""

from datetime import date

import pandas as pd
import pytest

import vouchrank
from vouchrank import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network

import reference
from networks import column
from repositories import ADA, BEN, CHO, DEV, START, counts, git, report, vouches, work

FOLDERS = ReadOptions(git_skills="folders")


@pytest.mark.parametrize(
    ("word", "is_work"),
    [
        ("Reviewed-by", True),
        ("acked-By", True),
        ("Reviewed-and-tested-by", True),
        ("Tested-by", False),
    ],
)
def test_a_line_endorses_the_author_and_a_review_is_work_too(repo, word, is_work):
    repo.commit(ADA, "src/a.c", f"{word}: {BEN}  # with a remark", f"Signed-off-by: {CHO}")
    network = repo.read()
    assert vouches(network) == {"ben>ada:src": 1}
    assert work(network) == {"ada:src": 1} | ({"ben:src": 1} if is_work else {})


def test_co_authors_endorse_each_other_and_share_the_review(repo):
    repo.commit(ADA, "src/a.c", f"Co-authored-by: {BEN}", f"Reviewed-by: {CHO}")
    assert set(vouches(repo.read())) == {"ben>ada:src", "ada>ben:src", "cho>ada:src", "cho>ben:src"}


def test_one_commit_counts_once_for_a_person_and_never_for_reviewing_oneself(repo):
    lines = f"Reviewed-by: {BEN}", f"Acked-by: {BEN}", f"Reviewed-by: {ADA}", f"  Acked-by: {CHO}"
    repo.commit(ADA, ["src/a.c", "src/b.c"], *lines, committer=BEN)
    repo.commit(ADA, "src/a.c", committer=DEV)
    network = repo.read()
    assert vouches(network) == {"ben>ada:src": 1, "dev>ada:src": 1}
    assert work(network) == {"ada:src": 2, "ben:src": 1}


def test_a_commit_may_have_no_message_or_no_files(repo):
    repo.commit(ADA, "src/a.c", subject="")
    repo.commit(BEN, subject="")
    tree = git(repo.path, "rev-parse", "HEAD^{tree}")
    bare = f"tree {tree}\nparent {git(repo.path, 'rev-parse', 'HEAD')}\nauthor x\ncommitter x\n"
    writing = ("hash-object", "-w", "-t", "commit", "--literally", "--stdin")
    git(repo.path, "update-ref", "HEAD", git(repo.path, *writing, given=bare.encode()))
    repo.commit(CHO, "src/a.c")
    assert work(repo.read()) == {"ada:src": 1, "cho:src": 1}


def test_commits_of_one_second_all_count(repo):
    for _ in range(3):
        repo.commit(ADA, "src/a.c", f"Reviewed-by: {BEN}", time=START)
    assert vouches(repo.read()) == {"ben>ada:src": 3}


def test_a_commit_is_endorsed_by_the_first_merge_that_took_it_in(repo):
    repo.commit(DEV, "base/a.c")
    repo.commit(BEN, "net/a.c", branch="net", start="main")
    repo.commit(ADA, "wifi/a.c", branch="wifi", start="net")
    repo.commit(DEV, "base/b.c")
    repo.commit(ADA, branch="wifi", merge="main", subject="Catch up")
    repo.commit(BEN, (), f"Acked-by: {DEV}", branch="net", merge="wifi")
    repo.commit(CHO, ["net/a.c", "wifi/a.c"], merge="net")
    assert set(vouches(repo.read())) == {"ben>ada:wifi", "dev>ada:wifi", "cho>ben:net"}
    assert "cho>ben:net" not in vouches(repo.read(git_until="2021-01-06"))


def test_to_pull_is_to_endorse_nobody(repo):
    repo.commit(ADA, "src/a.c")
    repo.commit(BEN, "src/b.c", branch="upstream", start="main")
    repo.commit(ADA, merge="upstream", subject="Merge branch 'main' of example.org:project")
    assert vouches(repo.read()) == {}


def test_sweeps_and_bots_are_left_out_and_counted(repo):
    repo.commit(ADA, "src/a.c", "Reviewed-by: kernel test robot <robot@example.org>")
    repo.commit("Ivy Talbot <ivy@example.org>", "src/a.c", committer="GitHub <noreply@github.com>")
    repo.commit("dependabot[bot] <bot@example.org>", "src/a.c", f"Reviewed-by: {DEV}")
    for author in (DEV, BEN):  # To add so many is a feature, and to edit them a sweep.
        repo.commit(author, [f"src/{n}.c" for n in range(51)])
    repo.commit(BEN, [f"part{n}/a.c" for n in range(11)])
    repo.commit(BEN, "src/a.c", subject="treewide: use the new header")
    reformat = repo.commit(BEN, "src/a.c")
    repo.commit(CHO, {".git-blame-ignore-revs": f"# Layout\n{reformat}\n"})
    network = repo.read()
    assert work(network) == {"ada:src": 1, "ivy:src": 1, "dev:src": 1, "cho:(top folder)": 1}
    assert vouches(network) == {}
    assert "Commits left out: by bots: 1; tree-wide sweeps: 4." in report(network)
    assert "Left out 3 bots" in report(network)


def test_vendored_and_generated_files_are_left_out_as_gitattributes_says(repo):
    marks = "api/*.gen.c linguist-generated\nvendor/ours/** -linguist-vendored\n"
    repo.commit(ADA, {".gitattributes": marks, "lib/.gitattributes": "* linguist-vendored=true"})
    repo.commit(BEN, ["api/x.gen.c", "web/yarn.lock", "web/node_modules/a/b.js", "lib/zip/a.c"])
    repo.commit(CHO, ["vendor/ours/a.c", *(f"vendor/theirs/{n}.c" for n in range(60))])
    network = repo.read()
    assert set(work(network)) == {"ada:(top folder)", "cho:vendor", "cho:vendor/ours"}
    assert "Left out 65 vendored or generated files" in report(network)


def test_check_counts_each_kind_and_warns_only_while_there_is_little(repo, command):
    repo.commit(ADA, "src/a.c", f"Acked-by: {BEN}", f"Tested-by: {CHO}", committer=DEV)
    repo.commit(ADA, "src/a.c")
    result = command("check", repo.path, "--git-skills", "folders")
    assert (
        "0 Reviewed-by lines, 1 Acked-by line, 1 Tested-by line, 0 Co-authored-by lines, "
        "1 other committer, 0 merged commits, and 1 commit with none of these."
    ) in result.out
    assert "only 1 of 2 commits" in result.err
    for _ in range(29):
        repo.commit(ADA, "src/a.c", committer=BEN)
    assert repo.read().warnings == ()


def test_both_days_are_included_and_a_wrong_clock_does_not_end_the_history(repo):
    for author, time in ((ADA, None), (BEN, None), (DEV, 10**9), (CHO, None), (DEV, None)):
        repo.commit(author, "src/a.c", time=time)
    network = repo.read(git_since="2021-01-02", git_until=date(2021, 1, 4))
    assert work(network) == {"ben:src": 1, "cho:src": 1}
    assert "no commits on these days" in report(repo.read(git_until="1999-01-01"))


@pytest.mark.parametrize(
    "bad",
    [
        {"git_since": "last week"},
        {"git_until": "2021-02-30"},
        {"git_since": "2022-01-01", "git_until": "2021-01-01"},
        {"git_depth": 0},
        {"git_skills": "files"},
    ],
)
def test_a_bad_option_is_refused_by_name(bad):
    with pytest.raises(InputError, match=next(iter(bad)).replace("_", "-")):
        ReadOptions(**bad)


def test_impossible_dates_count_as_undated(repo):
    for time in (0, 2**62, 4_000_000_000, START):
        repo.commit(ADA, "src/a.c", time=time)
    network = repo.read()
    assert work(network) == {"ada:src": 4}
    assert network.endorsements["date"].tolist() == [pd.Timestamp("2021-01-01 12:00Z")]
    assert "Kept 3 commits with an impossible date" in report(network)
    assert work(repo.read(git_since="2020-01-01")) == {"ada:src": 1}


def test_new_commits_add_only_their_own_rows(repo):
    def occasions(network):
        rows = pd.concat([network.endorsements, network.repeats.drop(columns="times")])
        return set(rows.itertuples(index=False, name=None))

    repo.commit(ADA, "src/a.c", f"Reviewed-by: {BEN}", time=START)
    before = occasions(repo.read())
    for _ in range(2):
        repo.commit("ADA PARK <ada@elsewhere.example>", "src/a.c", time=START)
    after = occasions(repo.read())
    assert before < after
    assert [row[:3] for row in after - before] == [("ada-park", "ada-park", "src")] * 2


def test_a_project_without_reviews_is_ranked_by_its_work(repo):
    for author in (ADA, BEN, ADA, ADA):
        repo.commit(author, "src/a.c")
    rows = vouchrank.rank(repo.path, read=FOLDERS)
    assert column(rows, skill="src") == pytest.approx(
        {"ada-park": 1 + 3 * 0.85 / 11, "ben-ruiz": 1 + 0.85 / 11}
    )
    assert rows["name"].tolist() == ["Ada Park", "Ben Ruiz"]
    assert vouchrank.rank(repo.path, read=FOLDERS, weights="normalised").empty


@pytest.mark.parametrize(
    "options", [{}, {"giving": 1, "prior": 3}, {"half_life": 2}, {"trusted": ["ben-ruiz"]}]
)
def test_scores_are_those_of_the_dense_reference(repo, options):
    repo.commit(ADA, "src/a.c", f"Reviewed-by: {BEN}")
    repo.commit(ADA, "src/a.c", f"Reviewed-by: {BEN}")
    repo.commit(BEN, "src/a.c", committer=CHO)
    repo.commit(DEV, "src/a.c")
    ada, ben, cho, dev = members = ["ada-park", "ben-ruiz", "cho-lind", "dev-shah"]
    pairs = [(u, v, age) for age in (3, 2) for u, v in ((ben, ada), (ada, ada), (ben, ben))]
    pairs += [(cho, ben, 1), (ben, ben, 1), (dev, dev, 0)]
    occasions = [(u, v, "src", age) for u, v, age in pairs]
    rows = vouchrank.rank(repo.path, read=FOLDERS, all_members=True, **options)
    assert column(rows, skill="src") == pytest.approx(
        reference.evidence("src", members, occasions, {}, **options)
    )


def test_a_table_beside_a_repository_still_loses_its_self_endorsements(repo, arcs):
    repo.commit(ADA, "src/a.c")
    network = read_network([repo.path, arcs("ada-park>ada-park:src", "x>y")], FOLDERS)
    assert counts(network) == {("ada-park", "ada-park", "src"): 1, ("x", "y", "S"): 1}


def test_lines_with_a_space_name_people_and_not_prose(repo):
    lines = (
        "Reviewed By: cho (earlier version), Dev2",
        f"Reported-and-tested-by: {BEN}",
        "Tested by: running the suite",
        "Reviewed by: nobody",
    )
    repo.commit(ADA, "src/a.c", *lines)
    assert set(vouches(repo.read())) == {"cho>ada:src", "dev2>ada:src", "ben>ada:src"}


@pytest.mark.parametrize(
    ("author", "subject", "endorsed"),
    [
        (ADA, "Merged in topic (pull request #1)", True),
        (BEN, "Merge branch 'main' into 'main'", True),
        (BEN, "Merge branch 'main' into 'topic'", False),
    ],
)
def test_the_merges_of_bitbucket_and_gitlab(repo, author, subject, endorsed):
    repo.commit(CHO, "docs/a.md")
    repo.commit(ADA, "src/a.c", branch="topic", start="main")
    repo.commit(author, "src/a.c", merge="topic", subject=subject, committer=BEN)
    assert vouches(repo.read()) == ({"ben>ada:src": 1} if endorsed else {})


def test_a_release_is_no_work_on_the_code(repo):
    repo.commit(ADA, ["app/main.js", "CHANGELOG.md"])
    repo.commit(BEN, ["app/CHANGELOG.md", "app/package.json"])
    repo.commit(CHO, ["app/package.json", "app/history.js"])
    assert work(repo.read()) == {"ada:app": 1, "cho:app": 1}


def test_gitattributes_matches_files_and_may_quote(repo):
    marks = 'gen linguist-generated\nlib/ linguist-vendored\n"my api/*.c" linguist-generated\n'
    repo.commit(ADA, {".gitattributes": marks})
    repo.commit(BEN, ["gen/a.c", "lib/a.c", "my api/a.c", "src/gen"])
    assert set(work(repo.read())) == {"ada:(top folder)", "ben:gen", "ben:lib"}
