"""Files that other products write, and the checks for what a reading may have got wrong."""

import csv

import pytest

from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network

ADVICE = {"one_skill": "Advice"}
NO_FLAGS = """hashtags quoted-list kobo-summary-column qualtrics-display-order gexf-spells ego-alter
qualtrics-unanswered-code gexf-timed-values cytoscape-undirected igraph-two-files skills-with-levels
taxonomy-level-columns staff-ids-and-addresses"""
CASES = {case: {} for case in NO_FLAGS.split()} | {
    "zero-tokens": {"one_skill": "Work", "only": "tokens>0"},
    "relation-column": ADVICE | {"only": "relation=advice"},
    "matrix-isolate": ADVICE,
    "r-matrix-x-prefix": ADVICE,
    "pajek": ADVICE,
}
HEADER = "endorser,endorsee,skill"


@pytest.mark.parametrize("case", CASES)
def test_a_file_that_was_misread_gives_its_expected_rows(shared_data, case):
    folder = shared_data / "misread-files" / case
    header, *expected = csv.reader((folder / "expected.csv").read_text().splitlines())
    network = read_network([folder / "input"], ReadOptions(**CASES[case]))
    kind = {"from_skill": "implications", "member": "claims"}.get(header[0], "endorsements")
    found = getattr(network, kind)[header].astype(str).to_numpy().tolist()
    assert sorted([it.removesuffix(" 00:00:00+00:00") for it in row] for row in found) == sorted(
        expected
    )


@pytest.mark.parametrize(
    ("header", "cells", "cure", "left"),
    [
        ("points", ("5", "0"), "points>0", "b"),
        ("approved", ("1", "0"), "approved=1", "b"),
        ("Is deleted", ("TRUE", "FALSE"), "Is deleted=FALSE", "c"),
        ("tie_type", ("conflict", "help"), "tie_type=help", "c"),
        ("Stand", ("live", "rejected"), "Stand=live", "b"),
    ],
)
def test_a_column_that_may_decide_is_reported_with_a_cure_that_works(
    read, rows, header, cells, cure, left
):
    text = f"{HEADER},{header}\na,b,S,{cells[0]}\na,c,S,{cells[1]}\n"
    (warning,) = read(text).warnings
    assert f'--only "{cure}"' in warning
    cured = read(text, only=cure)
    assert (rows(cured), cured.warnings) == ([("a", left, "S")], ())
    assert cured.reports[0].dropped == {"filtered row": 1}
    assert read(text, only=f"{header}=*").warnings == ()


def test_other_unused_columns_are_not_reported(read):
    text = f",{HEADER},team,points,post id\n0,a,b,S,red,5,0\n1,a,c,S,blue,10,1\n"
    assert read(text).warnings == ()


def test_a_condition_must_be_well_formed_and_name_a_column(refusal):
    assert 'no table has the column "skil"' in refusal(f"{HEADER}\na,b,S\n", only="skil=S")
    assert "write it like" in refusal(f"{HEADER}\na,b,S\n", only="skill>many")


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("Cy Moss,Ada Park Bo Li,SQL", 'member "Ada Park Bo Li" consists of the names'),
        ("Cy Moss,Ada Park and Bo Li,SQL", "consists of the names"),
        ("Cy Moss,-99,SQL", 'member "-99" looks like a code'),
        ("Cy Moss,Bo Li,-99", 'skill "-99" looks like a code'),
        ('Cy Moss,Bo Li,"""maps"', 'left over in the skill ""maps"'),
        ("Cy Moss,['Di,SQL", "left over in the member"),
        ("Cy Moss,@Bo Li,SQL", 'leading sign tells the member "@Bo Li"'),
    ],
)
def test_a_name_that_the_reading_made_up_is_reported(read, row, said):
    assert said in "\n".join(read(f"{HEADER}\nAda Park,Bo Li,SQL\n{row}\n").warnings)


def test_names_that_only_look_odd_are_not_reported(read):
    people = "Ada,Ada Park,C#\nD'Arcy,Bo (Oslo),.NET\nAda,James',C\nAda,Bo (Oslo),NET\n"
    assert read(f"{HEADER}\n{people}").warnings == ()
    assert read(f"{HEADER}\n-1,99,S\n7,8,S\n").warnings == ()


def test_a_hashtag_joins_its_word_in_the_files_or_the_graph(read):
    text = f"{HEADER}\na,b,#MachineLearning\na,b,#go\na,b,#1\na,c,1\na,c,Rust\n"
    skills = read(text, known=["Machine learning", "#rust"]).skills
    assert skills == ["#1", "#go", "#rust", "1", "Machine learning"]


