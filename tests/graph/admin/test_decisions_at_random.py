"""Random loads and decisions, against the same worked out with sets and dictionaries."""

import random
from collections import Counter

import pandas as pd
import pytest

import vouchrank as package
from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions

NAMES = {"member": list("abcdefgh"), "skill": list("PQRS")}
DAYS = ["", "", "2025-01-01", "2025-02-01"]


class Model:
    def __init__(self):
        self.arcs, self.offices, self.members = {}, {}, set()
        self.into = {"member": {}, "skill": {}}
        self.hidden, self.forgotten = set(), set()

    def resolve(self, kind, name):
        return self.resolve(kind, self.into[kind][name]) if name in self.into[kind] else name

    def with_old_ids(self, member):
        return {member} | {it for it in self.into["member"] if self.resolve("member", it) == member}

    def merged(self, rows):
        """Each arc's occasions, by day: a day counts once, and the undated add up."""
        arcs = {}
        for *ends, skill, day in rows:
            a, b = (self.resolve("member", end) for end in ends)
            if a != b:
                days = arcs.setdefault((a, b, self.resolve("skill", skill)), Counter())
                days[day] = 1 if day else days[day] + 1
        return arcs

    def moved(self, offices):
        own_last = sorted(offices, key=lambda it: (it in self.into["member"], it), reverse=True)
        return {self.resolve("member", member): offices[member] for member in own_last}

    def rows(self):
        return [(*arc, day) for arc, days in self.arcs.items() for day in days.elements()]

    def load(self, rows, offices, replace):
        named = {*offices, *(end for row in rows for end in row[:2])} - self.forgotten
        if replace:
            self.arcs, self.offices, self.members = {}, {}, set()
        self.members |= {self.resolve("member", member) for member in named}
        self.offices |= self.moved({it: offices[it] for it in offices.keys() - self.forgotten})
        for arc, days in self.merged(r for r in rows if self.forgotten.isdisjoint(r[:2])).items():
            self.arcs[arc] = self.arcs.get(arc, Counter()) | days

    def merge(self, kind, old, into):
        self.into[kind][old] = into
        self.arcs, self.offices = self.merged(self.rows()), self.moved(self.offices)
        self.members.discard(old)
        self.hidden |= {into} if old in self.hidden else set()

    def forget(self, member, forever):
        ids = self.with_old_ids(member)
        self.forgotten |= ids if forever else set()
        self.into["member"] = {a: b for a, b in self.into["member"].items() if a not in ids}
        self.arcs = {arc: days for arc, days in self.arcs.items() if member not in arc}
        self.members.discard(member)
        self.offices.pop(member, None)


def load(client, model, chance, table, replace):
    rows = [
        (*chance.sample(NAMES["member"], 2), chance.choice(NAMES["skill"]), chance.choice(DAYS))
        for _ in range(25)
    ]
    offices = {it: chance.choice(["Oslo", "Lima"]) for it in chance.sample(NAMES["member"], 4)}
    files = [
        table("endorsements", "endorser,endorsee,skill,date", *map(",".join, rows)),
        table("members", "member,name,office", *(f"{it},,{at}" for it, at in offices.items())),
    ]
    options = {"read": ReadOptions(keep=("office",)), "replace": replace}
    foreseen = client.load(files, dry_run=True, **options)
    pd.testing.assert_frame_equal(client.load(files, **options), foreseen)
    model.load(rows, offices, replace)


def decide(client, model, chance):
    present = {"member": sorted(model.members), "skill": sorted({arc[2] for arc in model.arcs})}
    member, kind = chance.choice(present["member"]), chance.choice([*NAMES])
    match chance.choice(["hide", "unhide", "merge", "merge", "unmerge", "forget", "unforget"]):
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
        case "forget" if len(model.members) > 4:
            client.forget(member, forever=(forever := chance.random() < 0.7))
            model.forget(member, forever)
        case "unforget" if model.forgotten:
            client.unforget(member := chance.choice(sorted(model.forgotten)))
            model.forgotten.remove(member)


def same_rows(cypher, model):
    members = cypher(
        "MATCH (m:Member) RETURN m.id AS id, m.vouchrankHidden IS NOT NULL AS hidden, "
        "[(m)-[:VOUCHRANK_KEPT]->(kept) | kept.value] AS offices ORDER BY id"
    )
    assert [tuple(row.values()) for row in members] == [
        (it, it in model.hidden, [model.offices[it]] if it in model.offices else [])
        for it in sorted(model.members)
    ]
    arcs = cypher(
        "MATCH (a)-[e:ENDORSES]->(b) RETURN a.id, b.id, e.skill, coalesce(e.times, 1), "
        "[day IN coalesce([e.date] + coalesce(e.repeatedAt, []), []) WHERE day IS NOT NULL "
        "| toString(date(day))]"
    )
    assert sorted(tuple(row.values()) for row in arcs) == sorted(
        (*arc, days.total(), sorted(filter(None, days))) for arc, days in model.arcs.items()
    )


def same_scores(client, cypher, model):
    expected = package.rank(
        pd.DataFrame(model.rows(), columns=["endorser", "endorsee", "skill", "date"]),
        members=pd.DataFrame({"member": sorted(model.members)}),
        weights="evidence",
    )
    expected = expected[~expected["member"].isin(model.hidden)].reset_index(drop=True)
    columns = ["skill", "member", "rank", "percentile", "pagerank"]
    pd.testing.assert_frame_equal(client.export()[columns], expected[columns], rtol=1e-9)
    leaders = cypher("MATCH (m)-[top:EXPERT_IN]->(s) RETURN s.name, m.id, top.rank")
    assert {tuple(row.values()) for row in leaders} == {
        *expected[columns[:3]].itertuples(index=False)
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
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
            if step % 4 == 0:
                load(client, model, chance, table, replace=chance.random() < 0.5)
            else:
                decide(client, model, chance)
            same_rows(cypher, model)
            if step % 12 == 0:
                vouchrank("rank", "--weights", "evidence")
                same_scores(client, cypher, model)
        client.backup(tmp_path / "graph.zip")
        cypher("MATCH (n) DETACH DELETE n")
        client.restore(tmp_path / "graph.zip")
        same_rows(cypher, model)
        load(client, model, chance, table, replace=True)
        same_rows(cypher, model)
        vouchrank("rank", "--weights", "evidence")
        same_scores(client, cypher, model)
