"""`init`, and runs that follow what it saved. Every name and row is invented."""

import io
import shutil
import tomllib
from pathlib import Path

import pytest

from vouchrank.actions import config
from vouchrank.actions.init import draft_settings, write_settings
from vouchrank.loaders.options import ReadOptions

from repositories import Repo

HEADER = "endorser,endorsee,skill\n"


@pytest.fixture(autouse=True)
def settings(tmp_path, monkeypatch):
    """The home's settings, taken away afterwards. Files are written to the working folder."""
    (tmp_path / "in").mkdir()
    monkeypatch.chdir(tmp_path / "in")
    file = config.config_file()
    yield file
    file.unlink(missing_ok=True)
    file.with_suffix(".toml.bak").unlink(missing_ok=True)


@pytest.fixture
def exports(examples):
    shutil.copytree(examples / "exports", ".", dirs_exist_ok=True)


@pytest.fixture
def saved(settings):
    return lambda: tomllib.loads(settings.read_text("utf-8"))


def write(**files):
    for name, text in files.items():
        Path(name.replace("_", "-") + ".csv").write_text(text, "utf-8")


def edit(path, old, new):
    text = Path(path).read_text("utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), "utf-8")


def arcs(command, *arguments):
    rows = command.rows("check", "--table", "endorsements", *arguments)
    return sorted((row["endorser"], row["endorsee"], row["skill"]) for row in rows)


def test_each_file_or_series_is_an_input_with_the_recommended_settings(command, exports, saved):
    result = command("init", ".")
    found = saved()
    assert (found["weights"], found["max-removed"]) == ("evidence", "20%")
    assert [(Path(it["path"]).name, it["origin"], it["replace"]) for it in found["input"]] == [
        ("staff.csv", "staff", True),
        ("kudos-*.csv", "kudos", True),
        ("survey.csv", "survey", True),
    ]
    staff, _, survey = found["input"]
    (table,) = staff["table"]
    assert [table[it] for it in ("email", "title", "left")] == [
        "Work Email", "Job Title", "Leaving Date"
    ]  # fmt: skip
    assert staff["others-left"] is True
    assert survey["date-order"] == "mdy"
    assert 'the person in "Giver" endorses' in result.out
    assert "Ines Duarte" in result.out
    shown = result.out + result.err + command("check", "--format", "csv").out
    assert "61000" not in shown
    assert "Lisbon" not in shown
    assert arcs(command) == arcs(command, ".")


@pytest.mark.parametrize("folder", ["awkward-files", "misread-files"])
def test_a_saved_layout_gives_the_rows_that_guessing_gave(shared_data, settings, folder):
    from vouchrank.actions.inputs import read_origins, saved_origins
    from vouchrank.errors import InputError
    from vouchrank.load_options import LoadOptions
    from vouchrank.loaders.inputs import as_one
    from vouchrank.loaders.reading import read_network

    compared = 0
    for case in sorted((shared_data / folder).glob("*/input")):
        try:
            guessed = read_network([case])
        except InputError:
            continue
        write_settings(draft_settings([str(case)], ReadOptions(), lambda *_: None))
        followed = as_one(read_origins(saved_origins(settings, ReadOptions(), LoadOptions())))
        settings.unlink()
        for kind in ("endorsements", "members", "claims", "contacts", "implications"):
            rows = (getattr(it, kind).to_csv(index=False) for it in (guessed, followed))
            assert sorted(next(rows).splitlines()) == sorted(next(rows).splitlines()), case
        compared += 1
    assert compared > 10


def test_a_corrected_layout_is_followed_to_the_letter(command, settings):
    write(ties="From,To,Topic,Date,kind\na,b,SQL,2025-01-01,help\nc,b,Go,2025-01-02,conflict\n")
    doubts = command("init", "ties.csv").err
    assert 'read "From" as the endorser' in doubts
    assert '"kind" is not used' in doubts
    edit(settings, 'endorser = "From"\nendorsee = "To"', 'endorser = "To"\nendorsee = 1')
    edit(settings, 'date = "Date"', "")
    edit(settings, "# only =", "only =")
    assert command.rows("check") == [{"endorser": "b", "endorsee": "a", "skill": "SQL"}]
    assert "Warning" not in command("check").err
    write(ties="kind,topic,date,to,from\nhelp,SQL,,b,a\n")
    assert arcs(command) == [("b", "a", "SQL")]


def test_a_layout_by_hand_reads_what_guessing_refuses(command, settings):
    write(umfrage="Wer,A,B,Stand\nu,v,x,ok\nv,u,,ok\nw,u,x,Test\n")
    assert "vouchrank init" in command("check", "umfrage.csv", code=2).err
    assert "# [[input.table]]" in command("init", "umfrage.csv", code=2).err
    assert not settings.exists()
    settings.write_text(f"""
        [[input]]
        path = '{Path("umfrage.csv").absolute()}'
        only = "Stand!=test"
        [[input.table]]
        kind = "endorsements"
        header = ["Wer", "A", "B", "Stand"]
        endorser = "Wer"
        answers = [
            {{ endorsee = "A", skill = {{ value = "SQL" }} }},
            {{ endorsee = {{ value = "z", ticked = "B" }}, skill = {{ value = "Go" }} }},
        ]
    """)
    assert arcs(command) == [("u", "v", "SQL"), ("u", "z", "Go"), ("v", "u", "SQL")]


def test_the_draft_for_an_unknown_table_works_once_it_is_uncommented(command, settings):
    write(good=HEADER + "a,b,S\n", lob="Nr,Geber,Nehmer,Thema\n1,c,d,Go\n2,d,c,Go\n")
    assert "No input covers it" in command("init", ".").err
    assert "No input covers 1 file in" in command("check").err
    kept, draft = settings.read_text().split("take away each #.\n")
    settings.write_text(kept + "\n" + draft.replace("# ", ""))
    assert arcs(command) == [("a", "b", "S"), ("c", "d", "Go"), ("d", "c", "Go")]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('skill = "skill"', 'skill = "skil"', 'input 1, table 1: skill is "skil", which is not in'),
        ('skill = "skill"', "", "a table of endorsements needs skill"),
        ('skill = "skill"', 'skill = "skill"\nweights = "x"', "at the top of the file"),
        ('kind = "endorsements"', 'kind = "kudos"', 'kind is "kudos"'),
        ("replace = true", 'replace = "yes"', "use true or false"),
        ("replace = true", "replce = true", "The nearest are replace"),
        ("replace = true", "damping = 0.5", "move it above the first [[input]]"),
        ("replace = true", 'date-order = "x"', "use dmy, mdy or ymd"),
        ('origin = "a"', 'origin = "directory"', "reserved"),
        ("a.csv", "b.csv", "b.csv: there is no such file"),
        ("[[input.table]]", "[input.table]", "in two brackets"),
    ],
)
def test_a_slip_in_the_settings_is_named(command, settings, old, new, said):
    write(a=HEADER + "a,b,S\n")
    command("init", "a.csv")
    edit(settings, old, new)
    assert said in command("check", code=2).err


