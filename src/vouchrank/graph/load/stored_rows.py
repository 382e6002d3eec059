"""Stored rows as tables, to compare with what a load or a merge wants.

Each has its ``relationship``, which for a member is the node. A row that is not the asking origin's
alone also has ``origins`` and ``stated``.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.kinds import ENDORSEMENTS, KEPT, Relationships
from vouchrank.graph.stored.origins import joined
from vouchrank.graph.stored.repeats import UNDATED
from vouchrank.graph.stored.roster import MEMBERS_PER_PAGE, Roster, split_nodes
from vouchrank.graph.writing.batches import STATEMENT_ROWS
from vouchrank.names import column_key
from vouchrank.network import LEARNED
from vouchrank.ranking.data.arrays import Ints

TEXTS = ("skill", "column", "key", "value", "repository", "log")
NO_ORIGIN = ""
"""To ask as this one gives the ``origins`` of every row."""


def stored_members(database: Database, roster: Roster, origin: str) -> pd.DataFrame:
    """A name that is only the id counts as none."""
    ids, names = roster.table["member"], roster.table["name"]
    rows = roster.table.assign(relationship=roster.nodes, name=names.where(names != ids))
    shared = (
        each
        for some in split_nodes(roster.nodes, MEMBERS_PER_PAGE)
        for each in database.one("load/shared_members", nodes=some.tolist(), origin=origin)["rows"]
    )
    return _with_origins(rows, list(shared))


def stored_rows(
    database: Database, kind: Relationships, nodes: Ints, origin: str, others: bool = True
) -> Iterator[pd.DataFrame]:
    """Those that start at these members, in one page or more: the origin's, and the ``others``."""
    for some in split_nodes(nodes, STATEMENT_ROWS):
        row = database.one(
            f"load/stored_{kind.loaded_as or kind.name}",
            type=kind.type,
            nodes=some.tolist(),
            origin=origin,
            others=others,
            undated=int(UNDATED),
        )
        repeats, shared = {each[0]: each[1:] for each in row.pop("repeats", ())}, row.pop("shared")
        types = {name: "str" if name in TEXTS else "int64" for name in row}
        page = pd.DataFrame({name: pd.array(row[name], types[name]) for name in row})
        if kind is ENDORSEMENTS:
            page["repeats"] = page["relationship"].map(repeats.get) if repeats else None
        yield _with_origins(comparable(kind, page), shared)


def stored_implications(database: Database, names: Mapping[str, str], origin: str) -> pd.DataFrame:
    """A learned one is nobody's, so any origin may put its own in that place."""
    rows = database.read("extract/implications")
    shared = [
        (row["relationship"], row["origins"], row["stated"])
        for row in rows
        if row["origins"] != [origin] and row["source"] != LEARNED
    ]
    return _with_origins(implication_rows(rows, names), shared)


def implication_rows(rows: Iterable[Row], names: Mapping[str, str]) -> pd.DataFrame:
    """Every IMPLIES as it is, under the skill names that ``names`` gives for their spellings."""
    columns = ["relationship", "from_skill", "to_skill", "probability", "source"]
    stored = pd.DataFrame(rows, columns=columns, dtype=object)
    for end in ("from_skill", "to_skill"):
        stored[end] = [names.get(spelling, spelling) for spelling in stored[end]]
    return stored.astype({"from_skill": "str", "to_skill": "str", "source": "str"})


def comparable(kind: Relationships, rows: pd.DataFrame) -> pd.DataFrame:
    """With the columns of the kind's key, in the one form that equal rows share."""
    if kind is KEPT:
        cells = {name: column_key(name) for name in rows["column"].unique()}
        return rows.assign(cell=rows["column"].map(cells).astype("str"))
    if not kind.directed:
        ends = rows["start"], rows["end"]
        return rows.assign(start=np.minimum(*ends), end=np.maximum(*ends))
    return rows


def _with_origins(rows: pd.DataFrame, shared: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """A table with no such rows is spared the two columns."""
    if not shared:
        return rows
    origins = {at: joined(names) for at, names, _ in shared}
    stated = {at: text for at, _, text in shared if isinstance(text, str)}
    return rows.assign(
        origins=rows["relationship"].map(origins).astype("str"),
        stated=rows["relationship"].map(stated).astype("str"),
    )
