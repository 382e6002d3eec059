"""Unusual values are planted, every command and route is used, and then all output is searched."""

import os
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from fastapi.routing import iter_route_contexts

from vouchrank.cli.main import app
from vouchrank.web.sign_in import SignIn

from signing_in import READER, site_with

FORGOTTEN = ["yb88", "ysolde", "brantwick"]
HIDDEN = ["qz77", "quennel", "zabrisky", "lemuria"]
PRIVATE, UNNAMED = ["zoroastrian"], ["skarsvaag"]
FANS = [f"f{n}" for n in range(12)]
FLAGS = ["--keep", "office", "--keep-private", "faith", "--columns", "email=email"]
ASKED = [
    ["experts", "S", "--include-left", "--range"],
    ["experts", "S", "T", "--near", "f0", "--match", "any"],
    ["experts", "S", "--where", "office!=Oslo", "--direct"],
    ["find", "s"],
    ["profile", "ann"],
    ["explain", "ann", "S"],
    ["skills"],
    ["audit", "--format", "csv"],
    ["export", "--all-members", "--with", "office", "--with", "email"],
    ["team", "S", "T"],
    ["risks", "--by", "office", "--all-groups"],
    ["risks", "--without", "ann"],
    ["changes", "--since", "2025-01-05"],
    ["fairness", "--by", "office"],
    ["invite", "--url", "http://localhost", "ann"],
    ["merge", "member", "f11", "f10", "--yes"],
    ["merges"],
    ["unmerge", "member", "f11"],
    ["rank", "--full"],
    ["origins"],
    ["learn"],
    ["config"],
]
REFUSED = [
    ["profile", "quenel"],
    ["experts", "S", "--where", "faith=x"],
    ["experts", "S", "--where", "office=Lemurio"],
    ["export", "--with", "faith"],
    ["risks", "--by", "faith"],
    ["reviewers", "a.py"],
    ["unload", "nothing", "--yes"],
]
ECHOING = {"hide", "unhide", "hidden", "forget", "unforget", "query"}
"""They repeat what the operator typed, or are the operator's way to see everything."""
WITHOUT_GRAPH = {"init", "check", "generate", "up", "down"}
ELSEWHERE = {"serve", "mcp", "schedule", "evaluate", "tune"}
"""They have the routes below, the flows of `run`, or measures only."""


def found_in(text, *planted):
    return [word for some in planted for word in some if word in text.lower()]


def readable_paths(site):
    """With those of the pages, which the API's own schema leaves out."""
    return sorted(
        route.path for route in iter_route_contexts(site.routes) if "GET" in (route.methods or ())
    )


@pytest.mark.ci
def test_no_output_file_or_flow_run_has_what_it_should_not(vouchrank, services, table, tmp_path):
    from prefect.logging.handlers import APILogWorker

    staff = table(
        "staff",
        "member,name,email,office,faith,home town",
        "ann,Ann Ahl,ann@example.org,Oslo,Zoroastrian,Skarsvaag",
        "qz77,Quennel Zabrisky,quennel@example.org,Lemuria,Zoroastrian,Skarsvaag",
        "yb88,Ysolde Brantwick,ysolde@example.org,Oslo,Zoroastrian,Skarsvaag",
        *(f"{it},Fan {it},{it}@example.org,Lima,Zoroastrian," for it in FANS[:6]),
        *(f"{it},Fan {it},{it}@example.org,Oslo,Zoroastrian," for it in FANS[6:]),
    )
    best = "ann", "Quennel Zabrisky", "YSOLDE@example.org", "ysolde@example.org"
    kudos = table(
        "kudos",
        "endorser,endorsee,skill,date",
        *(f"{fan},{it},S,2025-01-{at + 1:02}" for at, fan in enumerate(FANS) for it in best),
        *(f"{it},ann,{skill},2025-01-01" for it in best[1:] for skill in "ST"),
        *(f"{fan},qz77,Rare,2025-01-09" for fan in FANS),
    )
    contacts = table("contacts", "member,contact", "f0,qz77", "qz77,ann", "f0,yb88")
    vouchrank("run", staff, kudos, contacts, *FLAGS)
    vouchrank("hide", "Quennel Zabrisky")
    vouchrank("forget", "ysolde@example.org", "--forever")

    said = [
        vouchrank("run", staff, kudos, contacts, *FLAGS, "--replace"),
        vouchrank("load", kudos, "--origin", "again"),
        *(vouchrank(*words) for words in ASKED),
        *(vouchrank(*words, code=2) for words in REFUSED),
        vouchrank("backup", backup := tmp_path / "graph.zip"),
        vouchrank("restore", backup, "--yes"),
        vouchrank("status"),
    ]
    for result in said:
        assert found_in(result.out + result.err, FORGOTTEN, HIDDEN, PRIVATE, UNNAMED) == [], result
    used = {words[0] for words in ASKED + REFUSED} | {"run", "load", "backup", "restore", "status"}
    every = {name for name in app if not name.startswith("-")}
    assert every == used | ECHOING | WITHOUT_GRAPH | ELSEWHERE, "add a new command to this test"
    assert found_in(vouchrank("profile", "ann", "--everything").out, HIDDEN, PRIVATE) == PRIVATE
    checked = vouchrank("check", staff, kudos, *FLAGS, "--format", "csv")
    assert found_in(checked.out + checked.err, PRIVATE, UNNAMED) == []

    questions = [
        {"member": "ann", "skill": "S", "q": "S", "text": "S"},
        {"member": "ann", "skill": "S", "q": "Quen", "text": "Ysol", "by": "office", "near": "f0"},
        {"member": "ann", "skill": ["S", "Rare"], "by": "faith", "since": "2025-01-05"},
        {"member": "ann", "skill": "S"},
        {"skill": ["S", "T"]},
        {"skill": "S", "range": "true"},
        {"since": "2025-01-05"},
        {"without": "ann"},
    ]
    with site_with(services, SignIn("links")) as site:
        reader = site.browser()
        reader.auth = READER
        answered = set()
        for browser in (reader, site.signed_in("f0")):
            for path in readable_paths(reader.app.app):
                for question in questions:
                    answer = browser.get(path, params=question, follow_redirects=True)
                    is_own = path == "/me/data.csv"
                    private = [] if is_own else PRIVATE
                    assert found_in(answer.text, FORGOTTEN, HIDDEN, private, UNNAMED) == [], path
                    answered |= {path} if answer.status_code == 200 else set()
        assert {"/api/explain", "/api/risks", "/overview", "/round", "/me"} <= answered
        assert {"/api/team", "/api/changes"} <= answered

    with zipfile.ZipFile(backup) as archive:
        saved = "".join(archive.read(name).decode() for name in archive.namelist())
    assert found_in(saved, FORGOTTEN, UNNAMED, PRIVATE) == PRIVATE
    home = Path(os.environ["VOUCHRANK_HOME"])
    stores = services.neo4j.stores.live, services.prefect.folder
    for file in home.rglob("*"):
        if file.is_file() and not any(map(file.is_relative_to, stores)):
            text = file.read_bytes().decode(errors="replace")
            assert found_in(text, FORGOTTEN, HIDDEN, PRIVATE, UNNAMED) == [], file
    APILogWorker.drain_all(timeout=30)
    with closing(sqlite3.connect(services.prefect.folder / "prefect.db", timeout=60)) as database:
        told = "\n".join(database.iterdump())
    assert "kudos.csv" in told
    assert found_in(told, FORGOTTEN, HIDDEN, PRIVATE, UNNAMED) == []
