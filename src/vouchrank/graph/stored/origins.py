"""Which origins hold a stored row, and what each of them says of it.

``vouchrankOrigins`` lists them, the one that spoke last at the end. It is absent for the default
origin alone. Only where they disagree, ``vouchrankStated`` has the values of each, as JSON. The
row's ordinary properties are always what those add up to.
"""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import Any

from vouchrank.load_options import DEFAULT_ORIGIN

ORIGIN_PROPERTIES = ("vouchrankOrigins", "vouchrankStated")

Values = Sequence[Any]
Statements = dict[str, Values]
"""What each origin says of one row, in the order in which they said it."""


def joined(origins: Sequence[object]) -> str:
    """A list of origins as one cell of a table. No name of an origin has a comma."""
    return ",".join(map(str, origins)) or DEFAULT_ORIGIN


def as_stored(origins: Sequence[str]) -> str | None:
    return None if (cell := joined(origins)) == DEFAULT_ORIGIN else cell


@dataclass(frozen=True)
class RowRule:
    """How rows of one kind are told apart, and how two that are the same row add up."""

    key: tuple[str, ...]
    values: tuple[str, ...] = ()
    reloaded: Callable[[Values, Values], Values] = lambda earlier, later: later
    """What loading one origin after another gives."""
    merged: Callable[[Values, Values], Values] = lambda stays, goes: stays
    """What a merge makes of two rows of one origin."""
    meaning: Callable[[Values], object] = tuple
    """The same for values that are written differently and say the same."""

    def statements(self, origins: str, stated: str | None, values: Values) -> Statements:
        """Values that were edited in Cypher stand for what every origin said."""
        names = origins.split(",")
        with suppress(ValueError, TypeError, LookupError):
            said = dict(zip(names, json.loads(stated), strict=True)) if stated else {}
            if said and self.meaning(self.total(said)) == self.meaning(values):
                return said
        return dict.fromkeys(names, values)

    def total(self, statements: Statements) -> Values:
        return reduce(self.reloaded, statements.values())

    def cells(self, statements: Statements) -> tuple[Any, ...]:
        """The values to store, then the cells ``origins`` and ``stated``."""
        agreed = len(set(map(self.meaning, statements.values()))) == 1
        stated = None if agreed else json.dumps([*statements.values()], separators=(",", ":"))
        return *self.total(statements), as_stored([*statements]), stated

    def restated(self, statements: Statements, origin: str, values: Values | None) -> Statements:
        """With ``origin`` saying ``values`` now, or with None letting go of the row.

        Saying the same again moves it to the end only if that could change the total.
        """
        others = {name: said for name, said in statements.items() if name != origin}
        if values is None:
            return others
        if origin in statements and self.meaning(statements[origin]) == self.meaning(values):
            later = [*statements.values()][[*statements].index(origin) + 1 :]
            if all(self._commute(values, each) for each in later):
                return statements
        return others | {origin: values}

    def _commute(self, one: Values, other: Values) -> bool:
        return self.meaning(self.reloaded(one, other)) == self.meaning(self.reloaded(other, one))
