"""Graphs in JSON as flat records of nodes and of edges."""

from collections.abc import Iterator
from typing import Any

Record = dict[str, Any]
_NODES = ("nodes", "elements", "vertices")
_EDGES = ("edges", "links", "connections", "relationships")
# Where Cytoscape, graphology, Kumu, Arrows and JSON Graph put an element's own fields.
_WRAPPERS = ("data", "attributes", "properties", "metadata")


def node_link(document: Any, undirected: bool = False) -> Record | None:
    """The tables of a document with nodes and edges side by side, by their keys.

    ``undirected`` is what the document around this one says.
    """
    if isinstance(document, list) and document and all(map(_is_element, document)):
        edges = [each for each in document if "source" in each["data"]]
        nodes = [each for each in document if "source" not in each["data"]]
        return node_link({"nodes": nodes, "edges": edges}, undirected) if edges and nodes else None
    if not isinstance(document, dict):
        return None
    own = [it for key in ("options", "data") if isinstance(it := document.get(key), dict)]
    undirected = document.get("directed", not undirected) is False or any(
        it.get("type") == "undirected" or it.get("directed") is False for it in own
    )
    if isinstance(document.get("adjacency"), list) and isinstance(document.get("nodes"), list):
        lists = zip(document["nodes"], document["adjacency"], strict=False)
        edges = [
            {"source": node.get("id"), "target": edge.pop("id", None)} | edge
            for node, some in lists
            if isinstance(node, dict) and isinstance(some, list)
            for edge in some
            if isinstance(edge, dict)
        ]
        # Such lists have an undirected edge at both of its ends already.
        document, undirected = {"nodes": document["nodes"], "edges": edges}, False
    nodes_key = next((k for k in _NODES if isinstance(document.get(k), list | dict)), None)
    edges_key = next((k for k in _EDGES if isinstance(document.get(k), list)), None)
    if not (nodes_key and edges_key):
        inner = (node_link(document.get(key), undirected) for key in ("graph", "elements", "data"))
        return next(filter(None, inner), None)
    found = document[nodes_key]
    if isinstance(found, dict):
        found = [{"id": key} | node for key, node in found.items() if isinstance(node, dict)]
    if not found or any(isinstance(row, list) for row in (*found, *document[edges_key])):
        return None
    tables = {
        nodes_key: [_flat(node) if isinstance(node, dict) else {"id": node} for node in found],
        edges_key: [_edge(edge, undirected) for edge in document[edges_key]],
    }
    # Beside its elements, a Kumu project has only the settings of its maps.
    rest = {} if nodes_key == "elements" else document
    return tables | {
        k: part for k, part in rest.items() if k not in tables and isinstance(part, list)
    }


def neo4j_graph(document: Any) -> Record | None:
    """The nodes and relationships anywhere in an export of APOC or of Browser, once each."""
    nodes: dict[str, Record] = {}
    edges: dict[object, Record] = {}
    for found in _objects(document):
        properties = found.get("properties")
        properties = properties if isinstance(properties, dict) else {}
        if isinstance(found.get("labels"), list) and (key := _identity(found)):
            labels = ":".join(map(str, found["labels"]))
            nodes[key] = {"_id": key, "_labels": labels} | nodes.get(key, {}) | properties
        elif isinstance(kind := found.get("label", found.get("type")), str):
            start, end = (_end(found, side) for side in ("start", "end"))
            if start and end:
                ends = {"_start": start, "_end": end, "_type": kind}
                edges[_identity(found) or len(edges)] = ends | properties
    return {"nodes": [*nodes.values()], "edges": [*edges.values()]} if nodes and edges else None


def _objects(value: Any) -> Iterator[Record]:
    if isinstance(value, dict):
        yield value
        value = [part for key, part in value.items() if key != "properties"]
    for part in value if isinstance(value, list) else ():
        yield from _objects(part)


def _identity(value: Any) -> str:
    if isinstance(value, dict):
        keys = ("identity", "id", "elementId", "low")
        return next((_identity(value[key]) for key in keys if key in value), "")
    return value if isinstance(value, str) else ""


def _end(edge: Record, side: str) -> str:
    keys = (side, f"{side}Node", f"{side}NodeElementId")
    return next((_identity(edge[key]) for key in keys if key in edge), "")


def _is_element(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("data"), dict)


def _flat(element: Record) -> Record:
    flat = {key: value for key, value in element.items() if key not in _WRAPPERS}
    for key in _WRAPPERS:
        if isinstance(inner := element.get(key), dict):
            flat |= {name: value for name, value in inner.items() if flat.get(name) in (None, "")}
        elif key in element:
            flat[key] = inner
    return flat


def _edge(edge: Any, undirected: bool) -> Any:
    if not isinstance(edge, dict):
        return edge
    flat = _flat(edge)
    if flat.get("reversed") is True and {"from", "to"} <= flat.keys():
        flat["from"], flat["to"] = flat["to"], flat["from"]
    if flat.get("undirected") is True or flat.get("directed", not undirected) is False:
        flat["direction"] = "undirected"
    return flat
