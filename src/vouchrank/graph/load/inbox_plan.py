"""What the inbox's entries change among the rows of the site's origin."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.differences import (
    Difference,
    SpilledDifference,
    member_difference,
)
from vouchrank.graph.load.sharing import difference_for
from vouchrank.graph.load.stored_rows import stored_members, stored_rows
from vouchrank.graph.load.writing import COUNTED_AS, Plan
from vouchrank.graph.stored import kinds
from vouchrank.graph.stored.kinds import MEMBER_NAMES, Relationships
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.writing.inbox import Entry
from vouchrank.load_options import SITE_ORIGIN
from vouchrank.names import settle_spellings
from vouchrank.ranking.data.arrays import Flags


class InboxPlan(Plan):
    """Of several entries about one row, the last decides. A row that is there keeps its date."""

    def __init__(self, database: Database, entries: Sequence[Entry]) -> None:
        ids = sorted({member for entry in entries for member in entry.members})
        super().__init__(database, Roster(database, ids=ids))
        names = settle_spellings({str(entry.skill): 0 for entry in entries}, self.skill_nodes)
        rows = pd.DataFrame(
            [(it.kind, it.author, it.member, names[str(it.skill)], it.on, it.at) for it in entries],
            columns=["kind", "author", "member", "skill", "on", "at"],
        ).astype({"author": "str", "member": "str", "skill": "str", "on": "bool"})
        rows = rows.drop_duplicates(["kind", "author", "member", "skill"], keep="last")
        added, here = rows[rows["on"]], self.roster.table["member"]
        self.new_skills = sorted(set(added["skill"]) - self.skill_nodes.keys())
        self.unmentioned = sorted(set(rows["skill"]) - set(added["skill"]))
        named = {*added["author"], *added["member"].dropna()}

        # Taking back concerns only those who are here, and which of them go depends on it.
        self._released: list[int] = []
        are_here = rows["author"].isin(here) & (rows["member"].isin(here) | rows["member"].isna())
        withdrawn = rows[~rows["on"] & are_here & rows["skill"].isin(self.skill_nodes)]
        shares = [(name, self._removing(name, some)) for name, some in withdrawn.groupby("kind")]
        self._hold_members(named)
        shares += [(name, self._adding(name, some)) for name, some in added.groupby("kind")]
        for kind in {str(name) for name, _ in shares}:
            self.differences[kind] = SpilledDifference(it for name, it in shares if name == kind)

    def _adding(self, name: object, entries: pd.DataFrame) -> Difference:
        kind = COUNTED_AS[str(name)]
        assert kind.rule
        key, (wanted, stored) = [*kind.rule.key], self._compared(kind, entries)

        def compare(wanted: pd.DataFrame, own: pd.DataFrame) -> Difference:
            return Difference(wanted[~_among(wanted, own, key)], own.iloc[:0], own.iloc[:0])

        return difference_for(SITE_ORIGIN, kind.rule, wanted, stored, compare)

    def _removing(self, name: object, entries: pd.DataFrame) -> Difference:
        kind = COUNTED_AS[str(name)]
        assert kind.rule
        named, stored = self._compared(kind, entries)

        def compare(nothing: pd.DataFrame, own: pd.DataFrame) -> Difference:
            self._released += own["relationship"].tolist()
            return Difference(nothing, own.iloc[:0], own)

        return difference_for(SITE_ORIGIN, kind.rule, named.iloc[:0], stored, compare)

    def _compared(
        self, kind: Relationships, entries: pd.DataFrame
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The entries as rows, and those of them that are stored."""
        assert kind.rule
        rows = pd.DataFrame({"start": self.nodes_of(entries["author"])}, entries.index)
        if kind is kinds.ENDORSEMENTS:
            rows = rows.assign(end=self.nodes_of(entries["member"]), skill=entries["skill"])
            rows = rows.assign(date=entries["at"].astype("int64") * 1000, repeats=None)
        else:
            rows["end"] = entries["skill"].map(self.nodes_of_skills()).astype("int64")
        starts = np.unique(rows["start"][rows["start"] >= 0])
        pages = stored_rows(self.database, kind, starts, SITE_ORIGIN)
        stored = self.settled(pd.concat(pages, ignore_index=True))
        stored = stored[_among(stored, rows, [*kind.rule.key])]
        return rows.reset_index(drop=True), stored.reset_index(drop=True)

    def _hold_members(self, named: set[str]) -> None:
        """The origin holds a member for as long as one of its rows mentions them."""
        stored = stored_members(self.database, self.roster, SITE_ORIGIN)
        shared = set(stored["member"][stored["origins"].notna()] if "origins" in stored else ())
        found = self.database.read(
            "inbox/mentioned",
            nodes=self.roster.nodes.tolist(),
            origin=SITE_ORIGIN,
            released=self._released,
            ours=kinds.LOADED,
        )
        # A member whom no other origin holds would take along the rows that were made in Cypher.
        held = named.union(
            row["member"]
            for row in found
            if row["by_origin"] or (row["by_any"] and row["member"] not in shared)
        )
        wanted = pd.DataFrame({"member": sorted(held), "name": None}).astype("str")

        def compare(wanted: pd.DataFrame, own: pd.DataFrame) -> Difference:
            return member_difference(wanted, own, True)

        self.change_members(difference_for(SITE_ORIGIN, MEMBER_NAMES, wanted, stored, compare))


def _among(rows: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> Flags:
    known = set(others[key].itertuples(index=False, name=None))
    return np.array([row in known for row in rows[key].itertuples(index=False, name=None)], bool)
