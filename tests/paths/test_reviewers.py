"""Whom `reviewers` names, and why, with no server. The pull requests are invented."""

import random

import pytest

from vouchrank import InputError, Reviewers
from vouchrank.paths.work import in_words, joined

from repositories import ADA, BEN, CHO, Repo, export, pull


@pytest.fixture
def reviewers(tmp_path):
    def read(*changes):
        """Each is an author, files, a day and reviewers."""
        pulls = [
            pull(number, author, files, *others, day=day)
            for number, (author, files, day, *others) in enumerate(changes, 1)
        ]
        return Reviewers(export(tmp_path / "pulls.json", pulls))

    return read


def names(rows):
    return rows["member"].tolist()


def literal_scores(changes, files):
    """The method as docs/git.md states it, change by change."""
    newest = changes[-1][2]

    def part(change, member):
        return 0.5 if member == change[0] else float(member in change[3:])

    def share(member, inside):
        some = [it for it in changes if any(map(inside, it[1]))]
        weights = [
            (sum(map(inside, it[1])) / len(it[1])) ** 0.5
            / (1 + (newest - it[2]) / 60)
            / (1 + (len(some) - 1 - at) / 20)
            for at, it in enumerate(some)
        ]
        own = sum(weight * part(it, member) for weight, it in zip(weights, some, strict=True))
        return own / (sum(weights) + 0.3)

    def score(member, file):
        steps = file.split("/")
        folders = ["/".join(steps[:end]) + "/" for end in range(1, len(steps))]
        shares = [share(member, lambda path, it=it: path.startswith(it)) for it in ["", *folders]]
        above = sum(shares[1:]) / len(folders)
        own = share(member, file.__eq__) if any(file in it[1] for it in changes) else shares[-1]
        return (own + shares[-1] + above + shares[0]) / 4

    found = {}
    for member in {it for change in changes for it in (change[0], *change[3:])}:
        days = [it[2] for it in changes if part(it, member)]
        mean = sum(score(member, file) for file in files) / len(files)
        found[member] = mean * len(days) / (len(days) + 1) / (1 + (newest - days[-1]) / 60)
    return found


def test_scores_are_those_of_the_literal_method(reviewers):
    draw = random.Random(0)
    paths = [f"{a}/{b}{c}.c" for a in ("src", "srcs") for b in ("", "x/", "x/y/") for c in "ab"]
    changes = []
    for day in range(0, 300, 5):
        author, *others = draw.sample(["ada", "ben", "cho", "dev", "eve"], draw.randint(1, 3))
        changes.append((author, draw.sample(paths, draw.randint(1, 4)), day, *others))
    files = ["src/x/y/a.c", "src/x/new.c", "srcs/b.c"]
    rows = reviewers(*changes).suggest(files)
    assert dict(zip(names(rows), rows["score"], strict=True)) == pytest.approx(
        literal_scores(changes, files)
    )
    assert rows["score"].is_monotonic_decreasing


def test_each_name_has_a_reason_from_the_nearest_work(reviewers):
    asked = reviewers(
        *[("ada", "src/net/a.c", day, "ben") for day in (0, 70)],
        ("cho", "src/net/b.c", 71),
        ("dev", "docs/a.md", 72),
    )
    rows = asked.suggest("src/net/a.c")
    assert [*rows.columns] == ["member", "name", "score", "last_active", "why"]
    assert rows[["member", "last_active", "why"]].to_numpy().tolist() == [
        ["ben", "2021-03-12", "reviewed 2 changes to this file, the last in March 2021"],
        ["ada", "2021-03-12", "wrote 2 changes to this file, the last in March 2021"],
        ["cho", "2021-03-13", "wrote 1 change in src/net/, in March 2021"],
        ["dev", "2021-03-14", "wrote 1 change in the repository, in March 2021"],
    ]
    assert names(asked.suggest("docs/new/page.md", top=1)) == names(asked.suggest("docs", top=1))
    assert names(asked.suggest("docs", top=1)) == ["dev"]


def test_whoever_is_gone_for_a_year_comes_last(reviewers):
    old = [("ada", "src/a.c", day, "ben") for day in range(30)]
    rows = reviewers(*old, ("cho", "docs/a.md", 400)).suggest("src/a.c")
    assert names(rows) == ["cho", "ben", "ada"]
    assert rows["score"].is_monotonic_decreasing


def test_the_author_is_left_out_and_their_usual_reviewer_gains(reviewers, caplog):
    asked = reviewers(*[("ada", "src/a.c", 1, "ben"), ("dev", "src/a.c", 1, "cho")] * 3)
    assert names(asked.suggest("src/a.c", "ADA", 1)) == ["ben"]
    assert names(asked.suggest("src/a.c", "@dev")) == ["cho", "ben", "ada"]
    assert len(asked.suggest("src/a.c", "newbie")) == 4
    assert '"newbie" is not known' in caplog.text


def test_releases_count_only_for_a_release(reviewers):
    bumps = [("ben", ["app/CHANGELOG.md", "app/package.json"], day) for day in range(3, 9)]
    code = [("ada", "app/a.js", day) for day in range(3)]
    asked = reviewers(*code, ("ben", "docs/a.md", 2), *bumps)
    assert names(asked.suggest(["app/b.js", "app/CHANGELOG.md"]))[0] == "ada"
    assert names(asked.suggest("app/CHANGELOG.md"))[0] == "ben"


@pytest.mark.parametrize(
    ("files", "top", "message"),
    [([], 5, "at least one file"), ("a.c", 0, "--top is 0"), ("/no/such/a.c", 5, "No repository")],
)
def test_a_bad_question_is_refused(reviewers, files, top, message):
    with pytest.raises(InputError, match=message):
        reviewers(("ada", "a.c", 0)).suggest(files, top=top)


def test_logs_join_by_change_and_the_later_knows_the_paths(tmp_path):
    repo = Repo(tmp_path / "project")
    repo.commit(ADA, "old/a.c")
    repo.commit(ADA, "lib/b.c")
    earlier = repo.read().work["log"][0]
    repo.commit(ADA, "src/c.c", move={"lib/b.c": "src/b.c"})
    later = repo.read(git_since="2021-01-02").work["log"][0]
    assert [path for path, _ in in_words(joined(earlier, later))] == [
        "old/a.c",
        "src/b.c",
        "src/c.c",
    ]
    assert joined(joined(earlier, later), later) == joined(earlier, later)


def test_the_command_reads_a_repository_and_a_staff_list_itself(command, tmp_path):
    repo = Repo(tmp_path / "project")
    repo.commit(BEN, "src/a.c")
    for _ in range(2):
        repo.commit(BEN, "src/a.c", branch="topic", start="main")
    repo.commit(ADA, merge="topic")
    repo.commit(CHO, "src/a.c")
    rows = command.rows("reviewers", "-", "--from", repo.path, "--author", CHO, stdin="src/a.c\n")
    assert [(row["name"], row["why"].partition(" to")[0]) for row in rows] == [
        ("Ben Ruiz", "wrote 2 changes"),
        ("Ada Park", "merged 1 change"),
    ]
    (staff := tmp_path / "staff.csv").write_text(
        "member,name,email,status\n1,Ben R.,ben@example.org,Terminated\n2,Cho,cho@example.org,\n"
    )
    both = ("--from", repo.path, "--from", staff, "--columns", "left=status")
    assert [row["member"] for row in command.rows("reviewers", "src/a.c", *both)] == [
        "2",
        "ada-park",
    ]
    assert "no commits" in command("reviewers", "a.c", "--from", staff, code=2).err
