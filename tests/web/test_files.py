"""The directory and the assistants' tool find people by a path."""

from contextlib import closing

import pytest
import schemathesis
from playwright.sync_api import expect

from vouchrank.actions.config import config_file
from vouchrank.services.local import Services
from vouchrank.web.directory import Directory

from repositories import ADA, BEN, CHO, Repo


@pytest.fixture
def loaded(vouchrank, tmp_path):
    repo = Repo(tmp_path / "project")
    for _ in range(2):
        repo.commit(ADA, "src/<b>net/lexer.c", f"Reviewed-by: {BEN}", f"Acked-by: {CHO}")
    vouchrank("run", repo.path, "--git-skills", "folders")
    vouchrank("hide", "cho-lind")
    yield repo
    config_file().unlink()


def test_an_assistant_is_told_whom_to_ask(loaded):
    assistants = pytest.importorskip("vouchrank.web.assistants")
    services = Services()
    with closing(Directory(services.neo4j_login(), services.running_login)) as directory:
        found = assistants.Tools(directory.now).find_reviewers(["src/new.c"], "ben-ruiz")
    assert [(it["name"], it["why"]) for it in found["reviewers"]] == [
        ("Ada Park", "wrote 2 changes in src/, the last in January 2021")
    ]


def test_a_path_finds_the_people_of_the_command(vouchrank, loaded, site, browser):
    file = "src/<b>net/lexer.c"
    rows = vouchrank.rows("reviewers", file, "--author", "ada@example.org")
    assert [row["member"] for row in rows] == ["ben-ruiz"]
    answer = site.get("/api/reviewers", params={"file": file, "author": "Ada Park"})
    assert answer.json() == rows
    schema = schemathesis.openapi.from_dict(site.get("/openapi.json").json())
    schema["/api/reviewers"]["GET"].validate_response(answer)
    # The server's own disk has no say.
    assert site.get("/api/reviewers", params={"file": loaded.path / file}).status_code == 400
    with browser() as page:
        page.goto("/?q=lexer.c")
        expect(page.locator("h1")).to_have_text(f"Whom to ask about {file}")
        expect(page.locator(".experts .name")).to_have_text(["Ben Ruiz", "Ada Park"])
        expect(page.locator(".facts").first).to_contain_text("Reviewed 2 changes to this file")
        page.goto("/?q=src/<b>net")
        expect(page.locator("h1")).to_contain_text("Experts in")
        page.goto("/?q=Node.js")
        expect(page.locator("h1")).to_contain_text("Results for")
