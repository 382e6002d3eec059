"""A network's long tables, out of memory: its endorsements, their repeats and its contacts."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vouchrank.spill import Spill

LONG_KINDS = ("endorsements", "contacts")
ENDS = {
    "endorsements": ["endorser", "endorsee"],
    "repeats": ["endorser", "endorsee"],
    "contacts": ["member", "contact"],
}
"""The tables, each with its columns of members."""

Columns = dict[str, NDArray[Any]]
Tables = dict[str, pd.DataFrame]


class SpilledArcs:
    """Rows in shares, with members and skills as their places in ``members`` and ``skills``.

    The repeats of an endorsement are in its share.
    """

    def __init__(
        self, members: "pd.Series[str]", skills: "pd.Series[str]", to_disk: bool = True
    ) -> None:
        self.members, self._skills = members, skills
        self._endorsed = np.zeros(len(skills), bool)
        self._spill: Spill[dict[str, Columns]] = Spill(to_disk)
        self.sizes: Counter[str] = Counter()

    def add(self, share: dict[str, Columns]) -> None:
        """Either endorsements and then their repeats, or contacts."""
        self._spill.add(next(iter(share)), share)
        for kind, columns in share.items():
            self.sizes[kind] += len(columns[ENDS[kind][0]])
            self._endorsed[columns.get("skill", [])] = True

    @property
    def skills(self) -> "pd.Series[str]":
        """Those that have an endorsement."""
        return self._skills[self._endorsed]

    def shares(self, kind: str, members: "NDArray[Any] | pd.Series[str]") -> Iterator[Tables]:
        """Each member is given as its entry in ``members``."""
        for share in self._spill.pieces(kind):
            yield {name: self._table(name, columns, members) for name, columns in share.items()}

    def tables(self) -> Tables:
        """All rows at once."""
        shares = [share for kind in LONG_KINDS for share in self.shares(kind, self.members)]
        parts = {kind: [share[kind] for share in shares if kind in share] for kind in ENDS}
        return {kind: pd.concat(some, ignore_index=True) for kind, some in parts.items() if some}

    def split(
        self, members: Collection[str], skills: Collection[str]
    ) -> tuple["SpilledArcs", "SpilledArcs"]:
        """The rows that name any of these, and the others."""
        halves = SpilledArcs(self.members, self._skills), SpilledArcs(self.members, self._skills)
        is_member = self.members.isin(members).to_numpy()
        is_skill = self._skills.isin(skills).to_numpy()

        def half(kind: str, columns: Columns, named: bool) -> Columns:
            found = np.logical_or(*(is_member[columns[end]] for end in ENDS[kind]))
            found |= is_skill[columns["skill"]] if "skill" in columns else False
            return {name: column[found == named] for name, column in columns.items()}

        for kind in LONG_KINDS:
            for share in self._spill.pieces(kind):
                for arcs, named in zip(halves, (True, False), strict=True):
                    arcs.add({name: half(name, columns, named) for name, columns in share.items()})
        return halves

    def _table(
        self, kind: str, columns: Columns, members: "NDArray[Any] | pd.Series[str]"
    ) -> pd.DataFrame:
        entries = members.array if isinstance(members, pd.Series) else members
        table: dict[str, Any] = columns | {end: entries.take(columns[end]) for end in ENDS[kind]}
        if "skill" in columns:
            table["skill"] = self._skills.array.take(columns["skill"])
            table["date"] = pd.DatetimeIndex(columns["date"], tz="UTC")
        return pd.DataFrame(table, copy=False)
