"""The nodes of a graph: what its edges call them, and which of them are people or skills."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.loaders.clean.cells import PADDING, as_number
from vouchrank.loaders.clean.validation import Rows
from vouchrank.loaders.columns import HEADERS, Layout, header_key
from vouchrank.loaders.layouts.kept import stored_columns
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.sources.plain import read_plain
from vouchrank.loaders.sources.source import Load
from vouchrank.loaders.tables import Mask, Positions, Table, as_mask, text_array
from vouchrank.names import tidy_skill
from vouchrank.text import listed, quoted

_IMPORT_FIELD = re.compile(r"\w*:(ID|LABEL|START_ID|END_ID|TYPE)(?:\((.*)\))?(?:\{.*\})?")
_IMPORT_TYPE = re.compile(
    r":(?:string|int|long|float|double|boolean|(?:local)?date(?:time)?)(?:\[\])?$", re.I
)
_FIELDS = {"ID": "_id", "LABEL": "_labels", "START_ID": "_start", "END_ID": "_end", "TYPE": "_type"}
_PERSON = r"(?i)person|people|member|employee|user|individual|staff"
_SKILL = r"(?i)skill|topic|competenc|technolog|expertise|\btags?\b"
_THING = (
    r"(?i)\b(team|org|organi[sz]ation|company|department|project|office|location|city|country"
    r"|group|event|document|product)s?\W*$"
)


def plain_header(header: Sequence[str]) -> list[str]:
    """The header of neo4j-admin's import files, spelled as APOC spells it."""

    def plain(cell: str) -> str:
        if field := _IMPORT_FIELD.fullmatch(cell):
            return _FIELDS[field[1]]
        return cell.lower() if cell.startswith("_") else _IMPORT_TYPE.sub("", cell)

    return [plain(cell.strip()) for cell in header]


def references(table: Table, column: int) -> pa.Array:
    """A column of node ids. With neo4j-admin, each label may number its own nodes."""
    field = _IMPORT_FIELD.fullmatch(table.header[column].strip())
    cells = pc.utf8_trim(table.columns[column], PADDING)
    return pc.utf8_replace_slice(cells, 0, 0, f"{field[2]}\0") if field and field[2] else cells


def matching(cells: pa.Array, pattern: str) -> Mask:
    return as_mask(pc.match_substring_regex(cells, pattern))


def settle_layout(one: Located, columns: dict[str, int], load: Load) -> None:
    """Note which columns were used. A table of both nodes and edges gets those of each."""
    noted = load.layouts.get(one.sheet, one.layout)
    earlier = noted.columns if noted.kind == one.layout.kind else {}
    load.layouts[one.sheet] = Layout(one.layout.kind, earlier | columns)


class Columns:
    """Finds the columns of a table of nodes or edges. Each serves one purpose."""

    def __init__(self, one: Located, table: Table, load: Load) -> None:
        self.table, self.header = table, plain_header(table.header)
        self.chosen = {at: c for at, c in one.chosen(load.options).items() if table.header[at]}
        self._saved = one.layout.columns if one.saved else None
        self._taken: set[int] = set()

    def find(self, role: str, names: Sequence[str], filled: bool = True) -> int | None:
        """By --columns, or by header. One that starts with _ must be spelled just so."""
        if role and self._saved is not None and (filled or role in self._saved):
            self._taken.add(self._saved.get(role, -1))
            return self._saved.get(role)
        keys = [cell if cell in _FIELDS.values() else header_key(cell) for cell in self.header]
        found = [at for at, chosen in self.chosen.items() if chosen == role] or [
            at
            for name in names
            for at, key in enumerate(keys)
            if key == name and at not in self._taken
            if not filled or matching(self.table.columns[at], r"\S").any()
        ]
        self._taken.update(found[:1])
        return found[0] if found else None

    def cells(self, column: int | None) -> pa.Array:
        if column is None:
            return text_array([""] * len(self.table))
        return pc.utf8_trim(self.table.columns[column], PADDING)


class _NodeTable:
    def __init__(self, one: Located, table: Table, load: Load) -> None:
        self.one, self.table = one, (table := table.take(~table.blank_rows()))
        columns = Columns(one, table, load)
        key = columns.find("", ["_id", "id", "nodeid", "key"])
        own = columns.find("member", ["id", "member", "memberid", "employeeid"])
        self.name = columns.find("name", [*HEADERS["name"], "label", "caption", "title"])
        kind = columns.find("", ["_labels", "labels", "type", "elementtype", "nodetype", "kind"])
        key = next((at for at in (key, self.name, own) if at is not None), 0)
        self.keys, self.labels = references(table, key), columns.cells(self.name)
        # A database's own numbers change with each import, so an id that the node has comes first.
        self.member = key if own is None else own
        self.ids = _or_else(columns.cells(self.member), columns.cells(key))
        self.types = columns.cells(kind)
        if kind is None and (field := _IMPORT_FIELD.fullmatch(table.header[key].strip())):
            self.types = text_array([field[2] or ""] * len(table))

    def is_numbered_by_tool(self) -> bool:
        """Whether its ids only count its nodes, as igraph's n0, n1 do, and they have names."""
        if self.name is None or self.one.saved or not matching(self.ids, r"^n?\d{1,9}$").all():
            return False
        numbers = pc.utf8_ltrim(self.ids, "n").cast(pa.int64()).to_numpy()
        return bool(len(numbers)) and int(numbers.max()) <= len(numbers)


