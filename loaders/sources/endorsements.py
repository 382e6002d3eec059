"""Endorsements and claims in any layout: unpivot, settle who is who, weigh, and check."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.loaders.clean.cells import as_number, parse_ids, parse_times
from vouchrank.loaders.clean.dates import AmbiguousDateError, parse_dates
from vouchrank.loaders.clean.marks import error_reason, is_error
from vouchrank.loaders.clean.plausibility import warn_of_codes
from vouchrank.loaders.clean.validation import Rows, check_rows, encode_rows
from vouchrank.loaders.columns import HEADERS, Answer, Layout, header_key
from vouchrank.loaders.errors import IndivisibleError
from vouchrank.loaders.layouts.conditions import deciding_columns
from vouchrank.loaders.layouts.ends import Spelling, alike, namesakes, spellings
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.layouts.unpivoting import Unpivoted, unpivot
from vouchrank.loaders.layouts.wording import understood, warn_of_questions, warn_of_unused
from vouchrank.loaders.sources.source import Load
from vouchrank.loaders.tables import Mask, Table, as_mask, text_array
from vouchrank.text import counted

_BOTH_WAYS = dict.fromkeys(["type", "direction"], ("undirected", "mutual")) | {
    "directed": ("false",)
}


def read_endorsements(
    one: Located, table: Table, load: Load, unwanted: Mapping[str, Mask] | None = None
) -> Rows:
    """``unwanted`` marks, by reason, rows of the table that are left out unchecked."""
    layout, findings = one.layout, load.findings
    if not one.saved:
        layout = _without_unclear_dates(one, table, _without_false_times(table, layout, load), load)
    if layout.answers:
        found = unpivot(table, layout, findings, load.options.tick)
    else:
        texts = {name: table.columns[index] for name, index in layout.columns.items()}
        found = Unpivoted(texts, np.arange(len(table)))
    used = layout.used()
    if layout.kind == "endorsements":
        layout = _settle_ends(one, table, layout, found, used, load)
        found.texts.pop("weight", None)
        unwanted = {**(unwanted or {}), **_weightless(table, layout, load)}
    load.layouts[one.sheet] = layout
    if "skill" not in found.texts:
        skill = text_array([load.options.one_skill or ""])
        found.texts["skill"] = skill.take(np.zeros(len(found.positions), np.int64))
    rows = encode_rows(table, layout.kind, found.texts, found.positions)
    rows.dropped += found.dropped
    piece = load.piece
    check_rows(rows, layout, load.options, findings, unwanted, piece.split if piece else None)
    if layout.kind == "endorsements":
        _both_ways(rows, load)
    if layout.answers:
        warn_of_codes(rows, findings)
    sentence = understood(table.header, layout, found.ticks, load.options.one_skill)
    rows.understood = sentence + rows.understood
    if layout.kind == "endorsements":
        top = piece.top if piece else table
        for column in deciding_columns(top, layout, one.only, used):
            findings.warn(column.warning(table.place))
    if one.saved:
        return rows
    if piece:
        top = piece.top
        piece.afterwards.append(lambda whole, said: warn_of_unused(whole, layout, used, said, top))
    elif layout.kind == "endorsements" or layout.answers:
        warn_of_unused(rows, layout, used, findings)
    else:
        warn_of_questions(table, used, findings)
    return rows


def _without_false_times(table: Table, layout: Layout, load: Load) -> Layout:
    """A column of this name that holds something else is just one more extra column."""
    columns = dict(layout.columns)
    if "times" in columns:
        texts = table.columns[columns["times"]].unique()
        _, reasons = parse_times(texts.filter(pc.not_equal(texts, table.header[columns["times"]])))
        for reason in list(reasons.values())[:1]:
            del columns["times"]
            load.findings.warn(f"{table.place}: each row counts once, because {reason}")
    return replace(layout, columns=columns)


def _without_unclear_dates(one: Located, table: Table, layout: Layout, load: Load) -> Layout:
    """Dates that nobody asked for, such as a form's time of completion, must not stop a load."""
    columns = dict(layout.columns)
    at = columns.pop("date", None)
    if (
        at is None
        or header_key(table.header[at]) in HEADERS["date"]
        or at in one.chosen(load.options)
    ):
        return layout
    texts = table.columns[at].unique()
    try:
        _, reasons = parse_dates(
            texts.filter(pc.not_equal(texts, table.header[at])), load.options.date_order
        )
    except AmbiguousDateError as error:
        reasons = {0: str(error)}
    for reason in list(reasons.values())[:1]:
        load.findings.warn(f"{table.place}: the answers have no dates, because {reason}")
    return replace(layout, columns=columns) if reasons else layout


