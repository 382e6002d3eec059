"""The directory of the example company in a real browser: by keyboard, and on a phone."""

import pytest
from playwright.sync_api import expect

from pages import assert_accessible


@pytest.mark.parametrize(
    ("width", "scheme"), [pytest.param(1280, "light", marks=pytest.mark.slow), (340, "dark")]
)
def test_axe_finds_nothing_and_no_page_is_too_wide(width, scheme, company, browser):
    with browser() as page:
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme)
        for address in [
            *("/?q=pyhton+and+leadership&near=m01", "/?q=kirsten", "/?q=xqzvw"),
            *("/person?member=m37", "/person?member=nobody", "/skills", "/overview", "/api"),
            "/",
        ]:
            page.goto(address)
            assert_accessible(page)
        page.get_by_role("combobox").fill("ma")
        page.get_by_role("option").first.wait_for()
        page.keyboard.press("ArrowDown")
        assert_accessible(page)


def test_a_reader_finds_an_introduction_by_keyboard(company, browser):
    def choose(typed, name):
        page.keyboard.type(typed)
        expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text(name)
        page.keyboard.press("ArrowDown")
        with page.expect_navigation():
            page.keyboard.press("Enter")

    near = company.rows("experts", "Python", "--near", "m01")
    with browser() as page:
        page.goto("/skills")
        page.keyboard.press("/")
        choose("pyt", "Python")
        expect(page.locator("h1")).to_have_text("Experts in Python")
        page.get_by_label("Near me").focus()
        choose("amara", "Amara Oduya")
        assert page.url.endswith("/experts?skill=Python&near=m01")
        expect(page.locator(".experts .name")).to_have_text([row["name"] for row in near])
        paths = [row["path"].replace(">", "→") for row in near]
        expect(page.locator(".path")).to_contain_text(paths)

        page.goto("/experts?skill=SQL")
        page.get_by_role("button", name="Near Amara Oduya").press("Enter")
        page.wait_for_url("**/experts?skill=SQL&near=m01")


def test_a_reader_changes_what_the_words_were_taken_to_mean(company, browser):
    with browser() as page:
        page.goto("/")
        page.get_by_role("combobox").fill("who knows jaav and sql")
        page.keyboard.press("Enter")
        expect(page.locator(".meant")).to_contain_text("We took “who knows jaav and sql”")
        expect(page.locator("h1")).to_have_text("Experts in Java and SQL")
        page.get_by_label("Remove Java from the search").click()
        page.get_by_label("Add Data Analysis to the search").last.click()
        expect(page.locator("h1")).to_have_text("Experts in SQL and Data Analysis")
        both = company.rows("experts", "SQL", "Data Analysis", "--direct")
        both += company.rows("experts", "SQL", "Data Analysis")
        names = list(dict.fromkeys(row["name"] for row in both))
        expect(page.locator(".experts .name")).to_have_text(names)
