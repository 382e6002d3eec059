"""Pajek and GML, two graph formats of plain text, as tables of nodes and of edges."""

import re
from collections.abc import Iterator
from typing import Any

from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.errors import opening
from vouchrank.loaders.readers.graph_xml import Record, direction, node_and_edge_sheets
from vouchrank.loaders.readers.sheets import Readings
from vouchrank.text import quoted

PAJEK = re.compile(r"(?:\s*+%.*+\n)*+\s*\*(?:network\b|vertices\s+\d)", re.I)
GML = re.compile(r'(?:\s*+(?:#.*+|\w+[ \t]+(?:"[^"]*"|[\d.]+)))*+\s*graph\s*\[')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def pajek_sheets(place: str, text: str) -> list[Readings]:
    """Read here, since NetworkX passes over lists of neighbours and the names of relations.

    A vertex's number holds only within its network, so it goes by its label if that is its own.
    """
    names: dict[str, None] = {}
    edges: list[Record] = []
    for labels, links in _networks(place, text):
        given = list(labels.values())
        ids = labels if len(set(given)) == len(given) else _told_apart(labels)
        names |= dict.fromkeys(ids.values())
        edges += [link | {end: ids[link[end]] for end in ("source", "target")} for link in links]
    return node_and_edge_sheets(place, [{"id": name} for name in names], edges)


def _told_apart(labels: dict[int, str]) -> dict[int, str]:
    first = {label: number for number, label in reversed(labels.items())}
    twice = {label for number, label in labels.items() if first[label] != number}
    return {n: f"{label} #{n}" if label in twice else label for n, label in labels.items()}


def _networks(place: str, text: str) -> Iterator[tuple[dict[int, str], list[Record]]]:
    """The labels and the links of each network. A project file has several, among other things."""
    labels: dict[int, str] = {}
    links: list[Record] = []
    section, relation, row, in_network = "", "", 0, True
    for number, line in enumerate(text.splitlines(), 1):
        words = [bare or inside for inside, bare in _WORD.findall(line)]
        if not words or line.lstrip().startswith("%"):
            continue
        where = f"{place}, line {number}"
        if words[0].startswith("*"):
            section, row = words[0].lower(), 0
            relation = " ".join(word for word in words[1:] if not re.fullmatch(r":\d*", word))
            relation = relation or "".join(words[1:]).lstrip(":")
            if section not in ("*vertices", *_LINKS):
                in_network = section == "*network"
            elif section == "*vertices" and in_network:
                yield labels, links
                labels, links = {n: str(n) for n in range(1, _count(where, words) + 1)}, []
        elif in_network and section == "*vertices":
            vertex = _vertex(where, words[0], labels)
            labels[vertex] = "".join(words[1:2]) or labels[vertex]
        elif in_network and section in _LINKS:
            shared = direction("edges" not in section) | (
                {"relation": relation} if relation else {}
            )
            for source, target, more in _links(section, words, row := row + 1):
                ends = (_vertex(where, end, labels) for end in (source, target))
                links.append(dict(zip(("source", "target"), ends, strict=True)) | shared | more)
    yield labels, links


def _links(section: str, words: list[str], row: int) -> list[tuple[str, str, Record]]:
    if section == "*matrix":
        cells = enumerate(words, 1)
        return [(str(row), str(at), {"weight": c}) for at, c in cells if c.strip("0.")]
    if section.endswith("list"):
        return [(words[0], other, {}) for other in words[1:]]
    more: Record = {}
    if words[0].endswith(":"):
        more["relation"], words = words[0][:-1], words[1:]
    if words[2:] and re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", words[2], re.I):
        more["weight"] = words[2]
    # After the weight come pairs of a key and a value. NetworkX writes any attribute so.
    rest = words[2 + ("weight" in more) :]
    pairs = zip(rest[::2], rest[1::2], strict=False)
    more |= {"label" if key == "l" else key: it for key, it in pairs if key == "l" or key[4:]}
    source, target = [*words, "", ""][:2]
    return [(source, target, more)]


def _count(where: str, words: list[str]) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", count := "".join(words[1:2])):
        raise InputError(f"{where}: *Vertices needs their number after it, as in *Vertices 30.")
    if int(count) > limits.PAJEK_VERTICES:
        raise InputError(
            f"{where}: the limit is {limits.PAJEK_VERTICES:,} vertices; give the edges as CSV."
        )
    return int(count)


def _vertex(where: str, word: str, labels: dict[int, str]) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", word) or int(word) not in labels:
        raise InputError(
            f"{where}: {quoted(word)} is the number of no vertex; use 1 to {len(labels)}, or "
            "correct the count after *Vertices."
        )
    return int(word)


def gml_sheets(place: str, text: str) -> list[Readings]:
    """As with GraphML, NetworkX is given every edge as directed, and the direction is read here."""
    import networkx as nx  # Few loads need it.

    directed = bool(re.search(r"\bdirected\s+1\b", text))
    text = re.sub(r"\b(?:directed|multigraph)\s+[01]\b", "", text)
    text = re.sub(r"\bgraph\s*\[", "graph [ directed 1 multigraph 1 ", text, count=1)
    with opening(place, "graph"):
        graph = nx.parse_gml(text, label=None)

    def plain(data: dict[str, Any]) -> Record:
        return {name: value for name, value in data.items() if not isinstance(value, dict)}

    nodes = [{"id": key} | plain(data) for key, data in graph.nodes(data=True)]
    edges = [
        {"source": source, "target": target} | direction(directed) | plain(data)
        for source, target, data in graph.edges(data=True)
    ]
    return node_and_edge_sheets(place, nodes, edges)
