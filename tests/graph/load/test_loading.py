import subprocess
import sys

import pytest

PI = "from_skill,to_skill,probability"
EVERYTHING = """
MATCH (n) WHERE NOT n:VouchrankLease
OPTIONAL MATCH (n)-[r]->(m)
RETURN elementId(n) AS node, labels(n) AS labels, n, elementId(r) AS arc, properties(r) AS values, m
ORDER BY node, arc
"""


def test_all_five_tables_become_the_documented_graph(vouchrank, table, cypher, tmp_path):
    table("e", "endorser,endorsee,skill,date", "a,b,Java,2024-03-05", "c,b,java,", "d,d,Java,")
    table("c", "member,contact", "a,b", "b,a", "e,a")
    table("m", "member,name", "a,Ann", "f,")
    table("i", PI, "Java,Programming,0.5")
    table("s", "member,skill", "a,SQL")
    vouchrank("run", tmp_path)

    def values(statement):
        return sorted((tuple(row.values()) for row in cypher(statement)), key=str)

    assert dict(values("MATCH (m:Member) RETURN m.id, m.name")) == {m: m for m in "bcdef"} | {
        "a": "Ann"
    }
    assert values("MATCH (a)-[e:ENDORSES]->(b) RETURN a.id, b.id, e.skill, toString(e.date)") == [
        ("a", "b", "Java", "2024-03-05T00:00:00Z"),
        ("c", "b", "Java", None),
    ]
    assert values("MATCH ({id: 'a'})-[:KNOWS]-(b) RETURN b.id") == [("b",), ("e",)]
    assert values("MATCH (m)-[:CLAIMS]->(s:Skill) RETURN m.id, s.name") == [("a", "SQL")]
    assert values("MATCH (a)-[i:IMPLIES]->(b) RETURN a.name, b.name, i.probability, i.source") == [
        ("Java", "Programming", 0.5, "given")
    ]
    assert values("MATCH (m)-[x:EXPERT_IN]->(s) RETURN m.id, s.name, x.rank, x.authority") == [
        ("b", "Java", 1, pytest.approx(2.7)),
        ("b", "Programming", 1, pytest.approx(2.7)),
    ]
    (java,) = cypher("MATCH (s:Skill {name: 'Java'}) RETURN s")
    assert {"name", "scale", "iterations", "residual", "rankedAt"} <= set(java["s"])
    assert java["s"]["scale"] == pytest.approx(1 / 7.7)


def test_one_bad_row_in_the_last_file_changes_nothing(vouchrank, arcs, table, cypher):
    vouchrank("run", arcs("a>b"))
    before = cypher(EVERYTHING)
    bad = table("z", "endorser,endorsee,skill", "a,c,S", "a,,S")
    assert "z.csv, row 3" in vouchrank("run", arcs("x>y"), bad, "--replace", code=2).err
    assert cypher(EVERYTHING) == before


def test_an_unknown_skill_stops_a_run_before_it_loads(vouchrank, arcs):
    assert '"Java"' in vouchrank("run", arcs("a>b:Java"), "--skill", "Jav", code=2).err
    assert vouchrank.rows("status")[0]["members"] == 0


def test_replacing_with_an_empty_table_needs_force(vouchrank, arcs, cypher):
    vouchrank("run", arcs("a>b"))
    before = cypher(EVERYTHING)
    assert "--force" in vouchrank("load", arcs(), "--replace", code=2).err
    assert cypher(EVERYTHING) == before
    vouchrank("run", arcs(), "--replace", "--force")
    assert cypher("MATCH (m:Member {id: 'b'}) RETURN m") == [{"m": {"id": "b", "name": "b"}}]
    assert vouchrank.rows("export") == []


def test_replace_leaves_the_kinds_of_table_that_are_not_among_the_files(vouchrank, arcs, table):
    others = table("c", "member,contact", "a,b"), table("pi", PI, "S,T,1")
    vouchrank("load", arcs("a>b", "b>c"), *others, table("s", "member,skill", "a,S"))
    vouchrank("load", arcs("c>a"), "--replace")
    (status,) = vouchrank.rows("status")
    kinds = "members", "endorsements", "contacts", "implications", "claims"
    assert [status[kind] for kind in kinds] == [3, 1, 1, 1, 1]


