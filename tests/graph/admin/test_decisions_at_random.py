"""Random loads and decisions, against the same worked out with sets and dictionaries.

The model keeps each origin's rows apart. The graph is those, loaded one origin after another.
"""

import copy
import random
from collections import Counter

import pandas as pd
import pytest

import vouchrank as package
from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions

NAMES = {"member": list("abcdefgh"), "skill": list("PQRS")}
DAYS = ["", "", "2025-01-01", "2025-02-01"]
ORIGINS = ["files", "hr", "survey"]


class Origin:
    def __init__(self):
        self.arcs, self.offices, self.members, self.contacts, self.claims = (
            {},
            {},
            set(),
            set(),
            set(),
        )

    def rows(self):
        return [(*arc, day) for arc, days in self.arcs.items() for day in days.elements()]

    def add(self, other):
        self.members |= other.members
        self.offices |= other.offices
        self.contacts |= other.contacts
        self.claims |= other.claims
        for arc, days in other.arcs.items():
            self.arcs[arc] = self.arcs.get(arc, Counter()) | days

    def remove(self, members):
        self.arcs = {arc: days for arc, days in self.arcs.items() if members.isdisjoint(arc[:2])}
        self.contacts = {pair for pair in self.contacts if members.isdisjoint(pair)}
        self.claims = {claim for claim in self.claims if claim[0] not in members}
        self.offices = {it: at for it, at in self.offices.items() if it not in members}
        self.members -= members


class Model:
    def __init__(self):
        self.origins = {}
        """In the order of their last loads."""
        self.into = {"member": {}, "skill": {}}
        self.hidden, self.forgotten = set(), set()

    @property
    def graph(self):
        graph = Origin()
        for origin in self.origins.values():
            graph.add(origin)
        return graph

    def resolve(self, kind, name):
        return self.resolve(kind, self.into[kind][name]) if name in self.into[kind] else name

    def with_old_ids(self, member):
        return {member} | {it for it in self.into["member"] if self.resolve("member", it) == member}

    def merged(self, rows, offices, members, contacts, claims):
        """Each arc's occasions, by day: a day counts once, and the undated add up."""
        origin, member = Origin(), lambda name: self.resolve("member", name)
        for *ends, skill, day in rows:
            a, b = map(member, ends)
            if a != b:
                days = origin.arcs.setdefault((a, b, self.resolve("skill", skill)), Counter())
                days[day] = 1 if day else days[day] + 1
        own_last = sorted(offices, key=lambda it: (it in self.into["member"], it), reverse=True)
        origin.offices = {member(it): offices[it] for it in own_last}
        origin.members = set(map(member, members))
        origin.contacts = {it for pair in contacts if len(it := frozenset(map(member, pair))) == 2}
        origin.claims = {(member(who), self.resolve("skill", skill)) for who, skill in claims}
        return origin

    def load(self, name, tables, replace):
        rows, offices, contacts, claims = (
            tables.get(kind, []) for kind in ("endorsements", "members", "contacts", "claims")
        )
        named = {it for some in tables.values() for row in some for it in row}
        rows, offices, contacts, claims = (
            [row for row in some if self.forgotten.isdisjoint(row)]
            for some in (rows, offices, contacts, claims)
        )
        members = named.intersection(NAMES["member"]) - self.forgotten
        given = self.merged(rows, dict(offices), members, contacts, claims)
        origin = self.origins[name] = self.origins.pop(name, Origin())
        for kind in tables if replace else ():
            if kind == "members":
                origin.remove(origin.members - given.members)
            getattr(origin, {"endorsements": "arcs", "members": "offices"}.get(kind, kind)).clear()
        origin.add(given)

    def merge(self, kind, old, into):
        self.into[kind][old] = into
        for name, it in self.origins.items():
            self.origins[name] = self.merged(
                it.rows(), it.offices, it.members, it.contacts, it.claims
            )
        self.hidden |= {into} if old in self.hidden else set()

    def forget(self, member, forever):
        ids = self.with_old_ids(member)
        self.forgotten |= ids if forever else set()
        self.into["member"] = {a: b for a, b in self.into["member"].items() if a not in ids}
        for origin in self.origins.values():
            origin.remove({member})


def load(client, model, chance, table, replace):
    """Where origins disagree, the last to state a value wins. So each load states them all."""
    name, people = chance.choice(ORIGINS), chance.sample(NAMES["member"], 6)
    own = model.origins.get(name, Origin()).offices
    tables = {
        "endorsements": [
            (*chance.sample(people, 2), chance.choice(NAMES["skill"]), chance.choice(DAYS))
            for _ in range(25)
        ],
        "members": [(it, chance.choice(["Oslo", "Lima"])) for it in sorted({*people[:4], *own})],
        "contacts": [chance.sample(people, 2) for _ in range(4)],
        "claims": [(chance.choice(people), chance.choice(NAMES["skill"])) for _ in range(3)],
    }
    if replace:
        tables["members"] = chance.sample(tables["members"], 4)
    for kind in chance.sample(["endorsements", "contacts", "claims"], chance.choice([0, 0, 1, 2])):
        if kind != "endorsements" or model.graph.arcs:
            del tables[kind]
    headers = {"endorsements": "endorser,endorsee,skill,date", "members": "member,office,name"}
    headers |= {"contacts": "member,contact", "claims": "member,skill"}
    lines = {kind: [*map(",".join, rows)] for kind, rows in tables.items()}
    lines["members"] = [f"{it},{office},{office}" for it, office in tables["members"]]
    files = [table(kind, headers[kind], *lines[kind]) for kind in tables]
    options = {"read": ReadOptions(keep=("office",)), "replace": replace, "origin": name}
    foreseen = client.load(files, dry_run=True, **options)
    pd.testing.assert_frame_equal(client.load(files, **options), foreseen)
    model.load(name, tables, replace)


