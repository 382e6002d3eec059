"""The edges of a graph, sorted by their ends and types into endorsements, contacts and claims."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.errors import InputError
from vouchrank.loaders.clean.validation import Rows
from vouchrank.loaders.columns import FROM_HEADERS, HEADERS, TO_HEADERS, Layout, header_key
from vouchrank.loaders.layouts.headers import ONE_SKILL
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.sources.endorsements import read_endorsements, undirected
from vouchrank.loaders.sources.graph_nodes import (
    Columns,
    Nodes,
    matching,
    plain_header,
    references,
    settle_layout,
)
from vouchrank.loaders.sources.plain import read_plain
from vouchrank.loaders.sources.source import Load
from vouchrank.loaders.tables import Mask, Positions, Table, as_mask
from vouchrank.text import counted, listed, quoted

_TYPES = ["_type", "connectiontype", "relation", "relationship", "interaction", "type", "kind"]
_KNOWS = r"(?i)^\W*(knows|contact|friend|connect|colleague|works.with)"
_ENDORSES = r"(?i)^\W*(endors|vouch|recommend|nominat)"
_PASSIVE = r"(?i)^\W*(endorsed|vouched.for|recommended|nominated|asked|consulted|thanked).?by$"
_HAS = r"(?i)^$|claim|skill|has|know|use|good|expert|proficien"


class Edges:
    def __init__(self, one: Located, table: Table, load: Load) -> None:
        self._one, self._load = one, load
        self._table = table = table.take(~table.blank_rows())
        columns = Columns(one, table, load)
        self._from = columns.find("endorser", ["_start", *FROM_HEADERS], filled=False) or 0
        self._to = columns.find("endorsee", ["_end", *TO_HEADERS], filled=False) or 0
        self._skill = columns.find("skill", HEADERS["skill"])
        self._extras = {
            name: at
            for name in ("date", "times", "weight", "probability")
            if (at := columns.find(name, HEADERS[name])) is not None
        }
        kind, label = columns.find("", _TYPES), columns.find("", ["label"])
        # Gephi's type is the direction, and a label that is a verb is a type.
        self._types = pc.replace_substring_regex(columns.cells(kind), "(?i)^(un)?directed$", "")
        verbs = matching(columns.cells(label), f"{_KNOWS}|{_ENDORSES}|^[A-Z]+_[A-Z_]+$")
        labelled = self._skill is not None and header_key(table.header[self._skill]) == "label"
        self._by_label = bool(one.saved) and labelled
        if label is not None and verbs.any() and not matching(self._types, r"\S").any():
            self._types = columns.cells(label)
        elif (
            label is not None and self._skill is None and not (load.options.one_skill or one.saved)
        ):
            self._skill, self._by_label = label, True
        self._skilled = matching(columns.cells(self._skill), r"\S")
        self._directed = matching(columns.cells(columns.find("", ["direction"])), "(?i)^directed")
        self.imply = "probability" in self._extras and self._skill is None
        self.ends: list[Positions] = []

    def meet(self, nodes: Nodes) -> None:
        """Find the node at each end."""
        table = self._table
        ends = pa.concat_arrays([references(table, at) for at in (self._from, self._to)])
        found, counting = nodes.locate(ends, may_count=self._one.sheet.keyed)
        self.ends = np.split(found, 2)
        if counting and matching(nodes.keys, r"^\d+$").any():
            self._load.findings.warn(
                f"{table.place}: some ends are the id of no node, so all were read as places in "
                "the list of nodes, from 0. If they are ids, add the missing nodes."
            )
        if len(nodes) and plain_header(table.header)[self._from] == "_start":
            # A database's own number says nothing about who is meant.
            lost = np.flatnonzero(np.maximum(*self.ends) == len(nodes)).tolist()
            faults = dict.fromkeys(lost, "an end is the id of no node; export the nodes too.")
            self._table = replace(table, faults=faults | dict(table.faults))
            return
        strangers = ends.filter(found == len(nodes)).unique().to_pylist()
        if len(nodes) and (strangers := [end.rpartition("\0")[2] for end in strangers if end]):
            self._load.findings.warn(
                f"{table.place}: no node, or more than one, goes by {listed(strangers)}. Each of "
                "these counts as a member of its own; add the nodes, or correct the edges."
            )

    def skilled_nodes(self) -> Positions:
        named = self._skilled & (not self._by_label)
        return np.concatenate([at[named] for at in self.ends])

    def read(self, nodes: Nodes) -> None:
        table, (start, end) = self._named(nodes), self.ends
        a, b = self._from, self._to
        between_people = nodes.people[start] & nodes.people[end]
        endorsing, knowing = self._sorted(between_people)
        # EXPERT_IN is what a ranking wrote, so to read it back would pass it off as a claim.
        having = matching(self._types, _HAS) & ~matching(self._types, "^EXPERT_IN$")
        kinds: list[tuple[Mask, Layout]] = [
            (knowing, Layout("contacts", {"member": a, "contact": b})),
            (having & nodes.people[start] & nodes.skills[end], _claims(a, b)),
            (having & nodes.skills[start] & nodes.people[end], _claims(b, a)),
        ]
        if (at := self._extras.get("probability")) is not None:
            stated = nodes.skills[start] & nodes.skills[end] & matching(table.columns[at], r"\S")
            stated &= ~self._is_learned()
            kinds.append(
                (
                    stated,
                    Layout("implications", {"from_skill": a, "to_skill": b, "probability": at}),
                )
            )
        parts = [read_plain(table.take(m), layout, self._load) for m, layout in kinds if m.any()]
        if endorsing.any() or not parts:
            parts.insert(0, self._endorsements(table, endorsing))
        unused = ~np.any([endorsing, *(mask for mask, _ in kinds)], axis=0)
        if count := int(unused.sum()):
            parts[0].dropped["other edge"] = count
            types = sorted(filter(None, self._types.filter(unused).unique().to_pylist()))
            self._load.findings.warn(
                f"{table.place}: left out {counted(count, 'edge')}"
                + (f" of the type {listed(types)}" if types else "")
                + ". Only those between people with a skill, or from people to skills, are read."
            )
        self._load.add(parts)
        used = {"endorser": a, "endorsee": b} | self._extras
        applied = self._load.layouts.pop(self._one.sheet, None)
        if applied and endorsing.any():
            used = {it: at for it, at in used.items() if it == "probability"} | applied.columns
        settle_layout(
            self._one, used | ({} if self._skill is None else {"skill": self._skill}), self._load
        )

    def _is_learned(self) -> Mask:
        sources = (at for at, cell in enumerate(self._table.header) if cell == "source")
        masks = [matching(self._table.columns[at], "^learned$") for at in sources]
        return masks[-1] if masks else np.zeros(len(self._table), bool)

    def _named(self, nodes: Nodes) -> Table:
        """The table with a member's id or a skill's name at each end."""
        names = pc.if_else(nodes.skills[:-1], nodes.titles, nodes.ids)
        columns = list(self._table.columns)
        for column, at in zip((self._from, self._to), self.ends, strict=True):
            found = names.take(pa.array(at, mask=at == len(nodes)))
            columns[column] = pc.coalesce(found, columns[column])
        return replace(self._table, columns=columns)

    def _sorted(self, people: Mask) -> tuple[Mask, Mask]:
        """Of the edges between people, the endorsements and the contacts."""
        types, place = self._types, self._table.place
        knows, endorses = matching(types, _KNOWS), matching(types, _ENDORSES)
        if self._skill is not None:
            # An edge that lacks the skill which others of its type have is a bad row.
            endorsing = as_mask(pc.is_in(types, types.filter(self._skilled & people))) | endorses
            endorsing = people & endorsing & (self._skilled | ~knows)
            return endorsing, people & knows & ~endorsing
        if self._load.options.one_skill:
            endorsing = people & (endorses if endorses.any() else ~knows | knows[people].all())
            return endorsing, people & knows & ~endorsing
        listing = "connection" in self._one.sheet.name.lower()
        plain = ~matching(types, r"\S") & (undirected(self._table) | (listing & ~self._directed))
        cure = f"name its column with --columns skill=HEADER, or {ONE_SKILL}"
        if (people & ~knows & ~plain).any():
            header = listed([cell for cell in self._table.header if cell.strip()], 12)
            raise InputError(f"{place}: the edges have no skill among {header}; {cure}.")
        if (people & plain).any():
            self._load.findings.warn(
                f"{place}: edges with no skill and no direction were read as contacts. If they "
                f"are endorsements, {cure}."
            )
        return np.zeros(len(people), bool), people

    def _endorsements(self, table: Table, wanted: Mask) -> Rows:
        load, columns = self._load, list(table.columns)
        passive = matching(self._types, _PASSIVE) & wanted
        stated = "endorser" in self._one.chosen(load.options).values()
        if self._from > self._to if self._one.saved else stated:
            passive[:] = False
        for own, other in ((self._from, self._to), (self._to, self._from)):
            columns[own] = pc.if_else(passive, table.columns[other], table.columns[own])
        named: Mapping[str, int | None] = {
            "skill": self._skill,
            **self._extras,
            "probability": None,
        }
        found = {"endorser": self._from, "endorsee": self._to}
        found |= {name: at for name, at in named.items() if at is not None}
        if self._skill is not None and (separator := self._separator(self._skill)):
            load = replace(load, options=replace(load.options, skill_separator=separator))
        if len(several := self._types.filter(wanted).unique()) > 1 and not self._one.only:
            load.findings.warn(
                f"{table.place}: edges of the types {listed(several.to_pylist())} all count as "
                "endorsements. Name those that are with --only HEADER=TYPE, or if the types are "
                "skills, name their column with --columns skill=HEADER."
            )
        if self._by_label and wanted.any() and not self._one.saved:
            load.findings.warn(
                f"{table.place}: read the labels as skills. If they are not, name the column with "
                f"--columns skill=HEADER, or {ONE_SKILL}."
            )
        one = replace(self._one, layout=Layout("endorsements", found))
        rows = read_endorsements(one, replace(table, columns=columns).take(wanted), load)
        if passive.any():
            first = self._types.filter(passive)[0].as_py()
            rows.understood += f" An edge of the type {quoted(first)} runs the other way."
        return rows

    def _separator(self, skill: int) -> str | None:
        """Between the items of a list, neo4j-admin has a semicolon and Kumu a bar."""
        header = self._table.header
        own = (
            ";"
            if header[skill].endswith("[]")
            else "|"
            if header_key(header[self._from]) == "from"
            else None
        )
        return self._load.options.skill_separator or own


def _claims(member: int, skill: int) -> Layout:
    return Layout("claims", {"member": member, "skill": skill})