def test_replacing_the_members_removes_the_others_with_their_arcs(vouchrank, arcs, table):
    vouchrank("run", arcs("a>b", "c>b"))
    vouchrank("run", table("m", "member,name", "a,Ann", "b,Bo"), "--replace")
    assert vouchrank.scores() == pytest.approx({"a": 20 / 57, "b": 37 / 57})


def test_a_later_load_keeps_names_spellings_and_the_earliest_date(vouchrank, table, cypher):
    header = "endorser,endorsee,skill,date"
    vouchrank("load", table("e", header, "a,b,Java,2024-02-01"), table("m", "member,name", "b,Bo"))
    vouchrank("load", table("e", header, "a,b, JAVA ,2024-01-01"))
    vouchrank("load", table("e", header, "a,b,java,2024-03-01"))
    assert cypher("MATCH ()-[e:ENDORSES]->(b) RETURN e.skill AS s, e.date.month AS m, b.name") == [
        {"s": "Java", "m": 1, "b.name": "Bo"}
    ]


def test_a_new_probability_takes_the_place_of_the_old(vouchrank, table, cypher):
    vouchrank("load", table("pi", PI, "X,S,0.5"))
    vouchrank("load", table("pi", PI, "x,s,0.25"))
    assert cypher("MATCH ()-[i:IMPLIES]->() RETURN i.probability AS p") == [{"p": 0.25}]


def test_what_is_not_ours_survives_every_write(vouchrank, arcs, table, cypher, tmp_path):
    vouchrank("run", arcs("a>b", "b>c", "d>b", "a>b:Old"))
    cypher(
        """
        MATCH (b:Member {id: 'b'}), (c:Member {id: 'c'}), (old:Skill {name: 'Old'})
        CREATE (t:Team {id: 'a', name: 'S', `authority:S`: 7.0})-[:KNOWS]->(:Team {id: 'b'}),
               (t)-[:ENDORSES {skill: 'S'}]->(b), (c)-[:WORKS_IN {since: 2020}]->(t),
               (t)-[:NEEDS]->(old)
        SET b.desk = 12, b:Staff, c.desk = 13
        """
    )
    theirs = """
        MATCH (n) WHERE n:Team OR n.desk IS NOT NULL
        OPTIONAL MATCH (n)-[r]-(other) WHERE n:Team
        RETURN CASE WHEN n:Team THEN properties(n) ELSE [n.desk, n:Staff] END AS own,
               type(r) AS type,
               properties(r) AS values, elementId(n) AS node, elementId(other) AS end
        ORDER BY node, type, end
        """
    before = cypher(theirs)
    assert len(before) == 7
    vouchrank("run", arcs("a>b"), table("m", "member", "a", "b"), "--replace", "--full")
    assert vouchrank.scores() == pytest.approx({"a": 20 / 57, "b": 37 / 57})
    assert cypher(theirs) == before


def test_a_newer_format_is_refused_untouched(vouchrank, arcs, cypher):
    path = arcs("a>b")
    vouchrank("run", path)
    cypher("MATCH (g:Vouchrank) SET g.formatVersion = 99")
    before = cypher(EVERYTHING)
    for arguments in [
        ("run", path),
        ("rank",),
        ("experts", "S"),
        ("query", "--write", "CREATE ()"),
    ]:
        assert "Upgrade vouchrank" in vouchrank(*arguments, code=1).err
    assert cypher(EVERYTHING) == before


FULL_DISK = """
import resource, sys
from vouchrank import spill
from vouchrank.cli.main import main
spill.BYTES_IN_MEMORY = 100
resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))
main()
"""


def test_a_full_disk_stops_a_load_before_it_writes(vouchrank, arcs, cypher, services):
    pytest.importorskip("resource")
    vouchrank("load", arcs("a>b"))
    before, more = cypher(EVERYTHING), arcs(*(f"m{at}>m{at + 1}" for at in range(2000)))
    command = [sys.executable, "-B", "-c", FULL_DISK, "load", more, "--replace"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert f"Error: {services.settings.home}: a temporary file cannot be written" in done.stderr
    assert cypher(EVERYTHING) == before
    assert "2,000 endorsements" in vouchrank("load", more, "--replace", "--wait", 0).err
