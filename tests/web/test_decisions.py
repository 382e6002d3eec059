"""Teams, close calls, risers and stand-ins, as readers get them."""

from contextlib import closing

import pytest
from starlette.testclient import TestClient

from vouchrank.web import decisions
from vouchrank.web.app import create_app
from vouchrank.web.directory import Directory

from directory import text_of


@pytest.fixture(scope="module")
def firm(command, wipe, tmp_path_factory):
    """Al leads Go clearly, and Cy has overtaken Bo. Di and Ed are nearly level in Art."""
    given = [("al", "Go", 40, "01-01"), ("bo", "Go", 4, "01-01"), ("cy", "Go", 1, "01-01")]
    given += [("cy", "Go", 7, "06-30"), ("di", "Art", 9, "01-01"), ("ed", "Art", 8, "01-01")]
    rows = [
        f"{member}-{day}-{at},{member},{skill},2025-{day}"
        for member, skill, count, day in given
        for at in range(count)
    ]
    folder = tmp_path_factory.mktemp("firm")
    (folder / "endorsements.csv").write_text("\n".join(["endorser,endorsee,skill,date", *rows]))
    (folder / "implications.csv").write_text("from_skill,to_skill,probability\nArt,Design,0.3\n")
    (folder / "members.csv").write_text(
        "member,name,office\nal,Al,\nbo,Bo,Oslo\ncy,<i>Cy</i>,\ndi,Di,\ned,Ed,\n"
    )
    wipe()
    command("run", folder, "--keep", "office")
    return command


@pytest.mark.parametrize(
    ("address", "arguments"),
    [
        ("team?skill=go&skill=Art&size=3", "team Go Art --size 3"),
        ("experts?skill=Art&range=true", "experts Art --range"),
        ("risks?without=Al", "risks --without al"),
        ("risks?where=office%3DOslo", "risks --where office=Oslo"),
    ],
)
def test_a_route_gives_the_rows_of_its_command(site, firm, address, arguments):
    assert site.get(f"/api/{address}").json() == firm.rows(*arguments.split()) != []


def test_readers_see_who_rose_and_no_fall(site, firm):
    rose, fell = firm.rows("changes", "--since", "2025-04-01")
    assert (rose["member"], fell["member"]) == ("cy", "bo")
    assert site.get("/api/changes?since=2025-04-01&skill=go").json() == [rose]
    text = text_of(site.get("/overview"))
    assert "Rising since 1 April 2025" in text
    assert "<i>Cy</i> From No. 3 to No. 2 in Go, with 7 new endorsers" in text
    assert "Go (45 to 52 endorsements)" in text
    assert "Bo" not in text.split("A map of the skills")[0]
    assert "first endorsement" in site.get("/api/changes?since=2020-01-01").json()["detail"]
    assert site.get("/api/changes?since=soon").status_code == 422
    assert site.get("/api/fairness?by=office").status_code == 404


def test_a_skill_says_whether_its_top_is_too_close_to_call(site, firm):
    assert "Di or Ed could have come first" in text_of(site.get("/experts?skill=Art"))
    clear = text_of(site.get("/experts?skill=Go"))
    assert "Al leads by more than chance" in clear
    assert "too close to call" not in clear


def test_where_nobody_has_all_skills_a_team_is_offered_or_the_obstacle_named(site, firm):
    text = text_of(site.get("/experts?skill=Go&skill=Art"))
    assert "Nobody has all of these skills" in text
    assert all(it in text for it in ("A team of 2", "Al No. 1 in Go", "Di No. 1 in Art"))
    assert "direct evidence for Design." in text_of(site.get("/experts?skill=Go&skill=Design"))
    refused = site.get("/api/team?skill=Go&skill=Art&size=1")
    assert (refused.status_code, 'would lack "Art"' in refused.json()["detail"]) == (400, True)


def test_a_persons_page_leads_to_who_could_stand_in_and_never_to_the_hidden(site, firm):
    assert "/overview?without=al#stand-ins" in site.get("/person?member=al").text
    text = text_of(site.get("/overview?without=al"))
    assert "Go No. 1 <i>Cy</i>, Bo The next is 80% behind." in text
    firm("hide", "cy")
    try:
        for address in ("/overview?without=al", "/api/changes?since=2025-04-01"):
            assert "Cy" not in site.get(address).text
        assert site.get("/overview?without=cy").status_code == 404
    finally:
        firm("unhide", "cy")


def test_a_large_skill_is_resampled_only_on_request(firm, services, monkeypatch):
    monkeypatch.setattr(decisions, "SMALL_SKILL", 1)
    with closing(Directory(services.neo4j.login(), lambda: None)) as directory:
        site = TestClient(create_app(directory, "secret"), base_url="http://localhost")
        site.auth = "reader", "secret"
        unasked = site.get("/experts?skill=Art")
        assert "too close" not in unasked.text
        assert "/experts?skill=Art&amp;range=true" in unasked.text
        assert "too close to call" in site.get("/experts?skill=Art&range=true").text