def _settle_ends(
    one: Located, table: Table, layout: Layout, found: Unpivoted, used: set[int], load: Load
) -> Layout:
    """Spell both ends alike, and note what the other columns say about each person."""
    slots = layout.answers or ({name: Answer(at) for name, at in layout.columns.items()},)
    ends: dict[str, list[Spelling]] = {}
    for end in ("endorser", "endorsee"):
        first, *more = dict.fromkeys(each[end] for each in slots)
        if more or first.column is None or first.label:
            ends[end] = [Spelling((), "", found.texts[end])]
        else:
            ends[end] = spellings(table, first.column, used)
            if load.piece:
                tops = zip(ends[end], spellings(load.piece.top, first.column, used), strict=True)
                ends[end] = [replace(each, top=top.cells) for each, top in tops]
            used.update(at for each in ends[end] for at in each.columns)
    chosen = one.chosen(load.options)
    free = [some[:1] if chosen.keys() & some[0].columns else some for some in ends.values()]
    columns = dict(layout.columns)
    for (end, some), best in zip(ends.items(), alike(*free), strict=True):
        if len(some) == 1 and len(best.columns) < 2:
            continue
        cells = best.cells
        ids = [it for it in some if it.shape != "name"] if one.saved else some[:1]
        if ids and best is not ids[0] and best.shape == "name":
            if load.piece:  # A namesake may be in any other piece.
                raise IndivisibleError
            shared = namesakes(cells, ids[0].cells)
            cells = pc.if_else(pc.is_in(cells, shared), ids[0].cells, cells)
        for other in some:
            if other is not best:
                _note(cells, other, best, load)
        found.texts[end] = cells.take(found.positions) if layout.answers else cells
        slots = tuple(each | {end: Answer(best.columns[0])} for each in slots)
        columns |= {end: best.columns[0]} if end in columns else {}
    return replace(layout, columns=columns, answers=slots if layout.answers else ())


def _note(cells: pa.Array, other: Spelling, best: Spelling, load: Load) -> None:
    if other.shape == "id" or not other.sample:
        return
    pairs = pa.table({"id": cells, "other": other.cells}).group_by(["id", "other"]).aggregate([])
    pairs = pairs.filter(pc.not_equal(pairs["other"], "")).sort_by([("other", "descending")])
    ids, faulty = parse_ids(pairs["id"].combine_chunks(), "member", load.options.numeric_ids)
    good = pa.array(~np.isin(np.arange(len(ids)), list(faulty)))
    ids, others = ids.filter(good), pairs["other"].combine_chunks().filter(good)
    load.identities.declare(ids, others)
    if other.shape == "name" and best.shape != "name":
        named = zip(ids.to_pylist(), others.to_pylist(), strict=True)
        load.names |= {member: name for member, name in named if not is_error(name)}


def _weightless(table: Table, layout: Layout, load: Load) -> dict[str, Mask]:
    """An edge list may state the absence of a tie, or distrust, with a weight of 0 or less."""
    if "weight" not in layout.columns:
        return {}

    @cache
    def absent(cell: str) -> bool:
        number = as_number(cell)
        return number <= 0 if number is not None else cell.strip().lower() in ("false", "no")

    cells = table.columns[layout.columns["weight"]].dictionary_encode()
    texts, codes = cells.dictionary.to_pylist(), cells.indices.to_numpy()
    for at in np.flatnonzero(np.array([*map(is_error, texts)], bool)[codes]).tolist():
        load.findings.reject(table, at, error_reason("weight", texts[codes[at]]))
    return {"zero or negative weight": np.array([*map(absent, texts)], bool)[codes]}


def undirected(table: Table) -> Mask:
    """The edges that are marked as having no direction, or both."""
    mutual = np.zeros(len(table), bool)
    for at, cell in enumerate(table.header):
        if marks := _BOTH_WAYS.get(header_key(cell)):
            words = pc.utf8_lower(pc.utf8_trim_whitespace(table.columns[at]))
            mutual |= as_mask(pc.is_in(words, text_array(marks)))
    return mutual


def _both_ways(rows: Rows, load: Load) -> None:
    table, mutual = rows.table, undirected(rows.table)
    if not len(back := np.flatnonzero(mutual[rows.positions])):
        return
    if load.piece:  # The way back comes after all other rows, and the warning counts them all.
        raise IndivisibleError
    load.findings.warn(
        f"{table.place}: {counted(int(mutual.sum()), 'edge')} without a direction counted both "
        "ways. If only the source endorses the target, export the graph as directed."
    )
    other = {"endorser": "endorsee", "endorsee": "endorser"}
    rows.positions = np.append(rows.positions, rows.positions[back])
    rows.columns = {
        name: pa.concat_arrays(
            [
                column.dictionary_decode(),
                rows.columns[other.get(name, name)].take(back).dictionary_decode(),
            ]
        ).dictionary_encode(null_encoding="encode")
        for name, column in rows.columns.items()
    }
