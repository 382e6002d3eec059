"""A file that is read in pieces and kept on disk gives what it gives when read whole."""

import random
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers import delimited
from vouchrank.loaders.reading import read_network
from vouchrank.network import ALL_COLUMNS

HEADER = "endorser,endorsee,skill,date,times\n"
SKILLS = ["Go", "go", " GO", "SQL", "Ünï", '"Data\nScience"', '"say ""hi"""']


def lines(count, date="2024-01-{:02}", seed=0):
    draw = random.Random(seed)
    return "".join(
        f"m{draw.randrange(12)}, m{draw.randrange(12)},{draw.choice(SKILLS)},"
        f"{draw.choice(['', date.format(draw.randint(13, 15))])},{draw.choice(['', 1, 3])}\n"
        for _ in range(count)
    )


PAIRS = "member;contact\n" + "".join(f"m{n % 17};m{n * n % 13}\n" for n in range(300))
BAD = "m1,,Go,,\n\nm1,m2,Go,never,\nm1,m2,Go,,1,extra\n"
IN_PIECES = {
    "repeats, loops and spellings": {"a.csv": HEADER + lines(400)},
    "several files": {"a.csv": HEADER + lines(200), "b.csv": HEADER + lines(200), "c.csv": PAIRS},
    "a mark, a title and CRLF": {
        "a.csv": f"\ufeffKudos\n{HEADER}{lines(300)}".replace("\n", "\r\n")
    },
    "bad rows": {"a.csv": HEADER + BAD + lines(200) + BAD + lines(200) + BAD},
    "joined end to end": {"a.csv": (HEADER + lines(150)) * 2},
    "one order of dates": {"a.csv": HEADER + lines(300, "{}/01/2024")},
    "a late list": {"a.csv": HEADER + lines(300) + "m1,m2;m3,Go,,\n"},
    "a piece with only tags": {"a.csv": HEADER + "a,b,<canvas>,,\n" * 200 + lines(100)},
    "a piece with only brackets": {
        "a.csv": HEADER + "a,b,[old],,\na,b,[new],,\n" * 100 + lines(100)
    },
    "a piece with only quotes": {"a.csv": HEADER + "a,b,'x',,\na,b,'y',,\n" * 100 + lines(100)},
    "a late skill in an unused column": {
        "a.csv": "endorser,endorsee,skill,note\n" + "a,b,Go,sql\n" * 200 + "a,b,sql,sql\n"
    },
    "counts that are people": {"a.csv": HEADER + "Ann Lee,Bo Li,Go,,Ann Lee\n" * 200},
    "names for ids": {
        "a.csv": HEADER + lines(200).replace("m3,", "Ann Lee,") + "anonymous,m1,Go,,\n",
        "members.csv": "member,name\nm3,Ann Lee\n",
    },
}
WHOLE = {
    "two orders of dates": HEADER + lines(150, "{}/01/2024") + lines(150, "01/{}/2024"),
    "a late date settles the order": HEADER + "a,b,Go,01/02/2024,\n" * 99 + "a,c,Go,25/01/2024,\n",
    "a quote left open": HEADER + lines(150) + 'm1,"m2,Go,,\n' + lines(150),
    "edges that go both ways": "endorser,endorsee,skill,type\n"
    + "".join(f"m{n:03},m{n + 1:03},Go,mutual\n" for n in range(106)),
    "namesakes far apart": "giver id,giver name,recipient name,skill\n1,Ann Lee,Bo Li,Go\n"
    + "2,Bo Li,Cy Pell,Go\n" * 200
    + "3,Ann Lee,Bo Li,Go\n",
    "a late count that is none": HEADER + lines(300) + "m1,m2,Go,,often\n",
    "another encoding": (HEADER + lines(300)).encode("cp1252"),
    "UTF-16": (HEADER + lines(300)).encode("utf-16"),
}


@pytest.fixture
def compare(tmp_path, monkeypatch):
    """Reads files both ways, and returns the names of those that a load had to read whole."""
    monkeypatch.chdir(tmp_path)

    def outcome(paths, options, spill):
        try:
            network = read_network(paths, options, spill=spill)
        except InputError as error:
            return str(error), {}
        rejects = options.skip_bad_rows and Path(options.skip_bad_rows).read_text("utf-8")
        said = network.describe(), network.totals(), network.reports, network.warnings, rejects
        assert not spill or network.endorsements.empty
        network = network.holding(network.members["member"].tolist())
        return said, {kind: getattr(network, kind) for kind in ALL_COLUMNS}

    def compare(files, piece_bytes=1000, **options):
        for name, text in files.items():
            Path(name).write_bytes(text.encode() if isinstance(text, str) else text)
        said, tables = outcome([*files], ReadOptions(**options), False)
        whole, read_utf8 = [], delimited.read_utf8
        with monkeypatch.context() as patch:
            patch.setattr(delimited, "PIECE_BYTES", piece_bytes)
            patch.setattr("vouchrank.spill.ROWS_AT_ONCE", 50)
            patch.setattr("vouchrank.spill.BYTES_IN_MEMORY", 100)
            patch.setattr(
                delimited,
                "read_utf8",
                lambda file, *more: whole.append(file.place) or read_utf8(file, *more),
            )
            said_in_pieces, tables_in_pieces = outcome([*files], ReadOptions(**options), True)
        assert said_in_pieces == said
        for kind, rows in tables.items():
            pd.testing.assert_frame_equal(tables_in_pieces[kind], rows)
        return set(whole)

    return compare