@pytest.mark.parametrize(
    "grid", [",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\n", ",a,b,c\na,,x,\nb,x,,\nc,,,\n"]
)
def test_someone_with_no_tie_in_a_square_grid_is_a_member(read, grid):
    assert read(grid, **ADVICE).members["member"].tolist() == ["a", "b", "c"]


def test_the_headers_that_r_mends_are_the_members_down_the_side(read, rows):
    text = '"","Ann.Marie.O.Neil","X2.Bo"\n"Ann-Marie O\'Neil",0,1\n"2 Bo",1,0\n'
    assert {row[1] for row in rows(read(text, **ADVICE))} == {"Ann-Marie O'Neil", "2 Bo"}


def test_pajek_has_lists_matrices_and_named_relations(read, rows, refusal):
    text = (
        '% invented\n*Network team\n*Vertices 3\n1 "Ada P" 0.1 0.2\n2 Bo\n'
        '*Arcslist :1 "SQL"\n1 2 3\n'
        '*Edges :2 "Go"\n2 3 1.0 c Blue\n*Matrix :3 "C"\n0 0 0\n1 0 0\n0 0 0\n'
        "*Partition p\n*Vertices 3\n1\n1\n2\n"
    )
    assert set(rows(read({"a.paj": text}, columns="skill=relation"))) == {
        ("Ada P", "Bo", "SQL"), ("Ada P", "3", "SQL"), ("Bo", "3", "Go"), ("3", "Bo", "Go"),
        ("Bo", "Ada P", "C"),
    }  # fmt: skip
    assert 'line 3: "7" is the number of no vertex' in refusal("*Vertices 2\n*Arcs\n1 7\n")


@pytest.mark.parametrize("directed", [True, False])
def test_gml_is_read_as_networkx_writes_it(read, rows, directed):
    import networkx as nx

    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_edges_from([("Ada", "Bø", {"skill": "SQL"}), ("Ada", "Bø", {"skill": "Go"})])
    network = read({"a.gml": "\n".join(nx.generate_gml(graph))})
    names = dict(rows(network, "members"))
    expected = {("Ada", "Bø", "SQL"), ("Ada", "Bø", "Go")}
    expected |= set() if directed else {(b, a, skill) for a, b, skill in expected}
    assert {(names[a], names[b], skill) for a, b, skill in rows(network)} == expected


@pytest.mark.parametrize(
    "text",
    [
        "Level 1,Level 2,Level 3\nIT,Data,SQL\nIT,,Go\n",
        "Skill,Skill Group,Domain,Description\nSQL,Data,IT,Asks\nGo,,IT,Builds\n",
    ],
)
def test_each_level_of_a_taxonomy_is_below_the_next_filled_one(read, rows, text):
    assert rows(read(text), "taxonomy") == [("Data", "IT"), ("Go", "IT"), ("SQL", "Data")]


def test_a_level_of_nothing_is_no_claim(read, rows):
    text = "member,skills\na,\"{'SQL': 'Expert', 'Go': 0, 'C': None, 'R': 2.5}\"\n"
    assert rows(read(text), "claims") == [("a", "R"), ("a", "SQL")]


def test_a_summary_in_one_cell_gives_way_to_ticks_whose_names_are_in_brackets(read, rows):
    ask = "Whom would you ask about SQL?"
    text = f"Your name,{ask},{ask} (Ada Park),{ask} (Bo Li)\nCy,Ada Park Bo Li,true,true\n"
    assert rows(read(text + "Bo Li,,false,false\n")) == [
        ("Cy", "Ada Park", "SQL"),
        ("Cy", "Bo Li", "SQL"),
    ]


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("giver,recipient,tie\na,b,advice\nb,c,gossip\n", "tie=advice"),
        ("giver,recipient,Beziehung\na,b,Rat\nb,c,Streit\n", "Beziehung=Rat"),
        ("giver,recipient,amount\na,b,2.5\nb,c,0\nc,a,NA\n", "amount>0"),
        ("rater,ratee,advice\na,b,1\nb,c,0\n", "advice=1"),
    ],
)
def test_ties_with_no_skill_have_their_kinds_reported(read, rows, text, cure):
    assert f'--only "{cure}"' in "".join(read(text, **ADVICE).warnings)
    assert rows(read(text, only=cure, **ADVICE)) == [("a", "b", "Advice")]