def decide(client, model, chance):
    graph = model.graph
    present = {"member": sorted(graph.members), "skill": sorted({arc[2] for arc in graph.arcs})}
    member, kind = chance.choice(present["member"]), chance.choice([*NAMES])
    steps = ["hide", "unhide", "merge", "merge", "unmerge", "forget", "unforget", "unload"]
    match chance.choice(steps):
        case "unload" if sum(bool(it.arcs) for it in model.origins.values()) > 1:
            client.unload(name := chance.choice(sorted(model.origins)))
            del model.origins[name]
        case "hide":
            client.hide(member)
            model.hidden |= model.with_old_ids(member)
        case "unhide":
            client.unhide(member)
            model.hidden -= model.with_old_ids(member)
        case "merge" if len(present[kind]) > 2:
            old, into = chance.sample(present[kind], 2)
            client.merge(kind, old, into)
            model.merge(kind, old, into)
            with pytest.raises(InputError, match="circle"):
                client.merge(kind, into, old)
        case "unmerge" if model.into[kind]:
            client.unmerge(kind, old := chance.choice(sorted(model.into[kind])))
            del model.into[kind][old]
        case "forget" if len(graph.members) > 4:
            client.forget(member, forever=(forever := chance.random() < 0.7))
            model.forget(member, forever)
        case "unforget" if model.forgotten:
            client.unforget(member := chance.choice(sorted(model.forgotten)))
            model.forgotten.remove(member)


def same_rows(client, cypher, model):
    graph = model.graph
    members = cypher(
        "MATCH (m:Member) RETURN m.id AS id, m.name, m.vouchrankHidden IS NOT NULL AS hidden, "
        "[(m)-[:VOUCHRANK_KEPT]->(kept) | kept.value] AS offices ORDER BY id"
    )
    assert [tuple(row.values()) for row in members] == [
        (it, office or it, it in model.hidden, [office] if office else [])
        for it in sorted(graph.members)
        for office in [graph.offices.get(it)]
    ]
    pairs = cypher("MATCH (a)-[:KNOWS|CLAIMS]->(b) RETURN [a.id, coalesce(b.id, b.name)] AS pair")
    assert sorted(sorted(row["pair"]) for row in pairs) == sorted(
        map(sorted, [*graph.contacts, *graph.claims])
    )
    assert client.origins().iloc[:, :5].to_numpy().tolist() == [
        [name, len(it.arcs), len(it.claims), len(it.contacts), len(it.members)]
        for name, it in sorted(model.origins.items())
    ]
    arcs = cypher(
        "MATCH (a)-[e:ENDORSES]->(b) RETURN a.id, b.id, e.skill, coalesce(e.times, 1), "
        "[day IN coalesce([e.date] + coalesce(e.repeatedAt, []), []) WHERE day IS NOT NULL "
        "| toString(date(day))]"
    )
    assert sorted(tuple(row.values()) for row in arcs) == sorted(
        (*arc, days.total(), sorted(filter(None, days))) for arc, days in graph.arcs.items()
    )


def same_scores(client, cypher, model):
    expected = package.rank(
        pd.DataFrame(model.graph.rows(), columns=["endorser", "endorsee", "skill", "date"]),
        members=pd.DataFrame({"member": sorted(model.graph.members)}),
        weights="evidence",
    )
    expected = expected[~expected["member"].isin(model.hidden)].reset_index(drop=True)
    columns = ["skill", "member", "rank", "percentile", "pagerank"]
    pd.testing.assert_frame_equal(client.export()[columns], expected[columns], rtol=1e-9)
    leaders = cypher("MATCH (m)-[top:EXPERT_IN]->(s) RETURN s.name, m.id, top.rank")
    assert {tuple(row.values()) for row in leaders} == {
        *expected[columns[:3]].itertuples(index=False)
    }


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=pytest.mark.ci if n < 4 else pytest.mark.slow) for n in range(8)]
)
def test_the_graph_is_what_the_steps_add_up_to(
    vouchrank, cypher, table, tmp_path, monkeypatch, seed
):
    if seed % 2 == 0:  # As a large network is loaded: in many pieces, from disk.
        monkeypatch.setattr("vouchrank.loaders.readers.delimited.PIECE_BYTES", 200)
        monkeypatch.setattr("vouchrank.graph.load.differences.NEIGHBOURS", 1)
        monkeypatch.setattr("vouchrank.spill.ROWS_AT_ONCE", 12)
    chance, model = random.Random(seed), Model()
    with package.connect() as client:
        for step in range(36):
            if step % 3 == 0:
                load(client, model, chance, table, replace=chance.random() < 0.5)
            else:
                decide(client, model, chance)
            same_rows(client, cypher, model)
            if step % 12 == 0:
                vouchrank("rank", "--weights", "evidence")
                same_scores(client, cypher, model)
            if step == 20:
                client.backup(tmp_path / "graph.zip")
                saved = copy.deepcopy(model)
                load(client, model, chance, table, replace=True)
                client.restore(tmp_path / "graph.zip", yes=True)
                same_rows(client, cypher, model := saved)
        client.backup(tmp_path / "graph.zip")
        cypher("MATCH (n) DETACH DELETE n")
        client.restore(tmp_path / "graph.zip")
        same_rows(client, cypher, model)
        load(client, model, chance, table, replace=True)
        same_rows(client, cypher, model)
        vouchrank("rank", "--weights", "evidence")
        same_scores(client, cypher, model)
