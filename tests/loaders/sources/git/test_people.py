"""One person is one member, and two are never one."""

import numpy as np
import pytest

from vouchrank.loaders.sources.git.people import People, member_id, parsed_contact, partners

from repositories import ADA, BEN, Repo, counts, git, report, vouches, work


def names(network):
    return dict(zip(network.members["member"], network.members["name"], strict=True))


@pytest.mark.parametrize("flags", [(), ("--bare",)])
def test_mailmap_applies_to_authors_committers_and_trailers(tmp_path, flags):
    repo = Repo(tmp_path / "project", *flags)
    repo.commit("ap <OLD@example.org>", "src/a.c", "Acked-by: benny <shared@example.org>")
    repo.commit("Cho Lind <shared@example.org>", "src/a.c", committer="x <old@example.org>")
    mailmap = f"{ADA} <old@example.org>\n{BEN} benny <shared@example.org>\n"
    repo.commit(ADA, {".mailmap": mailmap})
    network = repo.read(git_until="2021-01-02")
    assert vouches(network) == {"ben>ada:src": 1, "ada>cho:src": 1}
    assert list(names(network).values()) == ["Ada Park", "Ben Ruiz", "Cho Lind"]


def test_a_mailmap_that_is_not_committed_yet_counts(repo):
    repo.commit("ap <old@example.org>", "src/a.c")
    (repo.path / ".mailmap").write_text("Ada Park <old@example.org>\n")
    assert work(repo.read()) == {"ada:src": 1}


def test_one_name_under_several_addresses_and_spellings_is_one_member(repo):
    spellings = ["Núñez, José", "Núñez, José", "José Núñez", "jose nunez (Work)"]
    for number, name in enumerate(spellings):
        repo.commit(f"{name} <jose{number}@example.org>", "src/a.c")
    network = repo.read()
    assert names(network) == {"jose-nunez": "José Núñez"}
    assert work(network) == {"jose:src": 4}


@pytest.mark.parametrize("address", ["noreply@example.org", "root@localhost", "team@example.org"])
def test_a_shared_address_joins_nobody(repo, address):
    repo.commit(f"Ada Park <{address}>", "src/a.c", f"Reviewed-by: Ben Ruiz <{address}>")
    assert vouches(repo.read()) == {"ben>ada:src": 1}


@pytest.mark.parametrize(
    "pair", [("かき", "がき"), ("Ann Lee", "Anne Lee"), ("Alex (Sales)", "Alex (Build)")]
)
def test_names_that_differ_stay_apart(pair):
    assert member_id(pair[0]) != member_id(pair[1])


@pytest.mark.parametrize(
    "typed",
    ["<ben@example.org>", "ben@example.org", '"Ben Ruiz" <ben@x', "Ben Ruiz ben@x.example\r"],
)
def test_a_carelessly_typed_line_still_finds_its_person(repo, typed):
    repo.commit(BEN, "docs/a.md")
    repo.commit(ADA, "src/a.c", f"Reviewed-by: {typed}", "Acked-by: ", "Tested-by: <>")
    network = repo.read()
    assert vouches(network) == {"ben>ada:src": 1}
    assert len(network.members) == 2


def test_a_line_may_list_several_people(repo):
    lines = f"Reviewed-by: {BEN}, Lind, Cho <cho@example.org>", "Acked-by: dev, eve"
    repo.commit(ADA, "src/a.c", *lines)
    assert set(vouches(repo.read())) == {f"{it}>ada:src" for it in ("ben", "cho", "dev", "eve")}


def test_a_placeholder_is_no_name(repo):
    for contact in ("root <root@localhost>", "root <a@example.org>", "root <b@example.org>"):
        repo.commit(contact, "src/a.c")
    network = repo.read()
    assert list(names(network)) == ["a@example.org", "b@example.org"]
    assert "by nobody with a name: 1" in report(network)


def test_old_encodings_are_read_whether_or_not_they_are_declared(repo):
    repo.commit("Zoë Marsh <z@example.org>".encode("latin-1"), b"caf\xe9/a.c")
    line = "Acked-by: Олег Рыбак <o@example.org>".encode("koi8-r")
    repo.commit(ADA, "src/a.c", line, encoding="KOI8-R")
    repo.commit(ADA, "src/a.c", b"\x81\xff", encoding="no-such-encoding")
    network = repo.read()
    assert set(names(network).values()) == {"Zoë Marsh", "Ada Park", "Олег Рыбак"}
    assert network.skills == ["café", "src"]


def members_of(*contacts):
    """The id for each ``Name <address>``, the first being the oldest. A tool has none."""
    people = People()
    found = people.identify([*map(parsed_contact, contacts)], np.ones(len(contacts), int))
    return [[*people.numbers][at] if at >= 0 else None for at in found]


