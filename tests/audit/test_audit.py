import pandas as pd
import pytest

from vouchrank.audit.report import audit
from vouchrank.network import empty_table

from networks import endorsed, implies, numbered

HONEST = [f"h{n} h{n + 1}" for n in range(30)]


def found(kind, endorsements, implications=None):
    return audit(numbered(endorsements, implications), empty_table("claims"), None, [kind])


def alliance(assistants, skill="S"):
    pairs = [pair for n in range(assistants) for pair in (f"fake{n} leader", f"leader fake{n}")]
    return [f"{pair} {skill}" for pair in pairs]


@pytest.fixture(scope="module")
def math_site(shared_data):
    return pd.read_csv(shared_data / "math-site" / "endorsements.csv", dtype=str).iloc[:, :3]


@pytest.mark.parametrize("disguised", [False, True])
@pytest.mark.parametrize("assistants", range(2, 9))
def test_a_planted_alliance_is_among_the_first_five_rings(math_site, assistants, disguised):
    skill = math_site["skill"].value_counts().index[(assistants - 2) * 40]
    busiest = (math_site["endorser"].value_counts() * math_site["endorsee"].value_counts()).idxmax()
    cover = [f"{busiest} leader {skill}", f"fake0 {busiest} {skill}"] if disguised else []
    planted = endorsed(*alliance(assistants, skill), *cover).iloc[:, :3]
    rings = found("ring", pd.concat([math_site, planted])).head(5).set_index("member")
    assert rings.loc["leader", "members"] == [*(f"fake{n}" for n in range(assistants)), "leader"]
    assert rings.index[rings["notable"]].tolist() == ["leader"]


@pytest.mark.parametrize("project", ["dpdk-2019", "edk2-2020"])
def test_the_core_of_a_project_is_closed_but_not_notable(project, shared_data):
    rows = pd.read_csv(shared_data / "code-review" / project / "endorsements.csv", dtype=str)
    rings = found("ring", rows[rows["endorser"] != rows["endorsee"]].iloc[:, :3].drop_duplicates())
    assert set(rings["notable"]) == {False}


def test_a_ring_that_others_confirm_comes_after_a_self_made_one():
    maintainers = ["x y", "y z", "z x", *(f"h{n} {'xyz'[n % 3]}" for n in range(12))]
    rings = found("ring", endorsed(*HONEST, *maintainers, *alliance(2)))
    assert rings["members"].tolist() == [["fake0", "fake1", "leader"], [*"xyz"]]
    assert (rings["notable"].tolist(), rings["gain"].idxmax()) == ([True, False], 1)


def test_rings_are_ordered_by_what_their_members_pass_to_one_another():
    rings = found("ring", endorsed(*HONEST, "p q", "q p", *alliance(2), "x y", "y z", "z w", "w x"))
    assert rings["members"].tolist() == [[*"wxyz"], ["fake0", "fake1", "leader"], ["p", "q"]]
    # A closed group of n keeps n / (1 − d), of which it started with n.
    assert rings["gain"].tolist() == pytest.approx([n / 0.15 - n for n in (4, 3, 2)])


def test_a_ring_in_one_skill_is_found_among_members_who_are_otherwise_honest():
    honest = [f"{m} h{n} T" for m in ("leader", "fake0", "fake1") for n in range(5)]
    rings = found("ring", endorsed(*HONEST, *honest, *alliance(2)), implies("S U 0.5"))
    assert rings[["member", "skill"]].to_numpy().tolist() == [["leader", "S"]]


def test_neither_a_returned_favour_nor_a_whole_community_is_a_ring():
    favour = ["h1 h0", "h1 h5", "h1 h6", "h0 h7", "h0 h8"]
    assert found("ring", endorsed(*HONEST, *favour)).empty
    assert found("ring", endorsed(*HONEST, "h30 h0")).empty


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("Simulation", "Simulations", True),
        ("Web Technology", "web technologies", True),
        ("Data Visualisation", "data-visualization", True),
        ("Node.js", "NodeJS", True),
        ("Modelling", "Modeling", True),
        ("Machine Learning", "ML", True),
        ("C", "C++", False),
        ("C#", "C++", False),
        ("CS", "CSS", False),
        ("Java", "JavaScript", False),
        ("Python 2", "Python 3", False),
        ("v1.1", "v11", False),
    ],
)
def test_likely_synonyms(one, other, alike):
    rows = [("a", "b", one), ("c", "b", one), ("a", "b", other)]
    pairs = found("synonym", pd.DataFrame(rows, columns=["endorser", "endorsee", "skill"]))
    assert pairs[["skill", "related"]].to_numpy().tolist() == ([[one, other]] if alike else [])


def test_synonyms_that_already_imply_each_other_are_settled():
    linked = implies("Test Tests 1", "Tests Test 1")
    assert found("synonym", endorsed("a b Test", "a c Tests"), linked).empty


def test_every_kind_through_the_command(vouchrank, arcs, table):
    vouchrank(
        "load",
        arcs("a>b:Java", "c>b:C++", "a>c:Programming", "a>d:Java", "a>d:Programming"),
        table("pi", "from_skill,to_skill,probability", "Java,Programming,.8", "C++,Programming,.8"),
        table("c", "member,contact", "a,b", "c,a", "a,d"),
        table("s", "member,skill", "b,Java", "b,C++", "d,Java", "d,Programming", "a,Go"),
    )
    columns = "kind", "member", "skill", "related", "endorser", "endorsements"
    assert [[row[name] for name in columns] for row in vouchrank.rows("audit")] == [
        ["bottom-up", "b", "Programming", "C++, Java", None, 2],
        ["top-down", "c", "Programming", "C++, Java", None, 1],
        ["claimed-not-endorsed", "a", "Go", None, None, 0],
        ["endorsed-not-claimed", "c", "Programming", None, None, 1],
        ["not-contacts", "b", "C++", None, "c", 1],
    ]


def test_the_table_counts_each_kind_and_spells_out_only_what_is_notable(vouchrank, examples):
    vouchrank("load", examples / "company")
    rows = pd.DataFrame(vouchrank.rows("audit"))
    counts, findings = (part.splitlines()[1:] for part in vouchrank("audit").out.split("\n\n"))
    counted = {line.split()[0]: int(line.split()[1]) for line in counts}
    assert {kind: n for kind, n in counted.items() if n} == rows["kind"].value_counts().to_dict()
    assert [line.split()[0] for line in findings] == ["ring", "same-name"]
    assert "m17, m38, m44 pass" in findings[0]


def test_an_empty_graph_has_no_findings(vouchrank):
    assert vouchrank.rows("audit") == []


def test_bursts_and_one_sided_repeats():
    burst = [f"a b S 2024-01-01T2{n // 2}:{n}0" for n in range(4)] + [
        "a b S 2024-01-02T09:00",
        "a b S 2024-03-01",
    ]
    steady = [f"{who} c S 2024-0{month}-01" for month in range(1, 8) for who in "de"]
    table = endorsed(*burst, *steady, *["f g S"] * 9, "h g S")
    columns = ["endorser", "member", "endorsements"]
    assert found("burst", table)[columns].to_numpy().tolist() == [["a", "b", 5]]
    assert found("one-sided", table)[columns].to_numpy().tolist() == [["f", "g", 9], ["a", "b", 6]]
