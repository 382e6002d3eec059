"""`--where`: the values of kept columns that members must have."""

from collections.abc import Mapping, Sequence

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.kept import value_key
from vouchrank.text import quoted

Where = Mapping[str, object] | Sequence[str] | str
"""Values by column, or texts such as ``office=Oslo``. All must hold."""


def value_nodes(database: Database, where: Where) -> list[int]:
    """The nodes of the wanted values, the rarest first. An unknown one is an error."""
    if isinstance(where, Mapping):
        conditions = [[(column, str(value))] for column, value in where.items()]
    else:
        conditions = list(map(_readings, [where] if isinstance(where, str) else where))
    keys = [[value_key(*reading) for reading in readings] for readings in conditions]
    wanted = [key for several in keys for key in several]
    rows = database.read("ask/kept_sizes", keys=wanted) if wanted else []
    nodes = {row["key"]: row["node"] for row in rows}
    for readings, several in zip(conditions, keys, strict=True):
        if nodes.keys().isdisjoint(several):
            from vouchrank.graph.ask.kept_columns import unknown_value  # It needs pandas.

            raise unknown_value(database, readings)
    return list(nodes.values())


def _readings(text: str) -> list[tuple[str, str]]:
    """Both a column and a value may have = in them."""
    if "=" not in text:
        raise InputError(f"--where {quoted(text)} needs a column and a value, as in office=Oslo.")
    return [(text[:at], text[at + 1 :]) for at, sign in enumerate(text) if sign == "="]
