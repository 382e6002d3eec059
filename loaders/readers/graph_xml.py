"""GraphML and GEXF as a table of nodes and a table of edges.

NetworkX decodes the attributes. It refuses graphs that mix directions and forgets which end of an
undirected edge came first, so it is given every edge as directed, and the direction is read here.
"""

import io
import math
import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from vouchrank.errors import InputError
from vouchrank.loaders.errors import UnrecognisedError, opening
from vouchrank.loaders.readers.json_tables import records_table
from vouchrank.loaders.readers.sheets import Readings, table_sheet
from vouchrank.loaders.readers.xml_rows import XmlFile, xml_tree

Record = dict[str, Any]
_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_GEXF = "{http://www.gexf.net/1.2draft}"
_ARROWS = ".//{http://www.yworks.com/xml/graphml}Arrows"
_DRAWING = {"x", "y", "viz", "shape_type", "spells", "slices", "parents"}


def graph_sheets(xml: XmlFile) -> list[Readings]:
    import networkx as nx  # Few loads need it.

    place, root = xml.file.place, xml_tree(xml)
    space = _GRAPHML if xml.root == "graphml" else _GEXF
    # Versions differ in their namespace, and files that were typed often have none.
    own = root.tag[: root.tag.rfind("}") + 1]
    for element in root.iter():
        if "}" not in (name := element.tag.removeprefix(own)):
            element.tag = space + name
    if root.find(space + "graph") is None:
        raise UnrecognisedError(place, "it holds no graph", "Export it again.")
    if root.find(f".//{space}hyperedge") is not None:
        raise InputError(f"{place}: a hyperedge has no endorser; export the graph without any.")
    edges = list(_graphml_edges(root) if space == _GRAPHML else _gexf_edges(root))
    for number, edge in enumerate(root.iter(space + "edge")):
        edge.attrib = {"id": str(number), "source": "", "target": ""}
    with opening(place, "graph"):
        if space == _GRAPHML:
            graph = nx.parse_graphml(tostring(root), force_multigraph=True)
        else:
            graph = nx.MultiDiGraph(nx.read_gexf(io.BytesIO(tostring(root))))

    def attributes(of: str, data: Record) -> Record:
        stated = graph.graph.get(f"{of}_default", {}) | data
        return {name.strip(): value for name, value in stated.items() if name not in _DRAWING}

    for _, _, key, data in graph.edges(keys=True, data=True):
        stated = edges[int(data.pop("id") if space == _GEXF else key)]
        stated |= {name: v for name, v in attributes("edge", data).items() if not stated.get(name)}
    found = {key: attributes("node", data) for key, data in graph.nodes(data=True) if key}
    column = "_id" if any("id" in node for node in found.values()) else "id"
    nodes = [{column: key} | node for key, node in found.items()]
    return node_and_edge_sheets(place, nodes, edges)


def node_and_edge_sheets(place: str, nodes: list[Record], edges: list[Record]) -> list[Readings]:
    return [
        [table_sheet(records_table(place, records, header, unit), f"{unit}s")]
        for unit, records, header in (("node", nodes, ()), ("edge", edges, ("source", "target")))
        if records or header
    ]


