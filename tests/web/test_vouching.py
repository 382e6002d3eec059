"""What a member can write, and what the pages make of it."""

import re
import socket
from collections import Counter
from html import unescape

import pytest

from vouchrank.web import vouching
from vouchrank.web.sign_in import SignIn

from directory import names_on, serving, text_of
from prefect_runs import eventually
from signing_in import READER, STAFF, STAFF_FLAGS, site_with


@pytest.fixture
def site(services, vouchrank, table, monkeypatch):
    monkeypatch.setenv("VOUCHRANK_MODEL", "none")
    files = [
        table("members", STAFF.strip()),
        table("claims", "member,skill", "bo,SQL", "cy,Java", "cy,Design", "di,Java", "ed,SQL"),
        table(
            "contacts", "member,contact", "ann,bo", "bo,cy", "ann,di", "di,cy", "ann,ed", "ed,cy"
        ),
        table("implications", "from_skill,to_skill,probability", "Java,Programming,0.9"),
    ]
    vouchrank("load", *files, *STAFF_FLAGS)
    with site_with(services, SignIn("links")) as site:
        yield site


def given(browser):
    me = browser.get("/api/me").json()
    return [(it["member"], it["skill"]) for it in me["endorsements"]], me["waiting"]


def test_a_vouch_shows_at_once_counts_once_and_can_be_taken_back(site, vouchrank):
    ann = site.signed_in("ann")
    assert "Give the first vouch" in text_of(ann.get("/"))
    assert ann.post("/api/endorsements", json={"member": "bo", "skill": "sql"}).is_success
    assert ann.post("/api/endorsements?member=Bo+Berg&skill=SQL").json()["member"] == "bo"
    assert given(ann) == ([("bo", "SQL")], 2)
    assert 'class="vouch on"' in ann.get("/person?member=bo&skill=SQL").text
    site.count()
    assert given(ann) == ([("bo", "SQL")], 0)
    page = ann.get("/experts?skill=SQL")
    assert (names_on(page), "mailto:bo@example.org" in page.text) == (["Bo Berg"], True)
    assert vouchrank.scores("SQL", "authority")["bo"] == pytest.approx(1.85)
    assert "SQL Ann Ahl" in text_of(site.signed_in("bo").get("/me"))
    assert "endorsement given,SQL" in ann.get("/me/data.csv").text

    form = {"member": "bo", "skill": "SQL", "undo": "1", "back": "//elsewhere.example"}
    assert ann.post("/me/endorsements", data=form).headers["location"] == "/"
    assert given(ann) == ([], 1)
    site.count()
    assert vouchrank.rows("experts", "SQL") == []


def test_what_cannot_be_written_is_refused_and_leaves_nothing(site, vouchrank):
    ann = site.signed_in("ann")
    for body, status in [
        ({"member": "ann", "skill": "SQL"}, 400),
        ({"member": "Ann Ahl", "skill": "SQL"}, 400),
        ({"member": "ed", "skill": "SQL"}, 400),
        ({"member": "bo", "skill": "SQL", "endorser": "cy"}, 422),
        ({"member": "bo", "skill": ["SQL", "Java"]}, 422),
        ({"member": "bo"}, 422),
        ({"member": "bo", "skill": "x" * 501}, 422),
        ({"member": "bo", "skill": "x" * 40_000}, 413),
        *(({"member": "bo", "skill": it}, 400) for it in ("", " \u200b", "a\0", "\x1b[2J", "#N/A")),
    ]:
        assert ann.post("/api/endorsements", json=body).status_code == status, body
    for text in ("[]", "{", '{"member": "bo", "skill": "\\ud800"}', "[" * 20_000):
        assert ann.post("/api/endorsements", content=text).status_code == 422
    assert ann.post("/api/declined", json={"skill": "Unheard of"}).status_code == 404
    assert given(ann) == ([], 0)

    def attempt():
        answer = ann.post("/api/endorsements", json={"member": "di", "skill": "Java"})
        return answer.status_code, answer.text, ann.get("/vouch?member=di&skill=Java").text

    vouchrank("hide", "di")
    hidden = attempt()
    vouchrank("forget", "di")
    assert (hidden, hidden[0]) == (attempt(), 404)


def test_a_new_skill_is_offered_last_and_stays_text(site, services):
    ann, name = site.signed_in("ann"), "<b>x</b>\"'}) DETACH DELETE n //"
    offered = text_of(ann.get("/vouch?member=bo&skill=jaav"))
    assert "Is it one of these? Java No, add “jaav” as a new skill" in offered
    assert ann.post("/api/endorsements", json={"member": "bo", "skill": name}).is_success
    site.count()
    for path in ("/me", "/", "/person?member=bo", "/vouch?member=cy"):
        page = ann.get(path).text
        assert (name in unescape(page), "<b>x" in page) == (True, False)
    with site_with(services, SignIn("links", new_skills=False)) as fixed:
        ann = fixed.signed_in("ann")
        assert "as a new skill" not in ann.get("/vouch?member=bo&skill=jaav&new=1").text
        statuses = [
            ann.post("/api/claims", json={"skill": it}).status_code for it in ("jaav", "java")
        ]
        assert statuses == [404, 200]