def test_nothing_is_overwritten_unless_forced_and_then_a_copy_is_kept(command, settings, saved):
    write(a="From,To,skill\na,b,S\n", b=HEADER + "c,d,S\n")
    settings.write_text('# Ours.\nweights = "confidence"\n')
    assert 'Kept your weights = "confidence"' in command("init", "a.csv").err
    edit(settings, 'endorser = "From"\nendorsee = "To"', 'endorser = "To"\nendorsee = "From"')
    edit(settings, 'origin = "a"', 'origin = "ours"')
    before = settings.read_text()
    assert "--force" in command("init", "a.csv", code=2).err
    assert settings.read_text() == before
    command("init", ".")
    command("config", "set", "damping", "0.8")
    write(a="From,To,skill,note\na,b,S,\n")
    before = settings.read_text()
    command("init", "a.csv", "--force")
    assert settings.with_suffix(".toml.bak").read_text() == before
    assert "# Ours." in settings.read_text()
    assert (saved()["weights"], saved()["damping"]) == ("confidence", 0.8)
    assert sorted(it["origin"] for it in saved()["input"]) == ["b", "ours"]
    assert arcs(command) == [("b", "a", "S"), ("c", "d", "S")]


def test_a_flag_goes_to_the_inputs_that_have_its_column(command, saved):
    write(hr="Kennung,Wer,Ort\n1,Ada,Oslo\n2,Bo,Lima\n", kudos=HEADER + "Ada,Bo,S\n")
    assert '"Orte"' in command("init", ".", "--keep", "Orte", code=2).err
    command("init", ".", "--columns", "member=Kennung,name=Wer", "--keep", "Ort")
    found = [(it.get("keep"), it.get("others-left")) for it in saved()["input"]]
    assert found == [(["Ort"], True), (None, None)]
    assert arcs(command) == [("1", "2", "S")]


def test_a_staff_list_that_lacks_most_people_unlists_nobody(command, saved):
    write(staff="member,name\na,Ada\n", kudos=HEADER + "a,b,S\nb,c,S\n")
    assert 'lacks 2 members whom other tables name: "b", "c"' in command("init", ".").err
    assert saved()["input"][0]["others-left"] is False


def test_one_month_settles_the_order_of_dates_for_the_others(command):
    dated = "endorser,endorsee,skill,date\na,b,{},{}\n"
    write(k_jan=dated.format("S", "01/02/2025"), k_feb=dated.format("T", "02/13/2025"))
    assert "Doubt" not in command("init", ".").err
    assert [row["date"][:10] for row in command.rows("check")] == ["2025-01-02", "2025-02-13"]


