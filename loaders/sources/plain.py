"""Tables with our own columns, under any of the headers in `columns`, and forms and grids."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import ClassVar

import numpy as np
import pyarrow.compute as pc

from vouchrank.loaders.clean.cells import PADDING
from vouchrank.loaders.clean.validation import Rows, validate, validate_as
from vouchrank.loaders.columns import (
    CONCEPT_HEADERS,
    DETAIL,
    HIGHER,
    KINDS,
    OWN_ADDRESS,
    Layout,
    header_key,
)
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.layouts.wording import understood, warn_of_questions
from vouchrank.loaders.readers.values import NESTED, as_text
from vouchrank.loaders.sources.endorsements import read_endorsements
from vouchrank.loaders.sources.long_tables import read_in_pieces
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table, table_of_rows, text_array
from vouchrank.loaders.unpack.files import Dump
from vouchrank.network import IMPLICATION_SOURCES
from vouchrank.text import quoted

_ID = rf"""[^\s;,|\[\]"'{NESTED}]+"""


class PlainTables(Source):
    kinds: ClassVar = {
        kind: "implications" if kind in IMPLICATION_SOURCES else kind for kind in KINDS
    }
    spelled: ClassVar = KINDS

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        (one,) = tables
        if not read_in_pieces(one, load, _read_table):
            _read_table(one, one.table(), load)


def _read_table(one: Located, whole: Table, load: Load) -> None:
    table = one.announced_table(load.findings, whole)
    if one.layout.kind in ("endorsements", "claims"):
        one = one if load.piece else one.reconsidered(whole, load.options)
        if one.layout.members:
            load.findings.withhold_cells(table.place)
            load.add([read_plain(table, Layout("members", one.layout.members), load)])
        rows, *more = read_with_isolates(one, table, load)
    else:
        rows, more = read_plain(table, one.layout, load), []
        if not one.saved:
            warn_of_questions(table, one.layout.used(), load.findings)
    rows.dropped["filtered row"] += len(whole) - len(table)
    load.add([rows, *more])


def read_with_isolates(one: Located, table: Table, load: Load) -> list[Rows]:
    """A grid of people by people also has, as members, those who have no tie in it."""
    rows = read_endorsements(one, table, load)
    across = [each.get("endorsee") for each in one.layout.answers]
    side = one.layout.answers[0]["endorser"].column if across and across[0] else None
    if side is None or not all(it and it.label and it.column is not None for it in across):
        return [rows]
    down = [cell.strip(PADDING) for cell in table.columns[side].to_pylist()]
    tied = {
        member
        for end in ("endorser", "endorsee")
        for member in rows.columns[end].dictionary_decode().unique().to_pylist()
    }
    alone = {it.label for it in across if it} - tied
    if not (lone := table.take(np.array([cell in alone for cell in down], bool))):
        return [rows]
    only_ids = lone.with_columns({table.header[side].strip() or "member": lone.columns[side]})
    return [rows, read_plain(only_ids, Layout("members", {"member": 0}), load)]


def read_plain(table: Table, layout: Layout, load: Load) -> Rows:
    if layout.kind == "taxonomy":
        table = _parents_by_id(table, layout)
        if not layout.columns.keys().isdisjoint(HIGHER):
            return _read_levels(table, layout, load)
    split = load.piece.split if load.piece else None
    rows = validate(table, layout, load.options, load.findings, split=split)
    rows.understood = understood(table.header, layout) + rows.understood
    if layout.kind == "members":
        ids = rows.columns["member"].dictionary_decode()
        named = [layout.columns.get(column) for column in ("name", DETAIL + "email")]
        for at, cell in enumerate(table.header):
            if at in named or OWN_ADDRESS.fullmatch(header_key(cell)):
                load.identities.declare(ids, table.columns[at].take(rows.positions))
    return rows


def _read_levels(table: Table, layout: Layout, load: Load) -> Rows:
    """Each filled cell is a kind of the next filled one above it."""
    levels = [layout.columns[it] for it in ("skill", "parent", *HIGHER) if it in layout.columns]
    aliases = table.columns[layout.columns.get("alias", 0)].to_pylist()
    links: dict[tuple[str, str, str], int] = {}
    for at, cells in enumerate(zip(*(table.columns[it].to_pylist() for it in levels), strict=True)):
        way_up = [cell for cell in cells if cell.strip(PADDING)]
        alias = aliases[at] if "alias" in layout.columns else ""
        for step, link in enumerate(pairwise([*way_up, ""] if len(way_up) == 1 else way_up)):
            links.setdefault((*link, "" if step else alias), at)
    for position, fault in table.faults.items():
        load.findings.reject(table, position, fault)
    numbers = table.numbers[list(links.values())]
    pairs = table_of_rows(table.place, ("skill", "parent", "alias"), [*links], numbers, table.unit)
    rows = validate_as("taxonomy", pairs, load.options, load.findings)
    rows.understood = understood(table.header, layout)
    return rows


def _parents_by_id(table: Table, layout: Layout) -> Table:
    """Where the parents are the ids of other rows, put in those rows' skills."""
    keys, at = [header_key(cell) for cell in table.header], layout.columns["parent"]
    own = [keys.index(key) for key in CONCEPT_HEADERS if key in keys]
    if not own or own[0] in layout.columns.values():
        return table

    def cells(column: int) -> list[str]:
        # pandas writes the ids of a column that has blanks as 1.0.
        trimmed = pc.utf8_trim(table.columns[column], PADDING)
        return list(pc.replace_substring_regex(trimmed, r"^(\d+)[.,]0$", r"\1").to_pylist())

    skills = table.columns[layout.columns["skill"]].to_pylist()
    by_id = dict(zip(cells(own[0]), skills, strict=True))
    parents = [[it] if it in by_id else re.findall(_ID, it) for it in cells(at)]
    stated = {parent for some in parents for parent in some} - {"", table.header[at]}
    by_header = keys[at].endswith(("id", "ids")) and stated.isdisjoint(skills)
    if len(stated & by_id.keys()) <= len(stated & set(skills)) and not by_header:
        return table
    tops = {"", "0", "-1", "null", "NULL", "None", "NA", "\\N"} - (by_id.keys() - {""})
    faults = {
        row: f"the parent {quoted(parent)} is the id of no row; add that row."
        for row, some in enumerate(parents)
        for parent in some
        if parent in stated and parent not in tops and parent not in by_id
    }
    found = [
        [by_id.get(parent, parent) for parent in some if parent not in tops] for some in parents
    ]
    named = text_array([as_text(some) if some[1:] else "".join(some) for some in found])
    columns = [named if index == at else column for index, column in enumerate(table.columns)]
    return replace(table, columns=columns, faults=faults | dict(table.faults))