def _graphml_edges(root: Element) -> Iterator[Record]:
    """The ends and direction of each edge. Leaves one flat, directed graph whose data is text."""
    keys = {key.get("id"): key for key in root.iter(_GRAPHML + "key")}
    for name in {data.get("key", "") for data in root.iter(_GRAPHML + "data")} - keys.keys():
        # APOC uses some keys that it does not declare.
        keys[name] = Element(_GRAPHML + "key", id=name)
        root.insert(0, keys[name])
    for key in keys.values():
        key.attrib |= {"attr.type": "string", "attr.name": key.get("attr.name", key.get("id", ""))}
        key.set("for", "node" if key.get("for") == "node" else "edge")
        key[:] = [default for default in key if default.text]
    graphs = list(root.iter(_GRAPHML + "graph"))
    flat = Element(_GRAPHML + "graph", edgedefault="directed")
    for graph in graphs:
        for node in graph.findall(_GRAPHML + "node"):
            # A node that holds a graph is a group in a drawing.
            if node.find(_GRAPHML + "graph") is None:
                node[:] = node.findall(_GRAPHML + "data")
                node.attrib = {"id": node.get("id", "")}
                flat.append(node)
        default = "false" if graph.get("edgedefault") == "undirected" else "true"
        for edge in graph.findall(_GRAPHML + "edge"):
            ends = [edge.get("source"), edge.get("target")]
            directed = edge.get("directed", default) in ("true", "1")
            # In yEd, the direction that people see is that of the arrowheads.
            if (arrows := edge.find(_ARROWS)) is not None:
                back, forth = (arrows.get(end, "none") != "none" for end in ("source", "target"))
                ends, directed = ends[::-1] if back else ends, back != forth
            flat.append(edge)
            yield {"source": ends[0], "target": ends[1]} | direction(directed)
    root[:] = [*keys.values(), flat]


def _gexf_edges(root: Element) -> Iterator[Record]:
    """What each edge states in its own tag. Leaves a directed graph whose data is text."""
    for attribute in root.iter(_GEXF + "attribute"):
        # The space keeps a title such as "key" from meaning something to NetworkX.
        title = attribute.get("title", attribute.get("id", ""))
        attribute.attrib |= {"type": "string", "title": " " + title}
    for attributes in root.iter(_GEXF + "attributes"):
        attributes.attrib.pop("mode", None)
    for value in root.iter(_GEXF + "attvalue"):
        value.set("for", value.get("for", value.get("id", "")))
    for graph in root.iter(_GEXF + "graph"):
        default = graph.get("defaultedgetype", "undirected")
        dated = graph.get("timeformat", "").lower().startswith("date")
        graph.attrib = {"defaultedgetype": "directed", "timeformat": "date"}
        for edges in list(graph.iter(_GEXF + "edges")):
            edges[:] = [each for edge in edges for each in _moments(edge)]
        for edge in graph.iter(_GEXF + "edge"):
            names = ("source", "target", "label", "kind", "weight")
            record = {name: edge.get(name) for name in names if name in edge.attrib}
            if dated and (date := _start(edge)):
                record["date"] = date
            yield record | direction(edge.get("type", default) == "directed")


def _start(element: Element) -> str:
    return element.get("start") or element.get("startopen") or element.get("timestamp") or ""


def _moments(edge: Element) -> Iterator[Element]:
    """A copy of the edge for each time that one of its values starts, or else for each spell."""
    values: dict[str, list[Element]] = defaultdict(list)
    for value in edge.iter(_GEXF + "attvalue"):
        values[value.get("for", "")].append(value)
    starts = [_start(it) for some in values.values() for it in some if _start(it) or some[1:]]
    if not any(starts):
        starts = [*map(_start, (*edge.iter(_GEXF + "spell"), *edge.iter(_GEXF + "slice")))]

    def in_order(start: str) -> tuple[float, str]:
        return (float(start), "") if re.fullmatch(r"-?\d+(\.\d*)?", start) else (-math.inf, start)

    def holding(some: list[Element], moment: str) -> list[Element]:
        """Those that start at this moment, or else the last before it."""
        own = sorted(map(_start, some), key=in_order)
        latest = own[max(bisect(own, in_order(moment), key=in_order) - 1, 0)]
        return [value for value in some if _start(value) == latest]

    for moment in dict.fromkeys(starts or [""]):
        held = [holding(some, moment) for some in values.values()]
        for nth in range(max(map(len, held), default=1)):
            copy = Element(edge.tag, edge.attrib | ({"start": moment} if moment else {}))
            SubElement(copy, _GEXF + "attvalues").extend(it[nth % len(it)] for it in held)
            yield copy


def direction(directed: bool) -> Record:
    return {"direction": "directed" if directed else "undirected"}