def test_of_dated_staff_lists_only_the_newest_is_read(command):
    write(staff_2024_12="member,name\n1,Old\n", staff_2025_01="member,name\n1,New\n")
    command("init", ".")
    write(staff_2025_02="member,name\n1,Newer\n", staff_2024_11="member,name\n1,Older\n")
    assert command.rows("check") == [{"member": "1", "name": "Newer"}]


def test_odd_text_in_a_header_stays_text(command):
    write(**{"a [1]": HEADER.strip() + ',"x""\n[[input]]\x1b\x7f\\"\na,b,S,\n'})
    assert "\x1b" not in "".join(map(str, vars(command("init", ".")).values()))
    assert arcs(command) == [("a", "b", "S")]


def test_on_a_terminal_it_asks_and_saves_the_answers(command, saved, monkeypatch, capsys):
    from vouchrank.cli.main import execute

    write(
        hr="Employee ID,Name,Title,Office\na,Ada,Analyst,Oslo\nb,Bo,Chef,Lima\n",
        ties="From,To,date,kind\na,b,03/04/2025,help\nb,a,03/04/2025,feud\n",
    )
    terminal = io.StringIO("no\noffice\nMentoring\nmdy\nhelp\nno\n")
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", terminal)
    assert execute(["init", "."]) == 0
    assert "Doubt" not in capsys.readouterr().err
    assert command.rows("check", "--table", "members")[0] == {
        "member": "a", "name": "Ada", "Office": "Oslo"
    }  # fmt: skip
    (row,) = command.rows("check", "--table", "endorsements")
    assert [*row.values()] == ["b", "a", "Mentoring", "2025-03-04T00:00:00+00:00"]


@pytest.mark.ci
def test_a_run_needs_no_arguments_and_writes_nothing_unless_all_is_well(vouchrank, exports, cypher):
    assert "vouchrank init" in vouchrank("run", code=2).err
    vouchrank("init", ".")
    assert vouchrank("run").err.count("Ranked") == 1
    origins = {row["origin"]: row["endorsements"] for row in vouchrank.rows("origins")}
    assert origins == {"kudos": 11, "staff": 0, "survey": 13}
    experts = [row["name"] for row in vouchrank.rows("experts", "SQL")]
    assert experts[0] == "Wen Zhao"
    assert "Piet Smeets" not in experts
    assert "not read again" in vouchrank("run").err

    def graph():
        return cypher("MATCH (m:Member) RETURN m.name, COUNT { (m)--() } ORDER BY m.id")

    before = graph()
    edit("staff.csv", "Wen Zhao,", "Wen Z.,")
    edit("survey.csv", "about Python?", "about Go?")
    said = vouchrank("run", code=2).err
    assert 'about Python?" is missing, and "Whom would you ask about Go?" is new' in said
    edit("survey.csv", "about Go?", "about Python?")
    edit("staff.csv", "Wen Z.,", "Wen Zhao,")
    edit("staff.csv", "Piet Smeets", "Piet S.")
    Path("kudos-2025-01.csv").rename("old.csv")
    said = vouchrank("run", code=2).err
    assert "would delete 6 of 11 endorsements" in said
    assert "No input covers 1 file in" in said
    assert "would delete" in vouchrank("load", "--dry-run", code=2).err
    assert graph() == before
    vouchrank("load", "--replace=false", "--origin", "kudos")
    assert graph() == before
    vouchrank("run", "--max-removed", "100%")
    assert {row["origin"]: row["endorsements"] for row in vouchrank.rows("origins")}["kudos"] == 5


@pytest.mark.ci
def test_a_staff_list_that_comes_later_joins_those_who_are_loaded(vouchrank, exports):
    vouchrank("init", "kudos-2025-01.csv", "kudos-2025-02.csv")
    vouchrank("run")
    vouchrank("init", "staff.csv")
    vouchrank("run")
    assert sorted(vouchrank.scores("SQL")) == [f"E0{n}" for n in range(1, 9) if n != 7]


def test_a_repository_gets_ageing_and_inactivity_and_joins_the_staff_list(command, saved):
    repo = Repo(Path("engine").absolute())
    repo.commit("Ada Park <ada@corp.example>", "db/a.c", "Reviewed-by: Bo Li <bo@corp.example>")
    write(hr="Employee ID,Name,Email\nE1,Ada P.,ada@corp.example\nE2,Bo L.,bo@corp.example\n")
    command("init", ".")
    _, code = saved()["input"]
    assert (saved()["half-life"], code["origin"]) == (180, "engine")
    assert (code["inactive-after"], code["git-depth"]) == (365, "auto")
    assert ("E2", "E1", "db") in arcs(command)
