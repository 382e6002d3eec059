"""Requests in a reader's own words, and the labels of the lists, on the example company."""

import re

import pytest
from playwright.sync_api import expect

from directory import names_on, text_of


@pytest.fixture(scope="module")
def company(command, wipe, examples):
    wipe()
    command("run", examples / "company", "--keep", "office", "--keep", "team")
    return command


def everyone_on(site, **parameters):
    """The ids on all pages of a list."""
    found, answer = [], site.get("/", params=parameters)
    while True:
        found += re.findall(r'class="name" href="/person\?member=(\w+)', answer.text)
        if not (link := re.search(r'rel="next" href="(.*?)"', answer.text)):
            return found
        answer = site.get(link[1].replace("&amp;", "&"))


def experts(company, arguments):
    rows = company.rows("experts", *arguments.split(), "--top", 100)
    return list(dict.fromkeys(row["member"] for row in rows))


@pytest.mark.parametrize(
    ("text", "arguments", "said"),
    [
        ("Python or SQL", "Python SQL --match any", "Experts in Python or SQL"),
        ("python not in Oslo", "Python --where office!=Oslo", "Office: not Oslo"),
        ("Python in Oslo or Lisbon", "Python --where office=Oslo|Lisbon", "Oslo or Lisbon"),
        ("who in the Data team knows Python", "Python --where team=Data", "Team: Data"),
        (
            "who in Berlin knows Python",
            "Python",
            "“Berlin”: there is no such skill, office or team",
        ),
        ("Python near amara oduya", "Python --near m01", "Near Amara Oduya"),
        ("Python near me", "Python", "Passed over “near me”"),
        ("Python and Rust", "Python", "Passed over “Rust”"),
    ],
)
def test_a_request_gives_the_list_of_its_command(text, arguments, said, site, company):
    assert sorted(everyone_on(site, q=text)) == sorted(experts(company, arguments))
    assert said in text_of(site.get("/", params={"q": text}))


def test_not_leaves_out_those_who_are_endorsed_for_a_skill(site, company):
    everyone, others = experts(company, "Programming"), experts(company, "Python --direct")
    assert len(everyone) > 20
    assert everyone_on(site, q="programming but not python") == [
        member for member in everyone if member not in others
    ]


def test_direct_evidence_for_every_skill_comes_first(site, company):
    everyone, direct = (experts(company, f"Programming Python{it}") for it in ("", " --direct"))
    assert everyone[: len(direct)] != direct
    assert everyone_on(site, q="programming and python") == list(dict.fromkeys(direct + everyone))


def test_counts_are_of_those_who_are_endorsed(site, company):
    count = len(experts(company, "Programming --direct"))
    assert count < len(experts(company, "Programming"))
    assert f"Programming {count} " in text_of(site.get("/skills"))
    assert f"Programming: {count} people" in text_of(site.get("/overview"))
    assert f"{count} people are endorsed for it" in text_of(site.get("/?q=Programming"))
    count = len(experts(company, "Programming --direct --where office=Oslo"))
    page = text_of(site.get("/?q=Oslo"))
    assert ("What people in Oslo know" in page, f"Programming {count} people" in page) == (
        True,
    ) * 2


def test_a_page_past_the_end_says_so(site, company):
    for address in (
        "/?q=SQL&",
        "/?q=Oslo&",
        "/skills?",
        "/overview?by=office&",
        "/person?member=m37&",
    ):
        assert "There is no such page" in text_of(site.get(f"{address}page=9")), address


def test_a_suggestion_keeps_the_rest_and_each_chip_can_be_removed(company, browser):
    with browser() as page:
        page.goto("/")
        page.get_by_role("combobox").fill("who outside Oslo knows sql or pyt")
        page.get_by_role("option", name="Python").click()
        chips = page.locator(".meant .chosen")
        expect(chips).to_have_text(["SQL", "Python", "Office: not Oslo"])
        page.get_by_label("Remove SQL from the search").click()
        page.get_by_role("button", name="Apply").click()
        expect(chips).to_have_text(["Python", "Office: not Oslo"])
        page.get_by_label("Remove Python from the search").click()
        expect(page.locator("h1")).to_have_text("What people not in Oslo know")
        page.get_by_label("Remove Office: not Oslo from the search").click()
        expect(page.locator("h1")).to_have_text("Who is really good at…?")


def test_back_undoes_a_filter_and_a_colleagues_link_is_not_me(site, company, browser):
    with browser() as page:
        page.goto("/experts?skill=Python")
        page.get_by_label("Office", exact=True).select_option("Oslo")
        page.get_by_role("button", name="Apply").click()
        page.wait_for_url("**/*Oslo*")
        page.go_back()
        expect(page.get_by_label("Office", exact=True)).to_have_value("")
        expect(page.locator(".experts .name")).to_have_text(names_on(site.get("/?q=Python")))

        page.get_by_label("Near me").fill("amara oduya")
        page.keyboard.press("Enter")
        expect(page.locator(".meant .chosen")).to_have_text(["Python", "Near Amara Oduya"])
        page.wait_for_load_state()
        page.goto("/experts?skill=SQL&near=m37")
        page.goto("/experts?skill=Java")
        expect(page.locator(".again")).to_have_text("Near Amara Oduya")
