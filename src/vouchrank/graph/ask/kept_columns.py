"""Kept columns: which there are, and who has a value in them."""

from collections.abc import Sequence

import pandas as pd

from vouchrank.details import PRIVATE
from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.decisions import hidden_members
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.names import column_key, nearest, skill_key
from vouchrank.network import KEPT_COLUMNS
from vouchrank.text import listed, quoted

VALUE_COLUMNS = {"column": "str", "value": "str", "members": "int64"}


def kept_columns(database: Database) -> pd.DataFrame:
    """The hidden and leavers are not counted, and a value that they alone have is not listed."""
    rows = database.read("ask/kept", unlisted=sorted(Unlisted.read(database).members()))
    return pd.DataFrame(rows, columns=[*VALUE_COLUMNS]).astype(VALUE_COLUMNS)


def kept_values(database: Database, members: Sequence[str]) -> pd.DataFrame:
    rows = database.read("ask/kept_of", members=sorted(set(members) - hidden_members(database)))
    return pd.DataFrame(rows, columns=[*KEPT_COLUMNS]).astype(KEPT_COLUMNS)


def values_in(database: Database, column: str, private: bool = False) -> pd.DataFrame:
    """The ``value`` of each ``member`` who has one in this column, which may be ``private``."""
    stored = database.read("ask/private_columns") if private else []
    names = [
        it["column"] for it in stored if column_key(it["column"]) == column_key(PRIVATE + column)
    ]
    if names:
        cells = pd.DataFrame(database.read("ask/details_in", columns=names)).explode("member")
        usual = cells.groupby(cells["value"].map(skill_key))["value"].transform("first")
        return cells.assign(value=usual).astype("str")
    rows = database.read("ask/kept", unlisted=sorted(hidden_members(database)))
    kept = pd.DataFrame(rows, columns=[*VALUE_COLUMNS]).astype(VALUE_COLUMNS)
    spellings = list(_rows_of(kept, column)["column"].unique())
    cells = pd.DataFrame(database.read("ask/kept_in", columns=spellings))
    return cells[cells["value"].isin(kept["value"])].explode("member").astype("str")


def _rows_of(kept: pd.DataFrame, column: str) -> pd.DataFrame:
    columns = list(kept["column"].unique())
    if same := [each for each in columns if column_key(each) == column_key(column)]:
        return kept[kept["column"].isin(same)]
    cure = f"The nearest are {listed(nearest(column, columns))}." if columns else ""
    raise InputError(
        f"There is no kept column {quoted(column)}. "
        + (cure or "Load a table of members with --keep and the column's name.")
    )


def unknown_value(database: Database, readings: list[tuple[str, str]]) -> InputError:
    kept = kept_columns(database)
    known = set(map(column_key, kept["column"].unique()))
    column, value = next((each for each in readings if column_key(each[0]) in known), readings[0])
    rows = _rows_of(kept, column)
    return InputError(
        f"Nobody has {quoted(value)} in the column {quoted(rows['column'].iloc[0])}. "
        f"The nearest are {listed(nearest(value, rows['value']))}."
    )
