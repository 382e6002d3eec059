"""What the pages say, on small graphs whose answers are plain."""

import re
from itertools import combinations

import pandas as pd
import pytest
from playwright.sync_api import expect

from vouchrank.web.skill_map import LETTER, draw_map

from directory import names_on, text_of
from pages import assert_accessible
from repositories import Repo


def test_the_pages_follow_the_graph_from_empty_to_ranked_again(site, vouchrank, arcs):
    for address in ("/", "/?q=S", "/skills", "/overview"):
        assert "Nothing has been ranked yet" in text_of(site.get(address))
    vouchrank("load", arcs("a>b"))
    assert "Nobody is listed for this yet" in text_of(site.get("/?q=S"))
    assert "No scores for S yet" in text_of(site.get("/person?member=b"))
    vouchrank("rank")
    assert names_on(site.get("/?q=S")) == ["b"]
    assert "may be behind" not in text_of(site.get("/?q=S"))
    vouchrank("load", arcs("b>c"))
    assert "may be behind" in text_of(site.get("/?q=S"))
    vouchrank("rank")
    assert names_on(site.get("/?q=S")) == ["c", "b"]
    vouchrank("rank", "--damping", 0.5)
    assert "Score 1.75" in text_of(site.get("/?q=S"))
    assert "No skills yet" in text_of(site.get("/person?member=a"))
    assert "No skill or person matches" in text_of(site.get("/?q=xqzvw"))


def test_evidence_is_put_into_words_and_the_drawing_adds_up(site, vouchrank, table, tmp_path):
    rows = ["ann,bob,Java,2024-01-05", "ann,bob,Java,2024-03-05", "ann,bob,Kotlin,2025-01-05"]
    rows += ["bob,cy,Kotlin,2023-07-01", "bob,dee,Java,"]
    files = [
        table("endorsements", "endorser,endorsee,skill,date", *rows),
        table("implications", "from_skill,to_skill,probability", "Kotlin,Java,0.5"),
    ]
    vouchrank("run", *files, "--weights", "evidence", "--giving", 0.5)
    listing = text_of(site.get("/experts?skill=java"))
    assert "bob Last active Jul 2023 Endorsed by 1 person Last endorsed Mar 2024" in listing
    assert "cy Deduced from related skills Last endorsed Jul 2023" in listing
    assert "dee Endorsed by 1 person Score" in listing
    assert "ann Last active Jan 2025 Endorses others for it" in listing
    assert "Related skills Kotlin" in listing

    why = text_of(site.get("/person?member=bob&skill=Java"))
    assert "ann Endorsed them for Java twice, and for Kotlin" in why
    assert "Credit for their own endorsements" in why
    parts = list(map(float, re.findall(r"\+(\d+\.\d+)", why)))
    score = vouchrank.scores("Java", "authority")["bob"]
    assert (len(parts), sum(parts)) == (3, pytest.approx(score, abs=0.015))
    assert f"Score {score:.2f}" in why

    vouchrank("explain", "bob", "Java", "--output", tmp_path / "why.html")
    drawn = (tmp_path / "why.html").read_text("utf-8")
    assert "1 endorser and their own endorsements of others" in drawn
    assert "Java × 2, Kotlin (0.5)" in drawn


def test_own_work_in_a_repository_is_a_skill_and_an_arc(site, vouchrank, tmp_path):
    repository = Repo(tmp_path / "code")
    repository.commit("Ann <ann@example.org>", "net/a.c", "Reviewed-by: Bob <bob@example.org>")
    for _ in range(2):
        repository.commit("Bob <bob@example.org>", "disk/b.c")
    flags = "--git-skills", "folders", "--weights", "evidence", "--deduce", "none"
    vouchrank("run", repository.path, *flags)
    assert re.search(r"Bob Last active \w+ \d+ Has worked on it", text_of(site.get("/?q=disk")))
    assert "Endorsements 1 and 3 records of own work" in text_of(site.get("/overview"))
    page = text_of(site.get("/person?member=Bob&skill=disk"))
    assert "Own work Wrote or reviewed 2 commits" in page
    assert "Has worked on disk" in page


def test_a_long_list_comes_in_pages_and_namesakes_stay_apart(site, vouchrank, arcs, table):
    chain = [f"m{n:02}>m{n + 1:02}" for n in range(45)]
    twins = table("members", "member,name", "m01,Sam Lee", "m02,Sam Lee")
    vouchrank("run", arcs(*chain, *(f"m{n:02}>m45:T" for n in range(20))), twins)
    pages = [site.get("/experts", params={"skill": "S", "page": page}) for page in (1, 2, 3)]
    everyone = [row["name"] for row in vouchrank.rows("experts", "S", "--top", 100)]
    assert [name for page in pages for name in names_on(page)] == everyone
    assert ['rel="next"' in page.text for page in pages] == [True, True, False]
    assert "There is no such page" in text_of(site.get("/experts?skill=S&page=4"))

    assert re.findall(r"Sam Lee Id (\w+)", text_of(site.get("/?q=sam"))) == ["m01", "m02"]
    assert "2 members are named" in text_of(site.get("/person?member=Sam+Lee"), 400)
    assert "2 members are named" in text_of(site.get("/?q=S&near=Sam+Lee"))
    why = site.get("/person?member=m45&skill=T")
    assert (len(names_on(why)), why.text.count("<tr>")) == (7, 1 + 13)
    assert "13 other endorsers" in text_of(why)


