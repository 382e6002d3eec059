"""Hidden and merged members, kept columns and thin skills, as the directory shows them."""

import re

import pytest

from directory import names_on, text_of


@pytest.fixture
def team(vouchrank, arcs, table):
    people = ["a,Ann,Oslo", "b,Bob,Rome", "c,Cy,Oslo", "secret7,Zelda Quist,Atlantis"]
    rare = [f"{fan}>{it}" for fan in ("a", "x", "y") for it in ("secret7:Rare", "c:JS")]
    vouchrank(
        "run",
        arcs("a>secret7", "c>secret7", "secret7>b", "b>c", "a>b:Web", *rare),
        table("members", "member,name,office", *people),
        table("contacts", "member,contact", "a,secret7", "secret7,b"),
        *("--keep", "office"),
    )
    return vouchrank


def test_a_hidden_member_is_gone_at_once_from_every_route(site, team):
    showing = [
        *("/", "/?q=S", "/?q=S&near=a", "/?q=zel", "/person?member=b&skill=S", "/overview"),
        *("/overview?by=office", "/api/experts?skill=S", "/api/experts?skill=S&near=a"),
        *("/api/export?skill=S", "/api/explain?member=b&skill=S", "/api/suggest?text=qui"),
        *("/api/risks", "/api/risks?by=office", "/api/profile?member=Zelda+Qvist"),
    ]
    naming = [
        *("/person?member={}", "/?q={}", "/?q=S&near={}", "/?q=S&where=office%3D{}"),
        *("/api/profile?member={}", "/api/explain?skill=S&member={}", "/api/suggest?text={}"),
        *("/api/experts?skill=S&near={}", "/api/risks?without={}"),
        "/api/experts?skill=S&where=office%3D{}",
    ]
    assert [address for address in showing if "Zelda Quist" not in site.get(address).text] == []
    team("hide", "secret7")
    for address in showing:
        text = site.get(address).text
        assert not any(word in text for word in ("secret7", "Quist", "Atlantis")), address
    for address in naming:
        for known in ("secret7", "Zelda Quist", "Atlantis"):
            hers, nobodys = (site.get(address.format(each)) for each in (known, "xqzvw"))
            assert hers.status_code == nobodys.status_code
            as_unknown = hers.text.replace(known, "xqzvw").replace("Zelda+Quist", "xqzvw")
            # The nearest names come in an order that depends on what was typed.
            assert sorted(as_unknown) == sorted(nobodys.text), (address, known)
    assert "A hidden member Endorsed them for S" in text_of(site.get("/person?member=b&skill=S"))
    assert "Ann → a hidden member → Bob" in text_of(site.get("/?q=S&near=a"))
    for address in ("/overview", "/overview?by=office", "/api/risks?by=office"):
        assert "hidden" not in text_of(site.get(address)), address
    team("unhide", "secret7")
    assert "Zelda Quist" in names_on(site.get("/?q=S"))


def test_kept_columns_filter_and_old_names_still_lead_there(site, team):
    page = site.get("/experts?skill=S&where=OFFICE%3Doslo")
    assert names_on(page) == ["Cy"]
    assert '<option value="office=Oslo" selected>' in page.text
    assert "Cy Oslo" in text_of(page)
    page = site.get("/?q=who+in+oslo+knows+S")
    assert (names_on(page), "to mean S Office: Oslo" in text_of(page)) == (["Cy"], True)
    assert 'The nearest are "Oslo"' in text_of(site.get("/?q=S&where=office%3DOlso"))
    both = site.get("/", params={"q": "S", "where": ["office=Oslo", "office=Rome"]})
    assert "Nobody fits these filters" in text_of(both)
    assert "Cy alone in Oslo" in text_of(site.get("/overview?by=Office"))
    assert "no kept column" in text_of(site.get("/overview?by=salary"), 404)
    for address, arguments in {
        "experts?skill=S&where=office%3Drome": "experts S --where office=rome",
        "export?skill=S&where=office%3Doslo": "export --skill S --where office=oslo",
        "risks?by=office&without=Cy": "risks --by office --without c",
    }.items():
        assert site.get(f"/api/{address}").json() == team.rows(*arguments.split()) != []

    team("merge", "skill", "JS", "Web", "--yes")
    team("merge", "member", "c", "b", "--yes")
    assert "We took “js” to mean Web" in text_of(site.get("/?q=js"))
    assert names_on(site.get("/experts?skill=JS")) == [
        row["name"] for row in team.rows("experts", "Web")
    ]
    for old in ("c", "cy"):
        assert "Bob Office Rome" in text_of(site.get(f"/person?member={old}"))
        assert "People B Bob" in text_of(site.get(f"/?q={old}"))


def test_a_profile_labels_its_values_and_leavers_are_in_no_list(site, vouchrank, arcs, table):
    rows = [f"m{n},Person {n},Oslo,M,2014-11-{n + 10},7{n}001,,,," for n in range(12)]
    rows += [
        "b1,Bjørn Aas,Oslo,M,2013-01-01,78001,Analyst,b1@example.org,https://example.org/b1,",
        "b2,Bjørn Aas,Rome,M,2013-01-02,79001,,,,",
        "gone,Lev Quist,Oslo,M,2013-01-03,77001,,lev@example.org,,2020-01-31",
    ]
    vouchrank(
        "run",
        arcs("m1>b1", "gone>m2", *(f"m{n}>gone:{skill}" for n in range(4) for skill in "ST")),
        table("members", "member,name,office,sex,hired,pay,job,mail,page,end", *rows),
        table("contacts", "member,contact", "b2,b1"),
        *("--keep", "office", "--keep", "sex", "--keep", "hired", "--keep-private", "pay"),
        *("--columns", "title=job,email=mail,link=page,left=end"),
    )
    page = site.get("/person?member=b1")
    header = "Bjørn Aas Analyst b1@example.org example.org/b1 Hired 2013-01-01 Office Oslo Sex M"
    assert header in text_of(page)
    assert 'href="mailto:b1@example.org"' in page.text
    listing = site.get("/?q=S")
    assert re.findall(r'<label for="where-\d">(\w+)', listing.text) == ["Office", "Sex"]
    assert "Bjørn Aas Analyst · Oslo Endorsed" in text_of(listing)
    which = site.get("/?q=S&near=bjorn+aas")
    assert re.findall(r"near=(b\d)", which.text) == ["b1", "b2"]
    assert "Bjørn Aas Rome" in text_of(site.get("/person?member=Bjorn+Aas"), 400)

    routes = ["/api/experts?skill=S", "/api/export?skill=S", "/api/suggest?text=lev"]
    pages = ["/", "/?q=S", "/?q=lev", "/?q=S+or+T", "/overview", "/overview?by=office"]
    for address in [*routes, *pages, "/api/risks", "/api/profile?member=Lev+Qvist"]:
        assert "Lev Quist" not in site.get(address).text, address
    for address in routes:
        assert "Lev Quist" in site.get(f"{address}&include_left=true").text, address
    page = text_of(site.get("/person?member=Lev+Quist"))
    assert ("Has left" in page, "lev@" in page, "No. " in page) == (True, False, False)
    assert "Lev Quist (has left) Endorsed them" in text_of(site.get("/person?member=m2"))
    for address in [*routes, *pages, "/person?member=b1"]:
        assert not re.search(r"(?i)\b7\d+001\b|\bpay\b", site.get(address).text), address
    assert "Passed over “pay 78001”" in text_of(site.get("/?q=S+pay+78001"))
    assert site.get("/overview?by=pay").status_code == 404