@pytest.mark.ci
def test_a_member_claims_declines_and_hides(site, vouchrank, table):
    def listed():
        site.count()
        return [
            row["member"] for skill in ("SQL", "Java") for row in vouchrank.rows("experts", skill)
        ]

    ann, bo = site.signed_in("ann"), site.signed_in("bo")
    for skill in ("SQL", "Java"):
        ann.post("/api/endorsements", json={"member": "bo", "skill": skill})
    bo.post("/api/claims", json={"skill": "Chess"})
    bo.post("/api/declined", json={"skill": "sql"})
    assert listed() == ["bo"]
    vouchrank("run", table("claims", "member,skill", "cy,Java"), "--replace")
    me = bo.get("/api/me").json()
    assert (me["claims"], me["declined"], listed()) == (["Chess"], ["SQL"], ["bo"])
    bo.delete("/api/declined?skill=SQL")
    assert listed() == ["bo", "bo"]
    bo.post("/api/hidden")
    assert listed() == []
    assert "You are hidden" in text_of(bo.get("/me"))
    assert bo.get("/me/data.csv").is_success
    assert (re.findall(r"\b[Bb]o\b", ann.get("/me").text), given(ann)[0][0][0]) == ([], "hidden")
    bo.delete("/api/hidden")
    assert listed() == ["bo", "bo"]


def test_the_daily_limit_is_each_members_own_and_never_stops_hiding(site, monkeypatch):
    monkeypatch.setattr(vouching, "WRITES_A_DAY", 2)
    ann = site.signed_in("ann")
    answers = [ann.post("/api/claims", json={"skill": "SQL"}) for _ in range(3)]
    assert [it.status_code for it in answers] == [200, 200, 429]
    assert 86_000 < int(answers[2].headers["retry-after"]) <= 86_400
    assert ann.post("/api/hidden").is_success
    assert site.signed_in("bo").post("/api/claims", json={"skill": "SQL"}).is_success


def test_an_introduction_goes_through_nobody_who_is_hidden_or_has_left(site, vouchrank):
    reader, ann = site.browser(), site.signed_in("ann")
    assert "introduce you BB Bo Berg DD Di Dahl" in text_of(ann.get("/person?member=cy"))
    page = ann.get("/experts?skill=SQL").text
    assert ("near=ann" in page, "How far from" in page) == (True, False)
    vouchrank("hide", "di")
    assert names_on(reader.get("/introduction?member=cy&near=ann", auth=READER)) == ["Bo Berg"]


@pytest.mark.slow
def test_a_round_suggests_claims_and_gaps_and_favours_no_leader(site):
    def skip_through(seed):
        place, asked = f"/round?seed={seed}", []
        while skip := re.search(r'href="([^"]*)">Skip<', (page := ann.get(place)).text):
            asked += re.findall(r"Would you ask (\w+) \w+ about (\w+)", text_of(page))
            place = unescape(skip[1])
        assert "That was the round" in page.text
        return asked

    ann = site.signed_in("ann")
    for who in (ann, site.signed_in("bo"), site.signed_in("cy")):
        who.post("/api/endorsements", json={"member": "di", "skill": "Java"})
    site.count()
    asked = skip_through("1")
    assert sorted(asked) in (
        [("Bo", "SQL"), ("Cy", skill), ("Di", "Programming")] for skill in ("Design", "Java")
    )
    assert given(ann) == ([("di", "Java")], 0)

    def first(seed):
        return re.search(
            r"Would you ask (\w+)", text_of(cy.get(f"/round?seed={seed}&seen=o0-o1-o2-"))
        )[1]

    cy = site.signed_in("cy")
    cy.delete("/api/endorsements?member=di&skill=Java")
    firsts = Counter(map(first, range(30)))  # Di leads in Java, and nobody vouches for Bo.
    assert min(firsts["Bo"], firsts["Di"]) >= 8


@pytest.mark.slow
def test_without_prefect_hiding_works_and_a_vouch_counts_later(site, vouchrank):
    ann, cy = ({"X-Forwarded-Email": f"{it}@example.org"} for it in ("ann", "cy"))
    with socket.socket() as away:
        away.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{away.getsockname()[1]}/api"
        with serving("--sign-in", "header", PREFECT_API_URL=url) as served:
            assert served.post("/api/endorsements?member=bo&skill=SQL", headers=ann).is_success
            assert served.post("/api/hidden", headers=cy).is_success
            eventually(lambda: served.get("/person?member=cy").status_code == 404)
    assert vouchrank.rows("status")[0]["waiting"] == 2
    with serving("--sign-in", "header") as served:
        eventually(lambda: served.get("/api/me", headers=ann).json()["waiting"] == 0)
    assert vouchrank.scores("SQL", "authority")["bo"] == pytest.approx(1.85)