def go_by_names(graphs: Sequence["Nodes"], earlier: Sequence[Rows]) -> None:
    """Where two graphs give one number to different people, each number holds within its graph."""
    numbered = [it for nodes in graphs for it in nodes.tables if it.is_numbered_by_tool()]
    pairs = [(it.ids, it.labels) for it in numbered] + [
        (rows.columns["member"].dictionary_decode(), rows.columns["name"].dictionary_decode())
        for rows in (earlier if numbered else ())
        if rows.kind == "members" and "name" in rows.columns
    ]
    names = defaultdict[str, set[str]](set)
    for ids, labels in pairs if pairs[1:] else ():
        for member, name in zip(ids.to_pylist(), labels.to_pylist(), strict=True):
            names[member] |= {tidy_skill(name or "")} - {""}
    for each in numbered if any(len(some) > 1 for some in names.values()) else ():
        each.member, each.ids = each.name or 0, _or_else(each.labels, each.ids)


class Nodes:
    """All nodes of one graph. A place past the last stands for an end that is no node."""

    def __init__(self, tables: Sequence[tuple[Located, Table]], load: Load) -> None:
        self.tables, self._load = [_NodeTable(*each, load) for each in tables], load
        self.keys, self.labels, self.types = map(self._all, ("keys", "labels", "types"))
        self.people = self.skills = np.zeros(0, bool)

    def _all(self, name: str) -> pa.Array:
        return pa.concat_arrays([text_array([]), *(getattr(each, name) for each in self.tables)])

    @property
    def ids(self) -> pa.Array:
        return self._all("ids")

    @property
    def titles(self) -> pa.Array:
        return _or_else(self.labels, self.ids)

    def __len__(self) -> int:
        return len(self.keys)

    def locate(self, ends: pa.Array, may_count: bool) -> tuple[Positions, bool]:
        """The node of each end, and whether the ends count the nodes from 0, as in D3."""
        found = pc.index_in(ends, self.keys)
        if found.null_count and may_count and matching(ends, r"^\d{1,9}$").all():
            numbers = ends.cast(pa.int64()).to_numpy()
            if numbers.max() < len(self):
                return numbers, True
        if found.null_count:
            # A spreadsheet may have saved the node 7 as 7.0 in one of the two tables.
            found = pc.coalesce(
                found, pc.index_in(_as_numbers(ends), _as_numbers(self.keys), skip_nulls=True)
            )
        for others in (self.ids, self.labels):
            counts = others.value_counts()
            unique = counts.field("values").filter(pc.equal(counts.field("counts"), 1))
            usable = pc.and_(pc.is_in(ends, unique), pc.not_equal(ends, ""))
            found = pc.coalesce(found, pc.if_else(usable, pc.index_in(ends, others), None))
        return np.asarray(found.fill_null(len(self)).to_numpy(), np.int64), False

    def classify(self, skilled: Sequence[Positions], implying: bool) -> None:
        """``skilled`` are the ends of edges that name a skill, and show which types are people.

        Where all edges are ``implying``, a node is a skill unless its type says otherwise.
        """
        at = np.concatenate([np.empty(0, np.int64), *skilled])
        endorsing = as_mask(pc.is_in(self.types, self.types.take(at[at < len(self)])))
        person = matching(self.types, _PERSON)
        skills = (matching(self.types, _SKILL) | implying) & ~person & ~endorsing
        unknown = ~skills & ~matching(self.types, _THING)
        if person.any() and len(at):
            unknown &= endorsing | ~matching(self.types, r"\S")
        self.people, self.skills = np.append(person | unknown, True), np.append(skills, False)

    def read(self, ends: Sequence[Positions]) -> None:
        """Add the people as members, if that adds anything to what the edges say."""
        load, start = self._load, 0
        wanted = load.options.keep, load.options.details
        linked = np.isin(np.arange(len(self)), np.concatenate([np.empty(0, np.int64), *ends]))
        for each in self.tables:
            own, table = slice(start, start := start + len(each.table)), each.table
            columns = {"member": each.member}
            if each.name is not None and not each.labels.equals(each.ids):
                columns["name"] = each.name
            named = columns | ({} if each.name is None else {"name": each.name})
            settle_layout(each.one, named, load)
            kept = stored_columns(table.place, plain_header(table.header), *wanted)
            columns |= kept
            for at, cell in enumerate(table.header):
                if header_key(cell) in ("skill", "skills", "expertise") and at not in kept.values():
                    load.findings.warn(
                        f"{table.place}: {quoted(cell)} looks like skills and is not used. To read "
                        "it as claims, give a table of member,skill."
                    )
            people = self.people[own]
            counts = each.ids.filter(people).value_counts()
            if (
                twice := counts.field("values")
                .filter(pc.greater(counts.field("counts"), 1))
                .to_pylist()
            ):
                load.findings.warn(
                    f"{table.place}: several nodes go by {listed(twice)}, and count as one member. "
                    "If they are different people, give each an id."
                )
            news = table.faults or kept or (people & (~linked[own] | (len(columns) > 1))).any()
            if ends and not news:
                continue
            cells = [each.ids if at == each.member else c for at, c in enumerate(table.columns)]
            rows = read_plain(
                replace(table, columns=cells).take(people), Layout("members", columns), load
            )
            rows.dropped["non-person node"] = int((~people).sum())
            if others := sorted(
                each.types.filter(~people & ~self.skills[own]).unique().to_pylist()
            ):
                rows.understood += f" Nodes of the type {listed(others)} are not."
            load.add([rows])


def _as_numbers(cells: pa.Array) -> pa.Array:
    distinct = cells.dictionary_encode()
    numbers = [
        as_number(text) if len(text) < 15 else None for text in distinct.dictionary.to_pylist()
    ]
    return pa.array(numbers, pa.float64()).take(distinct.indices)


def _or_else(cells: pa.Array, others: pa.Array) -> pa.Array:
    return pc.if_else(pc.equal(cells, ""), others, cells)