def test_every_endorser_is_counted_and_can_be_reached(site, vouchrank, arcs, table):
    given = [f"m{n:02}>star:{'S' if n < 61 else 'T'}" for n in range(70)]
    pi = table("implications", "from_skill,to_skill,probability", "T,S,0.5")
    vouchrank("run", arcs(*given, "m00>last"), pi)
    pages = [site.get(f"/person?member=star&skill=S&page={page}") for page in (1, 2)]
    assert "Endorsed by 61 people, and by 9 more for related skills" in text_of(pages[0])
    assert ['rel="next"' in page.text for page in pages] == [True, False]
    assert len({it for page in pages for it in re.findall(r"member=(m\d+)", page.text)}) == 70
    last = text_of(site.get("/person?member=last"))
    assert ("No. 2 of 2" in last, "Top" in last) == (True, False)

    vouchrank("query", "MATCH ()-[e:ENDORSES]->({id: 'last'}) DELETE e", "--write")
    last = text_of(site.get("/person?member=last&skill=S"))
    assert ("None stands behind it now" in last, "starting one" in last) == (True, False)


def test_the_overview_puts_the_weighty_skills_first(site, vouchrank, arcs, table):
    given = [f"m{n}>ann:Big" for n in range(9)] + [f"m{n}>bob:Small" for n in range(3)]
    people = table("members", "member,office", "ann,Oslo", "bob,Rome")
    vouchrank("run", arcs(*given, "m1>ann:Stray"), people, "--keep", "office")
    page = text_of(site.get("/overview"))
    assert "Big ann alone 9 Small bob alone 3 Too little is known about 1 skill" in page
    assert "Big Nobody in Rome ann alone in Oslo 9" in text_of(site.get("/overview?by=office"))
    page = text_of(site.get("/overview?by=office&group=rome"))
    assert "Big Nobody in Rome 9 Small bob alone in Rome 3" in page


def test_awkward_names_stay_text_and_work_in_addresses(vouchrank, browser, tmp_path):
    skills = ["CI/CD", "C# & .NET?", "..", "100% <b>'bold'</b>", "{{ 7 * 7 }}", "長" * 90]
    member, name = "a/../b?c=#", '<img src="x"> O\'Neil'
    rows = pd.DataFrame({"endorser": "fan", "endorsee": member, "skill": skills})
    rows.to_csv(tmp_path / "endorsements.csv", index=False)
    pd.DataFrame({"member": [member], "name": name}).to_csv(tmp_path / "members.csv", index=False)
    vouchrank("run", tmp_path)
    with browser() as page:
        page.set_viewport_size({"width": 340, "height": 800})
        for skill in skills:
            page.goto("/skills")
            page.get_by_text(skill, exact=True).click()
            expect(page.locator("h1")).to_have_text(f"Experts in {skill}")
            page.get_by_role("link", name=name).click()
            expect(page.locator("h1")).to_have_text(name)
            expect(page.locator("#why")).to_have_text(f"Behind the score in {skill}")
        assert_accessible(page)
        for address in ("/overview", "/"):
            page.goto(address)
            assert page.locator("main img, main b").count() == 0
        page.get_by_role("combobox").fill("neil")
        page.get_by_role("option", name=name).click()
        expect(page.locator("h1")).to_have_text(name)


@pytest.mark.parametrize(("count", "width"), [(1, 340), (2, 1040), (16, 340), (40, 1040)])
@pytest.mark.parametrize("linked", [False, True])
def test_names_on_the_map_neither_overlap_nor_leave_it(count, width, linked):
    experts = {f"skill {'x' * (n * 7 % 20)}{n}": 100 - n for n in range(count)}
    hub, *others = experts
    links = [{"source": each, "target": hub, "probability": 0.9} for each in others if linked]
    drawn = draw_map(experts, links, width)
    boxes = [
        (it.x - half, it.y - it.radius, it.x + half, it.y + it.radius + 18)
        for it in drawn.places
        for half in [LETTER * len(it.label) / 2]
    ]
    assert len(drawn.links) == len(links)
    for left, top, right, bottom in boxes:
        assert 0 <= left < right <= width
        assert 0 <= top < bottom <= drawn.height
    for one, other in combinations(boxes, 2):
        assert one[2] <= other[0] or other[2] <= one[0] or one[3] <= other[1] or other[3] <= one[1]
