"""The shipped Browser queries and those in the docs, against what the client answers."""

import re
from importlib.resources import files
from pathlib import Path

import pandas as pd
import pytest

import vouchrank
from vouchrank.cypher import statement
from vouchrank.loaders.options import ReadOptions

from pages import drop_on_browser, local_page, log_in_to_browser, run_in_browser

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = sorted(
    entry.name.removesuffix(".cypher")
    for entry in (files("vouchrank.cypher") / "browser").iterdir()
    if entry.name.endswith(".cypher")
)


def parameter_line(text):
    return re.search(r"^// (:param .*)$", text, re.MULTILINE)[1]


@pytest.fixture(scope="module")
def client(company):
    with vouchrank.connect() as client:
        yield client


@pytest.fixture
def pasted(client):
    """Runs a shipped query with the values in its own :param line."""

    def run(name, **changes):
        text = statement(f"browser/{name}")
        values = client.query(parameter_line(text).replace(":param", "RETURN")).iloc[0, 0]
        return client.query(text, values | changes)

    return run


def same(rows, expected, *columns):
    assert len(expected)
    assert rows[[*columns]].to_dict("records") == [
        pytest.approx(row) for row in expected[[*columns]].to_dict("records")
    ]


def test_every_shipped_query_has_a_test():
    assert [name for name in SHIPPED if f"test_{name}" not in globals()] == []


def test_top_experts(pasted, client):
    same(pasted("top_experts"), client.experts("Python"), "rank", "member", "name", "pagerank")


@pytest.mark.ci
def test_experts_where(pasted, client, company, examples):
    client.load(examples / "company", read=ReadOptions(keep=("office",)))
    endorser = client.explain("m37", "Programming")["name"].iloc[0]
    client.hide(endorser)
    try:
        expected = client.experts("Python", where="office=Oslo")
        same(pasted("experts_where"), expected, "member", "authority")
        for name in SHIPPED:
            assert endorser not in pasted(name).to_csv(), name
    finally:
        client.unhide(endorser)
        client.load(examples / "company", replace=True)
        company("rank")


def test_top_experts_graph(pasted, client):
    expected = client.experts("Python").query("rank <= 10")["member"].tolist()
    assert [member["id"] for member in pasted("top_experts_graph")["m"]] == expected


def test_above_percentile(pasted, client):
    same(pasted("above_percentile"), client.experts("Python", percentile=90), "member", "pagerank")
    for cut in (0, 80, 95, 98, 99):
        expected = client.experts("Programming", percentile=cut)["member"]
        assert {*pasted("above_percentile", skill="programming", percentile=cut)["member"]} == {
            *expected
        }


def test_find_member(pasted):
    assert pasted("find_member").to_numpy().tolist() == [["m37", "Kirsten Dahl"]]


@pytest.mark.parametrize("member", ["m37", "m01"])
def test_profile(pasted, client, member):
    rows = pasted("profile", member=member).rename(columns={"direct_endorsers": "endorsers"})
    by_skill = (each.sort_values("skill") for each in (rows, client.profile(member)))
    same(*by_skill, "skill", "authority", "claimed", "endorsers")


@pytest.mark.parametrize("member", ["m37", "m38"])
def test_behind_a_score(pasted, client, member):
    both = pasted("behind_a_score", member=member), client.explain(member, "Programming")
    same(*(each.sort_values("endorser") for each in both), "endorser", "weight", "contribution")


def test_behind_a_score_graph(pasted, client):
    drawn = {member["id"] for member in pasted("behind_a_score_graph")["endorser"]}
    assert drawn == {*client.explain("m37", "Programming")["endorser"]}


def test_skill_map(pasted, examples):
    given = pd.read_csv(examples / "company" / "implications.csv").to_numpy().tolist()
    rows = pasted("skill_map").to_numpy()
    assert sorted([a["name"], b["name"], i["probability"]] for a, i, b in rows) == sorted(given)


def test_several_skills(pasted, client):
    weakest = client.experts(["Python", "Leadership"]).groupby("member")["authority"].min()
    assert pasted("several_skills").set_index("member")["weakest"].to_dict() == weakest.to_dict()
    assert len(weakest)
    assert pasted("several_skills", skills=["Python", "Unheard of"]).empty


def test_near_me(pasted, client):
    rows = pasted("near_me").assign(path=lambda rows: rows["introduction"].map(" > ".join))
    same(rows, client.experts("Python", near="m01"), "member", "path")


def test_rests_on_one_person(pasted, client):
    added = (
        client.export().assign(added=lambda rows: rows["authority"] - 1).groupby("skill")["added"]
    )
    shares = added.max() / added.sum()
    for least in (0.3, 0.5):
        rows = pasted("rests_on_one_person", share=least).set_index("skill")["share"]
        assert rows.to_dict() == pytest.approx(shares[shares >= least].to_dict())
    assert 0 < (shares >= 0.3).sum() < len(shares)


def test_each_query_in_the_docs_gives_the_rows_shown_below_it(client):
    text = "\n".join(p.read_text("utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    shown = re.findall(r"```cypher\n([^\0]*?)```\s+((?:\|.*\n)+)", text)
    assert len(shown) == text.count("```cypher") > 0
    for query, table in shown:
        header, _, *rows = (
            [c.strip() for c in line.split("|")[1:-1]] for line in table.splitlines()
        )
        found = client.query(query)
        assert [[*found], *found.astype(str).to_numpy().tolist()] == [header, *rows]


@pytest.mark.slow
def test_the_real_browser_logs_in_imports_the_kit_and_answers(company, services, chromium):
    company("up")
    kit = services.settings.home / "browser"
    with local_page(chromium) as page:
        log_in_to_browser(page, services.neo4j)
        drop_on_browser(page, kit / "style.grass")
        drop_on_browser(page, kit / "favourites.zip")
        run_in_browser(page, parameter_line(statement("browser/top_experts")))
        page.get_by_text('"skill": "Python"').wait_for()
        best = run_in_browser(page, statement("browser/top_experts")).locator("tbody tr").first
        assert '"m37" "Kirsten Dahl" 16.3746' in " ".join(best.inner_text().split())
        drawn = run_in_browser(page, statement("browser/top_experts_graph"))
        drawn.locator("g.node", has_text="Kirsten").locator("circle[fill='#2F6DB5']").wait_for()
        page.get_by_test_id("navigationFavorites").click()
        page.get_by_text("vouchrank", exact=True).click()
        page.get_by_text("Skills that rest on one person").wait_for()
        assert page.outside == []
