"""From a staff list to an expert: the installed command, Prefect, and two people with phones."""

import re

import pytest
from playwright.sync_api import expect

from directory import serving
from pages import assert_accessible, local_page
from prefect_runs import rest_api
from signing_in import STAFF, STAFF_FLAGS

pytestmark = pytest.mark.ci


def press(page, name, role="button"):
    """Reach a control with Tab alone, and press Enter on it."""
    control = page.get_by_role(role, name=name).first
    control.wait_for()
    for _ in range(40):
        if control.evaluate("it => it === document.activeElement"):
            return control.press("Enter")
        page.keyboard.press("Tab")
    pytest.fail(f"Tab does not lead to {name}")


def arrive(page, heading):
    expect(page.locator("h1")).to_contain_text(heading)
    page.wait_for_load_state()
    assert_accessible(page)


def test_two_people_start_a_directory_by_keyboard(vouchrank, table, chromium, services):
    expect.set_options(timeout=60_000)
    vouchrank("load", table("members", STAFF.strip()), *STAFF_FLAGS)
    vouchrank("config", "set", "damping", "0.5")
    try:
        with serving("--sign-in", "links") as site:
            url = str(site.base_url).rstrip("/")
            links = {row["member"]: row["link"] for row in vouchrank.rows("invite", "--url", url)}
            with local_page(chromium, 360, 740) as ann:
                bo = ann.context.browser.new_page(viewport=ann.viewport_size, color_scheme="dark")
                journey(ann, bo, links, url)
        assert vouchrank.scores("SQL", "authority")["ann"] == pytest.approx(1.5)
    finally:
        vouchrank("config", "unset", "damping")
    runs = rest_api(services.prefect)(
        "flow_runs/filter", flows={"name": {"any_": ["count-vouches"]}}
    )
    assert "COMPLETED" in {run["state_type"] for run in runs}


def journey(ann, bo, links, url):
    referrers, faults = set(), []
    for page, member in ((ann, "ann"), (bo, "bo")):
        page.on("request", lambda request: referrers.add(request.headers.get("referer", "")))
        page.on("pageerror", faults.append)
        page.goto(links[member])
        arrive(page, "Welcome")
        press(page, "Sign in")
        arrive(page, "Who is really good at")

    press(ann, "Start a five-minute round", "link")
    arrive(ann, "Whose skill deserves")
    ann.get_by_label("Their name").press_sequentially("bo b")
    ann.get_by_role("option", name="Bo Berg").wait_for()
    ann.keyboard.press("ArrowDown")
    ann.keyboard.press("Enter")
    arrive(ann, "What would you ask them about?")
    ann.keyboard.type("SQL\n")
    arrive(ann, "Would you ask Bo Berg about SQL?")
    expect(ann.locator("main")).to_contain_text("Colleagues will see that you vouched")
    press(ann, "Vouch")
    for heading in ("taught you", "stuck", "What may colleagues ask you about?"):
        expect(ann.locator("h1")).to_contain_text(heading)
        press(ann, re.compile("^Skip$"), "link")
    arrive(ann, "Thank you")
    ann.wait_for_function("async () => (await (await fetch('/api/me')).json()).waiting === 0")

    bo.goto(f"{url}/person?member=ann")
    arrive(bo, "Ann Ahl")
    expect(bo.get_by_role("link", name="ann@example.org")).to_have_attribute(
        "href", "mailto:ann@example.org"
    )
    press(bo, "Vouch for a skill", "link")
    expect(bo.locator("h1")).to_contain_text("What would you ask")
    bo.get_by_label("One skill").press_sequentially("sql\n")
    press(bo, "Vouch")
    expect(bo.locator("main")).to_contain_text("You vouch")

    ann.goto(f"{url}/experts?skill=SQL")
    arrive(ann, "Experts in SQL")
    press(ann, "Take back")
    expect(ann.get_by_role("button", name="Vouch : Bo Berg")).to_be_focused()
    expect(ann.locator("#counting")).to_contain_text("The scores now include your change")
    assert_accessible(ann)
    press(ann, "Show them", "link")
    expect(ann.locator(".experts .name")).to_have_text(["Ann Ahl"])

    press(bo, "My page", "link")
    arrive(bo, "Bo Berg")
    with bo.expect_download() as download:
        press(bo, "Download my data", "link")
    assert "endorsement given,SQL" in download.value.path().read_text()
    press(bo, "Sign out")
    arrive(bo, "You are signed out")
    assert (referrers - {"", f"{url}/"}, faults, ann.outside) == (set(), [], [])
