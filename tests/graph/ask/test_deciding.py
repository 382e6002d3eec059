"""`team`, `risks --without`, `changes`, `experts --range` and `fairness` on the graph."""

from datetime import date
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import vouchrank as package
from vouchrank.loaders.reading import read_tables
from vouchrank.ranking.analysis.ranges import rank_ranges
from vouchrank.ranking.data.numbered import number_network
from vouchrank.ranking.deduce.deduction import weighted_arcs
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.preparation import prepare

from networks import repeating_endorsements

IMPLIES = "from_skill,to_skill,probability"


def endorsed_by(count, member, skill):
    return [f"e{number}>{member}:{skill}" for number in range(count)]


def cells(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def test_a_team_is_the_smallest_or_the_best_of_its_size(vouchrank, arcs, table):
    vouchrank(
        "run",
        arcs(
            *("x>al:A", "y>al:A", "z>bo:A", "x>bo:B", "x>cy:C", "x>di:C", "y>ed:B", "z>ed:B"),
            *("x>fay:Narrow", "al>al:C"),
        ),
        table("implications", IMPLIES, "Narrow,C,0.01", "Narrow,Wide,0.9"),
        table("contacts", "member,contact", "di,bo"),
        table("members", "member,name,office", "al,,Oslo", "bo,,Lima", "cy,,Oslo", "ed,,Oslo"),
        *("--keep", "office"),
    )

    def team(*flags):
        return cells(vouchrank.rows("team", "a", "B", "C", *flags), "skill", "member", "rank")

    assert team() == [("A", "bo", 2), ("B", "bo", 2), ("C", "di", 1)]
    assert team("--size", 9) == [("A", "al", 1), ("B", "ed", 1), ("C", "cy", 1)]
    assert team("--where", "office=Oslo") == team("--size", 3)
    assert "1 with --size 3" in vouchrank("team", "A", "B", "C").err
    for wrong, said in [
        (["A", "B", "C", "--size", 1], 'would lack "C". Leave that out, or allow a size of 2'),
        (["A", "Wide"], 'direct evidence for "Wide"'),
        (["A", "C", "--where", "office=Lima"], 'fits the filter has direct evidence for "C"'),
        (["A", "--size", 0], "use 1 or more"),
        (["A", "Z"], 'no skill "Z"'),
    ]:
        assert said in vouchrank("team", *wrong, code=2).err
    vouchrank("hide", "bo")
    assert team() == team("--size", 3)


def test_on_the_company_a_team_is_the_best_that_the_lists_allow(vouchrank, examples):
    vouchrank("run", examples / "company")
    with package.connect() as client:
        skills = client.skills()["skill"].tolist()
        rows = client.experts(skills[:6], top=99, match="any").query("evidence == 'direct'")
        ranks = rows.pivot(index="member", columns="skill", values="rank").fillna(np.inf).to_numpy()
        covered = (ranks[list(team)].min(axis=0) for team in combinations(range(len(ranks)), 3))
        team = client.team(skills[:6], size=3)["rank"]
        assert (team.max(), team.sum()) == min((it.max(), it.sum()) for it in covered)
        assert client.team(skills[:12])["skill"].tolist() == skills[:12]
        with pytest.raises(package.InputError, match="at most 12 skills, and these are 13"):
            client.team(skills)


def test_a_leader_has_successors_however_many_cover_the_skill(vouchrank, arcs, table):
    counts = {"al": 12, "bo": 6, "cy": 5, "di": 4, "ed": 3}
    vouchrank(
        "run",
        arcs(
            *(f"{it}{number}>{it}:Go" for it, count in counts.items() for number in range(count)),
            *("x>al:Django", "x>fay:Python", "y>fay:Python", "z>gus:Python", "z>hal:Flask"),
        ),
        table("implications", IMPLIES, "Django,Python,0.1", "Flask,Django,0.1"),
    )

    def without(*members):
        flags = [flag for member in members for flag in ("--without", member)]
        return {row["skill"]: row for row in vouchrank.rows("risks", *flags)}

    rows = without("al")
    assert rows.keys() == {"Go", "Django"}
    go, django = rows["Go"], rows["Django"]
    assert (go["risk"], go["people"], go["rank"]) == ("leader leaves", 4, 1)
    assert go["successors"] == ["bo", "cy", "di"]
    assert (go["share"], go["behind"]) == pytest.approx((12 / 30, 1 - 6 / 12))
    assert django["risk"] == "uncovered"
    assert django["successor_names"] == "hal (from Flask), fay (from Python), gus (from Python)"
    assert cells(without("bo").values(), "risk", "rank", "behind") == [("large share leaves", 2, 0)]
    assert without("al", "bo")["Go"]["successors"] == ["cy", "di", "ed"]
    vouchrank("hide", "bo")
    assert without("al")["Go"]["successors"] == ["cy", "di", "ed"]


def test_by_group_the_hidden_cover_nothing_and_the_uncovered_can_be_listed(vouchrank, arcs, table):
    offices = table("members", "member,name,office", "al,,Oslo", "bo,,Lima", "cy,,Rome", "di,,Oslo")
    endorsements = arcs(*endorsed_by(3, "al", "Go"), *endorsed_by(3, "cy", "Go"), "e0>bo:Stray")
    vouchrank("run", endorsements, offices, "--keep", "office")
    vouchrank("hide", "cy")
    assert cells(vouchrank.rows("risks"), "skill", "members", "little_known") == [
        ("Stray", ["bo"], True),
        ("Go", ["al", "hidden"], False),
    ]
    vouchrank("hide", "al")
    by = "risks", "--by", "office"
    assert cells(vouchrank.rows(*by), "skill", "group") == [("Stray", "Lima")]
    assert cells(vouchrank.rows(*by, "--all-groups"), "skill", "group", "people") == [
        ("Go", "Lima", 0),
        ("Go", "Oslo", 0),
        ("Stray", "Oslo", 0),
        ("Stray", "Lima", 1),
    ]
    assert cells(vouchrank.rows("risks", "--where", "office=Oslo"), "members") == [([],), ([],)]


SETTINGS = [
    {},
    {"deduce": "learned", "weights": "evidence", "half_life": 40.0},
    {"blend": 2.0, "hops": 2},
    {"trusted": ["m003", "m007"], "contacts_only": True},
    {"ranker": "hits", "weights": "evidence"},
]


@pytest.mark.parametrize("settings", SETTINGS, ids=lambda it: "-".join(it) or "paper")
def test_changes_and_ranges_follow_the_settings_of_the_ranking(
    vouchrank, table, tmp_path, settings
):
    rows = repeating_endorsements(1, members=14, skills=4, rows=240)
    rows.to_csv(endorsements := tmp_path / "endorsements.csv", index=False)
    implications = table("implications", IMPLIES, "s0,s1,0.6", "s1,s2,0.5")
    pairs = [f"m{a:03},m{b:03}" for a, b in combinations(range(14), 2) if (a + b) % 4]
    contacts = table("contacts", "member,contact", *pairs)
    flags = dict(settings)
    if "trusted" in flags:
        flags["trusted"] = table("trusted", *settings["trusted"])
    words = [
        f"--{name}".replace("_", "-") + f"={it}" * (it is not True) for name, it in flags.items()
    ]
    vouchrank("run", endorsements, implications, contacts, *words)

    def ranks(day):
        ranked = package.rank(
            rows[rows["date"] <= day], implications, contacts=contacts, **settings
        )
        return ranked.set_index(["skill", "member"])["rank"].to_dict()

    since, until = (str(day.date()) for day in rows["date"].quantile([0.2, 0.7], "nearest"))
    before, after = ranks(since), ranks(until)
    expected = {
        (*key, before.get(key), after.get(key))
        for key in before.keys() | after.keys()
        if before.get(key) != after.get(key)
    }
    asked, columns = ("changes", "--since", since, "--until", until), ("skill", "member")
    found = vouchrank.rows(*asked)
    assert set(cells(found, *columns, "rank_before", "rank")) == expected
    assert len(expected) > 10
    for then, now, change in cells(found, "rank_before", "rank", "change"):
        assert change == ("new" if not then else "rose" if now and now < then else "fell")
    assert vouchrank.rows(*asked, "--skill", "S2") == [it for it in found if it["skill"] == "s2"]

    network = number_network(read_tables(endorsements, implications, contacts=contacts))
    options = RankOptions(**flags | ({"trusted": "file"} if "trusted" in flags else {}))
    prepared = prepare(network, options, settings.get("trusted"))
    given = network.endorsements
    given = given.where(given.between(network.contacts)) if options.contacts_only else given
    (arcs,) = weighted_arcs(
        given, prepared.matrix, np.array([2]), prepared.options, prepared.ageing
    )
    listed = vouchrank.rows("experts", "s2", "--range")
    members = pd.Index(network.members["member"]).get_indexer([row["member"] for row in listed])
    ranges = rank_ranges(arcs, prepared.options, prepared.base, members)
    assert cells(listed, "rank_low", "rank_high") == list(zip(*ranges, strict=True))
    assert [*listed[0]][-2:] == ["rank_low", "rank_high"]


def test_changes_say_what_grows_and_what_they_cannot_place(vouchrank, arcs, table):
    assert "Nothing is ranked" in vouchrank("changes", "--since", "2025-01-01", code=2).err
    vouchrank("run", arcs("a>b:Go", "a>b:Undated"), "--deduce", "none")
    assert "has a date" in vouchrank("changes", "--since", "2025-01-01", code=2).err
    rows = [
        "a,c,Go,2025-01-31 23:59",
        "b,d,Go,2025-02-01",
        "c,d,Go,2025-02-02",
        "a,b,AI,2025-02-03",
    ]
    rows += ["a,b,Cobol,2025-01-10", "a,c,Cobol,2025-01-10"]
    vouchrank("run", table("dated", "endorser,endorsee,skill,date", *rows), "--deduce", "none")
    asked = "changes", "--since", "2025-01-31"
    assert cells(
        vouchrank.rows(*asked), "member", "rank_before", "rank", "change", "endorsers"
    ) == [
        ("b", None, 1, "new", 1),
        ("d", None, 1, "new", 2),
        ("c", 1, 2, "fell", 1),
    ]
    said = vouchrank(*asked).err
    assert "Go from 1 to 3; AI from 0 to 1." in said
    assert "2 undated endorsements" in said
    assert cells(vouchrank.rows(*asked, "--skill", "AI"), "member") == [("b",)]
    assert "is from 2025-02-03" in vouchrank("changes", "--since", "2026-01-01").err
    for wrong, said in [
        (["--since", "last spring"], "is no date"),
        (["--since", "2025-02-30"], "is no date"),
        (["--since", "2025-01-09"], "first endorsement is from 2025-01-10"),
        (["--since", "2025-01-09", "--skill", "AI"], "first endorsement is from 2025-01-10"),
        (["--since", "2025-02-01", "--until", "2025-01-20"], "use a later day"),
        (["--since", "2025-02-01", "--skill", "Undated"], 'for "Undated" has a date'),
    ]:
        assert said in vouchrank("changes", *wrong, code=2).err
    vouchrank("hide", "d")
    with package.connect() as client:
        assert client.changes(date(2025, 1, 31), skill="go")["member"].tolist() == ["c"]


def test_leavers_are_in_no_answer_but_as_having_left(vouchrank, table):
    rows = [f"e{n},{it},Go,2025-01-05" for n, it in enumerate(["al"] * 5 + ["bo"] * 4 + ["cy"] * 3)]
    rows += ["e0,al,Cobol,2025-01-05", "e0,di,Go,2025-03-01"]
    members = table("members", "member,name,gone", "al,,2025-02-15", "bo,,2025-01-20", "cy,,")
    endorsements = table("endorsements", "endorser,endorsee,skill,date", *rows)
    vouchrank("run", endorsements, members, "--columns", "left=gone", "--deduce", "none")
    asked = "changes", "--since", "2025-01-31", "--skill", "Go"
    assert cells(vouchrank.rows(*asked), "member", "change") == [("di", "new"), ("al", "left")]
    assert vouchrank.rows(*asked, "--until", "2025-02-14") == []
    assert cells(vouchrank.rows("team", "Go"), "member", "rank") == [("cy", 3)]
    assert cells(vouchrank.rows("team", "Go", "--include-left"), "member") == [("al",)]
    assert cells(vouchrank.rows("risks"), "skill", "members") == [
        ("Cobol", []),
        ("Go", ["cy", "di"]),
    ]
    assert cells(vouchrank.rows("risks", "--include-left"), "members") == [(["al"],)]
    assert cells(vouchrank.rows("risks", "--without", "al"), "skill", "successors") == [
        ("Cobol", []),
        ("Go", ["cy", "di"]),
    ]


def test_someone_who_declined_a_skill_is_in_no_answer_about_it(vouchrank, cypher, table):
    rows = [f"e{n},{it},Go,2025-01-0{n + 1}" for n, it in enumerate(["al", "bo", "bo", "cy"])]
    vouchrank("run", table("endorsements", "endorser,endorsee,skill,date", *rows))
    cypher("MATCH (m:Member {id: 'bo'}), (s:Skill) CREATE (m)-[:VOUCHRANK_DECLINED]->(s)")
    assert cells(vouchrank.rows("team", "Go"), "member", "rank") == [("al", 2)]
    assert cells(vouchrank.rows("risks"), "members") == [(["al", "cy"],)]
    assert cells(vouchrank.rows("risks", "--without", "al"), "successors") == [(["cy"],)]
    assert vouchrank.rows("risks", "--without", "bo") == []
    assert cells(vouchrank.rows("changes", "--since", "2025-01-01"), "member") == [("cy",), ("al",)]


def test_fairness_finds_a_favoured_group_in_a_private_column(vouchrank, arcs, table):
    kinds = ["tall"] * 30 + ["short"] * 40 + ["rare"] * 3 + ["rarer"] * 3 + [""] * 2
    members = [f"m{at},,{kind},{'Oslo' if at < 73 else 'Lima'}" for at, kind in enumerate(kinds)]
    # In each of three skills, ten of the tall are endorsed by as many of the short.
    endorsements = [f"m{30 + at % 20}>m{at}:S{at // 10}" for at in range(30)]
    vouchrank(
        "run",
        arcs(*endorsements, "m0>m1:Other"),
        table("members", "member,name,height,office", *members),
        *("--keep-private", "height", "--keep", "office", "--deduce", "none"),
    )
    asked = "fairness", "--by", "Height"
    rows = vouchrank.rows(*asked)
    assert cells(rows, "group", "members", "share_of_top", "gap", "took_part", "endorse_own") == [
        ("short", 40, 0, "fewer", 20, 0),
        ("tall", 30, 1, "more", 1, 1),
        ("(small groups)", 8, 0, "", 0, None),
    ]
    assert rows[1]["share_of_members"] == pytest.approx(30 / 78)
    assert "no proof of bias" in vouchrank(*asked).err
    in_oslo = vouchrank(*asked, "--where", "office=Oslo", "--skill", "Other")
    assert "too few even to pool: 3 members" in in_oslo.err
    assert "No gap is larger than chance" in in_oslo.err
    assert "small" not in in_oslo.out
    assert "two groups" in vouchrank(*asked, "--where", "office=Lima", code=2).err
    assert "no kept column" in vouchrank("fairness", "--by", "weight", code=2).err
    vouchrank("hide", "m0")
    assert cells(vouchrank.rows(*asked), "members", "took_part")[1] == (29, 0)
