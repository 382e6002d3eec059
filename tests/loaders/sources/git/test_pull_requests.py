"""Pull requests in each site's form, alone and beside their repository. All are invented."""

import gzip
import json

import pytest

from vouchrank import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network

from repositories import ADA, BEN, CHO, START, Repo, export, pull, report, vouches, work

FOLDERS = ReadOptions(git_skills="folders")
WHEN, SHA = "2021-01-01T12:00:00Z", "ab" * 20
API = "https://api.example.org/repos/acme/project/pulls/1"


def review(login, state, day=1):
    return {"author": {"login": login}, "state": state, "submittedAt": f"2021-01-0{day}T00:00:00Z"}


def vote(user, value, label="Code-Review"):
    return {"type": label, "value": value, "grantedOn": START, "by": {"username": user}}


REST = {
    "url": API,
    "number": 1,
    "state": "closed",
    "user": {"login": "ada", "type": "User"},
    "merged_at": WHEN,
    "files": [{"filename": "src/a.c", "status": "modified"}],
}
APPROVAL = {"user": {"login": "ben"}, "state": "APPROVED", "submitted_at": WHEN}
GRAPHQL = pull(1, "ada", "src/a.c", "ben")
GRAPHQL |= {name: {"nodes": GRAPHQL[name]} for name in ("files", "reviews")}
GITLAB = {
    "iid": "1",
    "state": "merged",
    "mergedAt": WHEN,
    "author": {"username": "ada"},
    "approvedBy": {"nodes": [{"username": "ben"}, {"username": "checker", "bot": True}]},
    "diffStats": [{"path": "src/a.c"}],
}
GERRIT = {
    "project": "acme/project",
    "number": 1,
    "owner": {"name": "Ada Park", "email": "ada@example.org", "username": "ada"},
    "status": "MERGED",
    "lastUpdated": START + 10**6,
    "currentPatchSet": {
        "revision": SHA,
        "files": [{"file": "/COMMIT_MSG", "type": "ADDED"}, {"file": "src/a.c"}],
        "approvals": [
            *(vote("ben", "2"), vote("ada", "1"), vote("cho", "-1")),
            *(vote("dev", "1", "Verified"), vote("eve", "1", "SUBM")),
        ],
    },
}
GERRIT_REST = {
    "_number": 1,
    "change_id": "I1",
    "owner": {"username": "ada"},
    "status": "MERGED",
    "submitted": "2021-01-01 12:00:00.000000000",
    "labels": {"Code-Review": {"all": [{"username": "ben", "value": 2}, {"username": "cho"}]}},
    "current_revision": SHA,
    "revisions": {SHA: {"files": {"src/a.c": {"lines_inserted": 1}}}},
}
FORMS = {
    "gh": [[pull(1, "ada", "src/a.c", "ben"), pull(2, "cho", "a.c", state="OPEN", mergedAt=None)]],
    "pages that overlap": [[pull(1, "ada", "src/a.c")], [pull(1, "ada", "src/a.c", "ben")], []],
    "REST": [[REST], [APPROVAL | {"pull_request_url": API}]],
    "backup": [{"type": "pull", "pull": REST, "events": [APPROVAL | {"event": "reviewed"}]}],
    "GraphQL": [{"data": {"repository": {"pullRequests": {"nodes": [GRAPHQL]}}}}],
    "GitLab": [{"data": {"project": {"mergeRequests": {"nodes": [GITLAB]}}}}],
    "Gerrit": [GERRIT, GERRIT | {"number": 2, "status": "ABANDONED"}, {"type": "stats"}],
    "Gerrit REST": [[GERRIT_REST]],
}


@pytest.fixture
def read(tmp_path):
    def read(*documents, beside=(), options=FOLDERS):
        return read_network([*beside, export(tmp_path / "pulls.json", *documents)], options)

    return read


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows(read, form):
    network = read(*FORMS[form], options=ReadOptions())
    assert vouches(network) == {"ben>ada:src": 1}
    assert work(network) == {"ada:src": 1, "ben:src": 1}
    assert network.members["member"].tolist() == ["ada", "ben"]
    assert set(network.endorsements["date"].astype(str)) == {"2021-01-01 12:00:00+00:00"}


def test_only_a_last_verdict_that_approves_counts_and_only_once(read):
    reviews = [
        *(
            review("ben", "APPROVED", 1),
            review("ben", "APPROVED", 2),
            review("ben", "COMMENTED", 3),
        ),
        *(review("cho", "CHANGES_REQUESTED", 2), review("cho", "APPROVED", 1)),
        *(review("dev", "DISMISSED"), review("eve", "COMMENTED"), review("Ada", "APPROVED")),
        *(review("fay", "DISMISSED", 1), review("fay", "APPROVED", 2)),
    ]
    network = read([pull(1, "ada", "src/a.c", reviews=reviews)])
    assert vouches(network) == {"ben>ada:src": 1, "fay>ada:src": 1}


def test_deleted_accounts_and_bots_are_nobody(read):
    gone = [{"author": None, "state": "APPROVED"}, review("ghost", "APPROVED")]
    network = read(
        [
            pull(1, "ada", "src/a.c", reviews=gone),
            pull(2, "ada", "src/a.c", "copilot-pull-request-reviewer", "helper", "claude"),
            pull(3, "", "lib/a.c", "ben") | {"author": {"login": "app/", "is_bot": True}},
            pull(4, "", "web/a.c", "cho") | {"author": {"login": "app/helper", "is_bot": True}},
        ]
    )
    assert vouches(network) == {}
    assert work(network) == {"ada:src": 2, "ben:lib": 1}