@pytest.mark.parametrize("rejects", [None, "rejects.csv"])
@pytest.mark.parametrize("files", IN_PIECES.values(), ids=IN_PIECES)
def test_pieces_give_the_same_rows_counts_and_messages(compare, files, rejects):
    assert compare(files, skip_bad_rows=rejects) <= {"members.csv"}


@pytest.mark.parametrize("text", WHOLE.values(), ids=WHOLE)
def test_what_takes_a_whole_column_to_settle_is_read_whole(compare, text):
    assert compare({"a.csv": text}, skip_bad_rows="rejects.csv") == {"a.csv"}


def test_a_markdown_rule_is_no_row_in_any_piece(compare):
    rows = "---|---|---\n" + "a|b|Go\n" * 300
    assert compare({"a.csv": "endorser|endorsee|skill\n" + rows * 2}) == set()


PEOPLE = [
    ["m1", "m2", "m3"], ["Ann Lee", "Bo Li"], ["Ann Lee; Bo Li", "Cy Pell; Bo Li"],
    ["Lee, Ann", "Li, Bo"], ["Lee, Ann, Li, Bo"], ["Ann Lee, Cy Pell"], ["m1,m2", "m2|m3"],
    ["[m1, m2]", "[m3]"], ["[m1]"], ['["m1", "m2"]'], ['[{"id": "m1", "login": "m2"}]'],
    ["<@U1> <@U2>"], ["<@U1>"], ['"m1"', '"m2"'], ["'m3'"], ["12", "012", "12.0"], [""],
    ["a@x.org", "b@x.org"],
]  # fmt: skip
CELLS = {
    "person": PEOPLE,
    "skill": [
        ["Go", "SQL"], ["<canvas>"], ["<a><b>", "|a|b|"], ["[old]"], ["[old]", "{new}"],
        ["[a, b]"], ['["Go", "C"]'], ["Go, SQL"], ["Go,C", "Go,Planning, hiring"], ["Go;SQL"],
        ["Planning, hiring and training", "Go"], ['"Go"'], ["'C'", "'R'"], ["#go #sql"], ["7"],
    ],
    "date": [
        [""], ["2024-01-02", "2024-01-02T10:00"], ["2024-01-02T10:00+01:00"], ["25/01/2024"],
        ["01/25/2024"], ["01/02/2024", "25/01/2024"], ["01/02/2024", "01/25/2024"], ["01.02.2024"],
        ['"01/02/2024"', '"25/01/2024"'], ['"01/02/2024"', '"01/25/2024"'],
        ["2024-01-02 10:00 CST"], ["never"],
    ],
    "number": [["", "1", "3"], ["0"], ["often"], ['"2"']],
    "type": [["directed"], ["mutual", "directed"]],
}  # fmt: skip
ENDS = {"endorser": "person", "endorsee": "person", "skill": "skill"}
COLUMNS = [
    ENDS,
    ENDS | {"date": "date"},
    ENDS | {"timestamp": "date", "times": "number"},
    ENDS | {"weight": "number", "type": "type"},
    ENDS | {"note": "skill", "other": "person"},
    {"giver id": "person", "giver name": "person", "recipient": "person", "skill": "skill"},
    {"member": "person", "contact": "person"},
]
OPTIONS = [
    {},
    {"skill_separator": ","},
    {"skill_separator": ";"},
    {"member_separator": ";"},
    {"numeric_ids": True},
]


@st.composite
def stretches(draw):
    """A table whose columns may change their style from one stretch of rows to the next."""
    columns = draw(st.sampled_from(COLUMNS))
    styles = [
        st.sampled_from(draw(st.lists(st.sampled_from(CELLS[kind]), max_size=2)) or CELLS[kind][:1])
        for kind in columns.values()
    ]
    grid = [[*columns]]
    for stretch in draw(st.lists(st.tuples(*styles), min_size=2, max_size=3)):
        for row in range(draw(st.sampled_from([2, 20]))):
            grid.append([cells[(row + at) % len(cells)] for at, cells in enumerate(stretch)])
    return grid


@pytest.mark.ci
@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(stretches(), st.sampled_from(OPTIONS), st.sampled_from([150, 400]))
def test_pieces_equal_the_whole_wherever_a_column_changes_its_style(
    compare, save, grid, options, piece_bytes
):
    compare({"a.csv": save.csv(grid)}, piece_bytes, skip_bad_rows="rejects.csv", **options)
