"""Graph tools' tables: edges whose ends refer to a table of nodes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from vouchrank.loaders.columns import FROM_HEADERS, TO_HEADERS, Layout, header_key
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.sources.graph_edges import Edges
from vouchrank.loaders.sources.graph_nodes import Nodes, go_by_names, matching, plain_header
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table
from vouchrank.loaders.unpack.files import Dump

_NODES, _EDGES, _BOTH = "graph nodes", "graph edges", "graph"
_ENDS, _OF_NODES = ("endorser", "endorsee"), ("member", "name")
_OF_EDGES = ("skill", "date", "times", "weight", "probability")
_ABOUT_NODES = re.compile(r"node|element|vert(ex|ices)", re.I)


class Graphs(Source):
    kinds: ClassVar = {_NODES: "members", _EDGES: "endorsements", _BOTH: "endorsements"}
    spelled: ClassVar = {
        _NODES: ((), _OF_NODES),
        _EDGES: (_ENDS, _OF_EDGES),
        _BOTH: (_ENDS, (*_OF_EDGES, *_OF_NODES)),
    }
    is_export = True

    def recognise(
        self, header: Sequence[str], name: str, below: Sequence[Sequence[str]]
    ) -> Layout | None:
        """Neo4j's headers are like no others."""
        plain = plain_header(header)
        if "_start" in plain and "_end" in plain:
            return Layout(_BOTH if "_labels" in plain else _EDGES, {}, grid=True)
        if "_id" in plain and ("_labels" in plain or any(":ID" in cell for cell in header)):
            return Layout(_NODES, {}, grid=True)
        return None

    def adopt(self, tables: Sequence[Located]) -> dict[Located, Layout]:
        """An edge list with no nodes beside it is a plain table."""
        kinds = {one: kind for one in tables if (kind := _kind(one))}
        whole = {_NODES, _EDGES} <= set(kinds.values())
        return {one: Layout(kind, {}) for one, kind in kinds.items() if whole}

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        graphs = []
        for graph in _graphs(tables):
            node_tables, edges = [], []
            for one in graph:
                table = one.announced_table(load.findings)
                if one.layout.kind != _EDGES:
                    load.findings.withhold_cells(table.place)
                if one.layout.kind == _BOTH:
                    above, table = _taken_apart(table)
                    node_tables.append((one, above))
                if one.layout.kind == _NODES:
                    node_tables.append((one, table))
                else:
                    edges.append(Edges(one, table, load))
            graphs.append((Nodes(node_tables, load), edges))
        go_by_names([nodes for nodes, _ in graphs], load.earlier)
        for nodes, edges in graphs:
            for some in edges:
                some.meet(nodes)
            implying = bool(edges) and all(some.imply for some in edges)
            nodes.classify([some.skilled_nodes() for some in edges], implying)
            for some in edges:
                some.read(nodes)
            nodes.read([at for some in edges for at in some.ends])


def _kind(one: Located) -> str | None:
    kind, name, keys = one.layout.kind, one.sheet.name, list(map(header_key, one.header))
    if kind not in ("", "endorsements", "contacts", "claims", "members", "implications"):
        return kind if kind in (_NODES, _EDGES) else None
    if kind == "endorsements" and one.layout.answers:
        return None
    if set(keys) & {*FROM_HEADERS} and set(keys) & {*TO_HEADERS}:
        return None if one.expected == "contacts" else _EDGES
    if kind in ("endorsements", "contacts", "implications") or "member" in keys:
        return None
    named = _ABOUT_NODES.search(name) and {"id", "nodeid", "key", "label", "name"} & set(keys)
    return (
        _NODES if named or (keys[:2] == ["id", "label"] and "skill" not in name.lower()) else None
    )


def _graphs(tables: Sequence[Located]) -> list[list[Located]]:
    """Edges refer to the nodes in their own file, or else in their folder, or else to any."""
    graphs, rest = [], list(tables)
    for scope in ("file", "folder"):
        groups = defaultdict(list)
        for one in rest:
            groups[getattr(one, scope)].append(one)
        rest = []
        for group in groups.values():
            kinds = {one.layout.kind for one in group}
            if _BOTH in kinds or len(kinds) > 1:
                graphs.append(group)
            else:
                rest += group
    return [*graphs, rest] if rest else graphs


def _taken_apart(table: Table) -> tuple[Table, Table]:
    """APOC writes nodes and relationships into one table. Each keeps the headers that it fills."""
    ends = [plain_header(table.header).index(end) for end in ("_start", "_end")]
    is_edge = np.any([matching(table.columns[at], r"\S") for at in ends], axis=0)

    def side(rows: Table, needed: Sequence[int]) -> Table:
        filled = (at in needed or matching(c, r"\S").any() for at, c in enumerate(rows.columns))
        return replace(
            rows, header=[cell * bool(it) for cell, it in zip(rows.header, filled, strict=True)]
        )

    return side(table.take(~is_edge), ()), side(table.take(is_edge), ends)
