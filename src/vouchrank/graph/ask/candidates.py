"""Whom an answer about the whole roster may count or name."""

from collections.abc import Collection
from copy import copy

import numpy as np

from vouchrank.graph.ask.filters import Where, chosen_members
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.roster import Roster
from vouchrank.ranking.data.arrays import Flags, Ints


class Candidates:
    """Members by their numbers: those whom ``where`` chooses, less the hidden and the leavers."""

    def __init__(
        self, database: Database, roster: Roster, where: Where, include_left: bool
    ) -> None:
        self.roster, self.unlisted = roster, Unlisted.read(database)
        chosen = chosen_members(database, where)
        self.is_filtered = chosen is not None
        self.hidden, self.left = self.flags(self.unlisted.hidden), self.flags(self.unlisted.left)
        self._chosen = ~self.hidden if chosen is None else self.flags(chosen) & ~self.hidden
        self.listed = self._chosen if include_left else self._chosen & ~self.left
        """Whoever is a candidate in every skill that they have not declined."""

    def flags(self, members: Collection[str]) -> Flags:
        flags = np.zeros(len(self.roster), np.bool_)
        flags[self.roster.numbers(members)] = True
        return flags

    def admitting(self, leavers: Flags) -> "Candidates":
        """The same, but these count although they have left."""
        more = copy(self)
        more.listed = self.listed | (self._chosen & leavers)
        return more

    def declined(self, skill: str) -> Ints:
        ids = self.unlisted.declined.get(skill)
        return self.roster.numbers(ids) if ids else np.empty(0, np.int64)

    def among(self, skill: str, members: Ints) -> Flags:
        return self.listed[members] & ~np.isin(members, self.declined(skill))
