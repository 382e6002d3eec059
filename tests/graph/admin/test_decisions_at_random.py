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
READ = ReadOptions(keep=("office",), columns="left=status")


class Origin:
    def __init__(self):
        self.arcs, self.offices = {}, {}
        self.members, self.contacts, self.claims = set(), set(), set()
        self.presence = set()
        """Pairs of a member and "here" or "left"."""

    def rows(self):
        return [(*arc, day) for arc, days in self.arcs.items() for day in days.elements()]

    def add(self, other):
        self.members |= other.members
        self.offices |= other.offices
        self.contacts |= other.contacts
        self.claims |= other.claims
        self.presence |= other.presence
        for arc, days in other.arcs.items():
            self.arcs[arc] = self.arcs.get(arc, Counter()) | days

    def remove(self, members):
        self.arcs = {arc: days for arc, days in self.arcs.items() if members.isdisjoint(arc[:2])}
        self.contacts = {pair for pair in self.contacts if members.isdisjoint(pair)}
        self.claims = {claim for claim in self.claims if claim[0] not in members}
        self.offices = {it: at for it, at in self.offices.items() if it not in members}
        self.members -= members
        self.presence = {pair for pair in self.presence if pair[0] not in members}


class Model:
    def __init__(self):
        self.origins = {}
        """In the order of their last loads."""
        self.into = {"member": {}, "skill": {}}
        self.addressed = set()
        """Members whose node has had an address of their own."""
        self.requests = {"hide": [], "forget": []}
        """For each person, their ids."""

    @property
    def hidden(self):
        return set().union(*self.requests["hide"])

    @property
    def forgotten(self):
        return set().union(*self.requests["forget"])

    @property
    def left(self):
        presence = self.graph.presence
        return {it for it, _ in presence if (it, "here") not in presence}

    def withdraw(self, kind, ids):
        """Gives all ids of the people whom it concerned."""
        people = self.requests[kind]
        self.requests[kind] = [person for person in people if person.isdisjoint(ids)]
        return ids.union(*(person for person in people if person & ids))

    def request(self, kind, ids):
        person = self.withdraw(kind, ids)
        self.requests[kind].append(person)

    @property
    def graph(self):
        graph = Origin()
        for origin in self.origins.values():
            graph.add(origin)
        return graph

    def addresses(self, staff):
        """Who may go by address: whom this load lists, or an earlier one that still holds them."""
        listed = {it for origin in self.origins.values() for it in origin.offices} & self.addressed
        return {row[0] for row in staff} | listed

    def resolve(self, kind, name):
        return self.resolve(kind, self.into[kind][name]) if name in self.into[kind] else name

    def with_old_ids(self, member):
        return {member} | {it for it in self.into["member"] if self.resolve("member", it) == member}

    def merged(self, rows, offices, members, contacts, claims, presence):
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
        origin.presence = {(member(who), state) for who, state in presence}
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
        presence = {(it, state) for it, _, state in offices}
        given = self.merged(
            rows, {it[0]: it[1] for it in offices}, members, contacts, claims, presence
        )
        origin = self.origins[name] = self.origins.pop(name, Origin())
        origin.presence = {
            it for it in origin.presence if not replace and it[0] not in given.offices
        }
        for kind in tables if replace else ():
            if kind == "members":
                origin.remove(origin.members - given.members)
            getattr(origin, {"endorsements": "arcs", "members": "offices"}.get(kind, kind)).clear()
        origin.add(given)
        self.addressed |= {row[0] for row in offices} - self.into["member"].keys()

    def merge(self, kind, old, into):
        self.into[kind][old] = into
        for name, it in self.origins.items():
            self.origins[name] = self.merged(
                it.rows(), it.offices, it.members, it.contacts, it.claims, it.presence
            )
        if kind == "member" and self.hidden & (ids := self.with_old_ids(into)):
            self.request("hide", ids)

    def forget(self, member, forever):
        ids = self.with_old_ids(member)
        if forever:
            self.request("forget", ids)
        if self.hidden & ids:
            self.request("hide", ids)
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
        "members": [
            (it, chance.choice(["Oslo", "Lima"]), chance.choice(["here", "here", "left"]))
            for it in sorted({*people[:4], *own})
        ],
        "contacts": [chance.sample(people, 2) for _ in range(4)],
        "claims": [(chance.choice(people), chance.choice(NAMES["skill"])) for _ in range(3)],
    }
    if replace:
        tables["members"] = chance.sample(tables["members"], 4)
    for kind in chance.sample(["endorsements", "contacts", "claims"], chance.choice([0, 0, 1, 2])):
        if kind != "endorsements" or model.graph.arcs:
            del tables[kind]
    headers = {"endorsements": "endorser,endorsee,skill,date", "members": "member,office,status"}
    headers |= {"contacts": "member,contact", "claims": "member,skill"}
    lines = {kind: [*map(",".join, rows)] for kind, rows in tables.items()}
    headers["members"] += ",name,email"
    lines["members"] = [
        f"{','.join(row)},{row[1]},{row[0]}@example.org" for row in tables["members"]
    ]
    for at, (endorser, *rest) in enumerate(tables.get("endorsements", [])):
        if endorser in model.addresses(tables["members"]) and chance.random() < 0.3:
            lines["endorsements"][at] = ",".join([f"{endorser}@EXAMPLE.org", *rest])
    files = [table(kind, headers[kind], *lines[kind]) for kind in tables]
    options = {"read": READ, "replace": replace, "origin": name}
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
            model.request("hide", model.with_old_ids(member))
        case "unhide":
            client.unhide(member)
            model.withdraw("hide", model.with_old_ids(member))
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
            model.withdraw("forget", {member})


def same_rows(client, cypher, model):
    graph = model.graph
    members = cypher(
        "MATCH (m:Member) RETURN m.id AS id, m.name, m.vouchrankHidden IS NOT NULL AS hidden, "
        "m.vouchrankLeft IS NOT NULL AS left, "
        "[(m)-[:VOUCHRANK_KEPT]->(kept) | kept.value] AS offices ORDER BY id"
    )
    assert [tuple(row.values()) for row in members] == [
        (it, office or it, it in model.hidden, it in model.left, [office] if office else [])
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
    expected = expected[~expected["member"].isin(model.hidden | model.left)].reset_index(drop=True)
    columns = ["skill", "member", "rank", "percentile", "pagerank"]
    pd.testing.assert_frame_equal(client.export()[columns], expected[columns], rtol=1e-9)
    leaders = cypher("MATCH (m)-[top:EXPERT_IN]->(s) RETURN s.name, m.id, top.rank")
    assert {tuple(row.values()) for row in leaders} == {
        *expected[columns[:3]].itertuples(index=False)
    }


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=pytest.mark.ci if n < 2 else pytest.mark.slow) for n in range(8)]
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
            model.addressed &= model.graph.members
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