def test_a_list_of_files_that_is_cut_is_told_or_taken_from_the_commit(read, repo):
    files = [*(f"src/{n}.c" for n in range(100)), "web/a.js"]
    sha = repo.commit(ADA, files)
    pulls = [pull(1, "apark", files[:100], "ben", mergeCommit={"oid": sha})]
    assert "cut short in 1 pull request" in report(read(pulls))
    network = read(pulls, beside=[repo.path])
    assert vouches(network) == {"ben>ada:src": 1, "ben>ada:web": 1}
    assert "cut short" not in report(network)


def test_beside_its_repository_a_change_counts_once_and_logins_are_aliases(read, repo):
    repo.commit(ADA, "src/a.c", f"Reviewed-by: {BEN}", subject="Squashed (#1)")
    squashed = repo.commit(BEN, "lib/a.c")
    for _ in range(2):
        repo.commit(CHO, "web/a.js", branch="topic", start="main")
    repo.commit(ADA, "web/a.js", merge="topic", subject="Merge pull request #3 from clind/topic")
    for folder in ("db", "api"):
        rebased = repo.commit(ADA, f"{folder}/a.c", time=START + 9 * 86_400)
    network = read(
        [
            pull(1, "apark", "src/a.c", "bruiz"),
            pull(2, "bruiz", [], "apark", mergeCommit={"oid": squashed}),
            pull(3, "clind", "web/a.js", "bruiz"),
            pull(4, "apark", [], "clind", mergeCommit={"oid": rebased}),
            pull(20, "clind", "src/b.c", "dshah"),
        ],
        beside=[repo.path],
    )
    assert vouches(network) == {
        **{"ben>ada:src": 1, "ada>ben:lib": 1, "ben>cho:web": 1, "ada>cho:web": 2},
        **{"cho>ada:db": 1, "cho>ada:api": 1, "dshah>cho:src": 1},
    }
    assert [work(network)[it] for it in ("ada:src", "ben:src", "cho:web", "ben:web")] == [
        1,
        1,
        2,
        1,
    ]
    aliases = dict(zip(*(network.member_aliases[it] for it in ("alias", "member")), strict=True))
    assert (aliases["apark"], aliases["ben@example.org"]) == ("ada-park", "ben-ruiz")


def test_to_send_in_someone_elses_patch_is_not_to_be_them(read, repo):
    for number, author in enumerate((ADA, ADA, BEN), 1):
        repo.commit(author, "src/a.c", subject=f"Change (#{number})")
    network = read([pull(n, "apark", [], "cho") for n in (1, 2, 3)], beside=[repo.path])
    assert vouches(network) == {"cho>ada:src": 2, "cho>ben:src": 1}


def test_each_export_goes_to_the_repository_of_its_commits(read, tmp_path):
    api, web = Repo(tmp_path / "api"), Repo(tmp_path / "web")
    api.commit(ADA, "src/a.c")
    sha = web.commit(BEN, "src/a.js")
    pulls = [
        pull(
            1, "bruiz", [], "cho", mergeCommit={"oid": sha}, url="https://x.example/a/site/pull/1"
        ),
        pull(1, "eve", "src/a.go", "dev", url="https://x.example/a/tools/pull/1"),
    ]
    found = vouches(read(pulls, beside=[api.path, web.path]))
    assert set(found) == {"cho>ben:web", "cho>ben:web/src", "dev>eve:tools", "dev>eve:tools/src"}


def test_a_folder_of_exports_may_stand_beside_a_repository(repo, tmp_path):
    repo.commit(ADA, "src/a.c", subject="Change (#1)")
    (folder := tmp_path / "pulls").mkdir()
    (folder / "1.json.gz").write_bytes(gzip.compress(json.dumps(FORMS["gh"][0]).encode()))
    export(folder / "2.json", {"type": "issue", "issue": {"number": 2, "user": {"login": "x"}}})
    assert vouches(read_network([repo.path, folder], FOLDERS)) == {"ben>ada:src": 1}


@pytest.mark.parametrize(
    ("documents", "message"),
    [
        ([[pull(7, "ada", "a.c", mergedAt="May")]], 'pull request "7" .*"May" is no time'),
        ([[pull(7, "ada", "a.c", reviews=3)]], 'pull request "7" .* is no list'),
        ([[pull(7, "ada", [], "ben")]], "list no files; give their repository"),
        ([[APPROVAL | {"pull_request_url": API}]], "holds reviews, but no pull request"),
        ([[REST], {"message": "Slow down", "documentation_url": ""}], "an error, .Slow down"),
    ],
)
def test_a_faulty_export_is_refused_with_its_cause(read, documents, message):
    with pytest.raises(InputError, match=f"pulls.json: .*{message}"):
        read(*documents)


def test_an_export_that_is_cut_off_is_refused(tmp_path):
    (file := tmp_path / "pulls.json").write_text(json.dumps(FORMS["gh"][0], indent=1)[:-40])
    with pytest.raises(InputError, match=r"line \d+: .* cut short"):
        read_network([file])


def test_a_plain_table_with_such_words_is_still_a_table(tmp_path):
    rows = [{"member": "1", "name": "Ada Park", "login": "ada", "reviews": 3}]
    assert len(read_network([export(tmp_path / "members.json", rows)]).members) == 1
