"""`--where`: the values of kept columns that members must have, or must not have."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.kept import value_key
from vouchrank.names import column_key
from vouchrank.text import printable, quoted

log = logging.getLogger(__name__)

Where = Mapping[str, object] | Sequence[str] | str
"""Values by column, or texts such as ``office=Oslo|Lisbon`` and ``team!=Data``. All must hold."""


class _Reading(NamedTuple):
    column: str
    values: Sequence[str]
    negated: bool = False


@dataclass
class Filter:
    wanted: list[list[int]] = field(default_factory=list)
    """A member needs one of the values in each list of nodes. The rarest come first."""
    excluded: set[str] = field(default_factory=set)
    """The members who have a value that is not wanted."""

    def __bool__(self) -> bool:
        return bool(self.wanted or self.excluded)


def read_filter(database: Database, where: Where) -> Filter:
    """An unknown value is an error."""
    if isinstance(where, Mapping):
        conditions = [_readings_of(column, value) for column, value in where.items()]
    else:
        conditions = list(map(_readings, [where] if isinstance(where, str) else where))
    keys = [key for readings in conditions for it in readings for key in _keys(it)]
    rows = database.read("ask/kept_sizes", keys=keys) if keys else []
    nodes, found, chosen = {row["key"]: row["node"] for row in rows}, Filter(), []
    for readings in conditions:
        if not (reading := next((it for it in readings if nodes.keys() >= _keys(it)), None)):
            from vouchrank.graph.ask.kept_columns import unknown_value  # It needs pandas.

            pairs = [(it.column, value) for it in reversed(readings) for value in it.values]
            raise unknown_value(database, [it for it in pairs if value_key(*it) not in nodes])
        some = [node for key, node in nodes.items() if key in _keys(reading)]
        if reading.negated:
            found.excluded.update(_having(database, [some]))
        else:
            found.wanted.append(some)
            chosen.append(reading)
    _warn_of_twice(chosen)
    order = list(nodes.values())
    found.wanted.sort(key=lambda some: order.index(some[-1]))
    return found


def chosen_members(database: Database, where: Where) -> set[str] | None:
    """The ids that pass, whether they are listed or not. None where nobody is filtered out."""
    if not (found := read_filter(database, where)):
        return None
    if found.wanted:
        return set(_having(database, found.wanted)) - found.excluded
    from vouchrank.graph.stored.roster import Roster  # It needs pandas.

    return set(Roster(database).table["member"]) - found.excluded


def _having(database: Database, wanted: list[list[int]]) -> list[str]:
    found = database.one(
        "ask/holders_where", wanted=wanted, key="id", floor=None, include_left=True
    )
    return list(found["member"])


def _keys(reading: _Reading) -> set[str]:
    return {value_key(reading.column, value) for value in reading.values}


def _readings(text: str) -> list[_Reading]:
    """Both a column and a value may have = in them."""
    if "=" not in text:
        raise InputError(f"--where {quoted(text)} needs a column and a value, as in office=Oslo.")
    cuts = [at for at, sign in enumerate(text) if sign == "="]
    return [reading for at in cuts for reading in _readings_of(text[:at], text[at + 1 :])]


def _readings_of(column: str, value: object) -> list[_Reading]:
    """The literal one comes first, since a stored column or value may hold the signs itself."""
    if isinstance(value, list | tuple | set | frozenset):
        choices = [list(map(str, value)) or [""]]
    else:
        choices = [[str(value)], str(value).split("|")]
    columns = [(column, False), *[(column[:-1], True)] * column.endswith("!")]
    return [_Reading(name, values, negated) for name, negated in columns for values in choices]


def _warn_of_twice(readings: list[_Reading]) -> None:
    earlier: dict[str, _Reading] = {}
    for reading in readings:
        first = earlier.setdefault(column_key(reading.column), reading)
        if _keys(first).isdisjoint(_keys(reading)):
            log.warning(
                "Nobody has two values in one column. To ask for either, write --where '%s'.",
                printable(f"{first.column}={'|'.join([*first.values, *reading.values])}"),
            )