@pytest.mark.parametrize(
    "contact",
    [
        "Codex <codex@example.org>",
        "aider (gpt-5) <a@example.org>",
        "Amp <amp@ampcode.com>",
        "openhands <openhands@all-hands.dev>",
        "Claude Code <me@example.org>",
        "Claude <noreply@anthropic.com>",
        "Mend Renovate <updates@example.org>",
        "opentelemetrybot <107717825+opentelemetrybot@users.noreply.github.com>",
        "GitHub Enterprise <noreply@git.example.org>",
        "Acme Bot <acme-bot@example.org>",
        "Release Bot <ada@example.org>",
        "Acme CI <acme@example.org>",
    ],
)
def test_a_tool_is_no_member(contact):
    assert members_of(contact) == [None]


@pytest.mark.parametrize(
    "contact",
    [
        "Anna Bot <anna.bot@example.org>",
        "Yun Ci <yci@example.org>",
        "Claude <claude@example.org>",
        "Devin Marsh <devin@example.org>",
        "Ada Park (aider) <aider@example.org>",
        "talbot <t@example.org>",
    ],
)
def test_a_person_whose_name_is_like_a_tools_is_one(contact):
    assert members_of(contact) != [None]


def test_users_add_to_the_tools_and_overrule_them(repo):
    for contact in (ADA, "Sweeper <sweeper@ops.example.org>", "robobot <r@example.org>"):
        repo.commit(contact, "src/a.c")
    network = repo.read(git_bot="*@OPS.example.org", git_person=["robobot"])
    assert work(network) == {"ada:src": 1, "robobot:src": 1}


def test_a_tools_commit_is_its_human_co_authors(repo):
    lines = "Co-authored-by: Codex <c@example.org>", f"Co-authored-by: {ADA}", f"Acked-by: {BEN}"
    repo.commit("Copilot <198982749+Copilot@users.noreply.github.com>", "src/a.c", *lines)
    network = repo.read()
    assert (vouches(network), work(network)) == ({"ben>ada:src": 1}, {"ada:src": 1, "ben:src": 1})


NOREPLY = "users.noreply.github.com"


@pytest.mark.parametrize(
    "contacts",
    [
        (f"Ada Park <7+ada@{NOREPLY}>", f"Starling <7+renamed@{NOREPLY}>", f"x <ada@{NOREPLY}>"),
        (
            "wizard <ada@example.org>",
            ADA,
            "A. Park <ada@example.org>",
            "Ada Ruiz <ada@example.org>",
        ),
        (ADA, "Park Ada <ada@example.org>", "merge-script <ada@example.org>", "ada", "adapark"),
    ],
)
def test_the_names_of_one_personal_address_are_one_member(contacts):
    assert set(members_of(*contacts)) == {"ada-park"}


def test_letters_with_a_stroke_are_like_those_with_an_accent():
    assert len({*members_of("Jan Płotka <a@example.org>", "Jan Plotka <b@example.org>")}) == 1


def test_a_first_name_joins_nobody():
    contacts = "David <d1@example.org>", "David <d2@example.org>", "David Roy <roy@example.org>"
    first, second, third, again = members_of(*contacts, "David <roy@example.org>")
    assert (first, third, again) == ("david", "david-roy", "david-roy")
    assert second.startswith("david-")


def test_what_is_not_sure_is_proposed_and_the_proposal_joins_it(repo):
    for contact in (ADA, ADA, "Starling Grey <ada@example.org>", "AdaPark <ap@example.org>"):
        repo.commit(contact, "src/a.c")
    network = repo.read()
    assert len(network.members) == 3
    lines = [it for it in network.understood()[0].splitlines() if it.startswith("  ")]
    assert "Starling" not in report(network)
    (repo.path / ".mailmap").write_text("\n".join(it.strip() for it in lines))
    assert work(repo.read()) == {"ada:src": 4}


@pytest.mark.parametrize(
    ("name", "people"),
    [("Ann and Bob", 2), ("Ann Lee, Bob Ray & Cy Fox", 3), ("Lee & Sons Ltd", 1), ("Sandy", 1)],
)
def test_a_pair_is_two_people(name, people):
    assert len(partners(name)) == people


@pytest.mark.parametrize("case", ["ai-coauthor", "pair-author", "reviewed-by-space", "subtree"])
def test_the_misread_histories(shared_data, repo, case):
    folder = shared_data / "misread-files" / f"git-{case}"
    git(repo.path, "fast-import", "--quiet", given=(folder / "history.fast-export").read_bytes())
    rows = (folder / "expected.csv").read_text().splitlines()[1:]
    assert {",".join(it) for it in counts(repo.read(git_depth=1))} == set(rows)
