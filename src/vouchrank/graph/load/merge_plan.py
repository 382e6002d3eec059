"""What a merge changes: each origin's rows move to the member or skill that stays."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.differences import Difference, SpilledDifference
from vouchrank.graph.load.sharing import statements_of, with_statements
from vouchrank.graph.load.stored_rows import (
    NO_ORIGIN,
    comparable,
    stored_implications,
    stored_members,
    stored_rows,
)
from vouchrank.graph.load.writing import COUNTED_AS, Plan
from vouchrank.graph.stored.decisions import Mergeable
from vouchrank.graph.stored.kinds import MEMBER_NAMES, MEMBERS, Relationships
from vouchrank.graph.stored.origins import RowRule, Statements
from vouchrank.graph.stored.roster import Roster
from vouchrank.names import settle_spellings, skill_key


class MergePlan(Plan):
    """``into`` gives, for each member's id or skill's name that goes, the one that stays."""

    def __init__(self, database: Database, kind: Mergeable, into: Mapping[str, str]) -> None:
        both = [*into, *into.values()]
        super().__init__(database, Roster(database, ids=both if kind == "member" else []))
        self._order = {row["origin"]: at for at, row in enumerate(database.read("origins/read"))}
        self._spellings: list[str] = []
        moves = self._move_members(into) if kind == "member" else self._move_skills(into)
        nodes = [it for it in (*moves, *moves.values()) if isinstance(it, int) and it >= 0]
        for name, rows in COUNTED_AS.items():
            columns = rows.members if kind == "member" else rows.skills
            if rows.rule and columns:
                difference = self._moved(rows, self._stored(rows, nodes), columns, moves)
                self.differences[name] = SpilledDifference([difference])

    def _move_members(self, into: Mapping[str, str]) -> dict[Any, Any]:
        stored = stored_members(self.database, self.roster, NO_ORIGIN)
        moved = stored.assign(member=stored["member"].replace(dict(into)))
        self.change_members(self._joined(MEMBER_NAMES, stored, moved, moved))
        old = self.roster.table["member"][self.roster.table["member"].isin(into)]
        new = self.nodes_of(old.map(into))
        return dict(zip(self.nodes_of(old).tolist(), new.tolist(), strict=True))

    def _move_skills(self, into: Mapping[str, str]) -> dict[Any, Any]:
        """By name and by node, since an endorsement has the one and a claim the other."""
        endorsed = {row["skill"]: 0 for row in self.database.read("extract/endorsed_skills")}
        names = settle_spellings(endorsed | dict.fromkeys(into.values(), 0), self.skill_nodes)
        targets = {skill_key(old): names[new] for old, new in into.items()}
        both = {*targets, *map(skill_key, targets.values())}
        self._spellings = [name for name in names if skill_key(name) in both]
        old = {it: targets[skill_key(it)] for it in self._spellings if skill_key(it) in targets}
        self.new_skills = sorted(set(old.values()) - self.skill_nodes.keys())
        self.unmentioned, nodes = sorted(old), self.nodes_of_skills()
        return old | {nodes[it]: nodes[new] for it, new in old.items() if it in nodes}

    def _stored(self, kind: Relationships, nodes: list[int]) -> pd.DataFrame:
        """At least the rows that name any of those who go or stay."""
        if kind.start is not MEMBERS:
            stored = stored_implications(self.database, {}, NO_ORIGIN)
            return stored.dropna(subset="origins") if "origins" in stored else stored.iloc[:0]
        found = self.database.one(
            "load/merge_starts", nodes=nodes, type=kind.type, skills=self._spellings
        )
        starts = np.array(found["nodes"], np.int64)
        pages = stored_rows(self.database, kind, starts, NO_ORIGIN)
        stored = self.settled(pd.concat(pages, ignore_index=True))
        # Of several members who go, the first by id gives a kept value, as in a load.
        return stored.iloc[self.roster.positions(stored["start"].to_numpy()).argsort(kind="stable")]

    def _moved(
        self,
        kind: Relationships,
        stored: pd.DataFrame,
        columns: Sequence[str],
        moves: Mapping[Any, Any],
    ) -> Difference:
        """A row between the two that become one goes. Own work stays."""
        assert kind.rule
        named = stored[[*columns]].isin([*moves, *moves.values()]).any(axis="columns")
        stored = stored[named]
        moved = stored.copy()
        for name in columns:
            cells = [moves.get(cell, cell) for cell in stored[name].tolist()]
            moved[name] = pd.Series(cells, stored.index, stored[name].dtype)
        moved = remaining = comparable(kind, moved)
        if len(columns) == 2:
            one, other = columns
            remaining = moved[(moved[one] != moved[other]) | (stored[one] == stored[other])]
        return self._joined(kind.rule, stored, moved, remaining)

    def _joined(
        self, rule: RowRule, stored: pd.DataFrame, moved: pd.DataFrame, remaining: pd.DataFrame
    ) -> Difference:
        """The ``remaining`` rows that have one key become one, in place if one has not moved."""
        key = [*rule.key]
        has_moved = (stored[key] != moved[key]).any(axis="columns")
        rows = remaining.assign(has_moved=has_moved[remaining.index])
        rows = rows.sort_values("has_moved", kind="stable")
        rows = rows[rows.groupby(key)["has_moved"].transform("any").to_numpy(bool)]
        firsts = rows.groupby(key)["relationship"].transform("first").tolist()
        said: dict[int, Statements] = defaultdict(dict)
        each_row = statements_of(rule, rows).values() if len(rows) else ()
        for first, statements in zip(firsts, each_row, strict=True):
            for origin, values in statements.items():
                earlier = said[first].get(origin)
                said[first][origin] = values if earlier is None else rule.merged(earlier, values)
        in_order = {
            at: dict(sorted(statements.items(), key=lambda it: self._order.get(it[0], -1)))
            for at, statements in said.items()
        }
        result = with_statements(rule, rows, in_order)
        is_new = has_moved[result.index]
        going = has_moved | stored.index.isin(rows.index)
        going &= ~stored.index.isin(result.index[~is_new])
        return Difference(
            result[is_new].drop(columns="relationship"), result[~is_new], stored[going]
        )
