"""All that a load would change, worked out before its first write."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vouchrank import spill
from vouchrank.details import HERE, PRIVATE
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.differences import (
    Difference,
    RowsByStart,
    SpilledDifference,
    detail_difference,
    endorsement_difference,
    implication_difference,
    kept_difference,
    member_difference,
    plain_difference,
)
from vouchrank.graph.load.removal import unused_skills
from vouchrank.graph.load.sharing import difference_for, with_statements
from vouchrank.graph.load.stored_rows import (
    comparable,
    stored_implications,
    stored_members,
    stored_rows,
)
from vouchrank.graph.load.work_logs import log_difference
from vouchrank.graph.load.writing import Changes as Changes
from vouchrank.graph.load.writing import Plan
from vouchrank.graph.stored import kinds
from vouchrank.graph.stored.kept import value_key
from vouchrank.graph.stored.kinds import MEMBER_NAMES, Relationships
from vouchrank.graph.stored.origins import Statements
from vouchrank.graph.stored.repeats import UNDATED
from vouchrank.graph.stored.roster import Roster, split_nodes
from vouchrank.graph.stored.state import count_graph
from vouchrank.graph.writing.batches import STATEMENT_ROWS
from vouchrank.load_options import DEFAULT_ORIGIN
from vouchrank.names import column_key, settle_spellings
from vouchrank.network import IMPLICATION_SOURCES, LEARNED, Network, positions
from vouchrank.ranking.data.arrays import Ints

Comparison = Callable[[pd.DataFrame, pd.DataFrame, bool], Difference]

ROWS_PER_MEMBER = 1_000
"""More than a few members have on average. It only sizes the shares in which they are compared."""


class LoadPlan(Plan):
    """It adds to, or replaces, the rows of one origin. Its counts and losses are that origin's."""

    def __init__(
        self,
        database: Database,
        network: Network,
        replace: bool,
        origin: str = DEFAULT_ORIGIN,
        others_left: bool = False,
    ) -> None:
        self.others_left = others_left
        self.absorbed: dict[str, str] = {}
        """Members who must become others before this plan is made anew and written."""
        self.network, self.replace, self.origin = network, replace, origin
        self.replaced = network.kinds if replace else frozenset()
        self.ids, self._counts = pd.Index(network.members["member"]), count_graph(database)
        super().__init__(database, self._members_concerned(database))
        self.losses: dict[str, tuple[int, int]] = {}
        """For each kind of row, how many would go, and how many there are."""
        self._plan_members()
        skills = network.skills
        self.new_skills = [skill for skill in skills if skill not in self.skill_nodes]
        self.kept = kept_rows(network)
        found = {
            "implications": self._implications(),
            "claims": self._claims(),
            "contacts": self._contacts(),
            "endorsements": self._endorsements(),
            "kept values": self._kept(),
            "details": self._details(),
            "work logs": self._work_logs(),
        }
        self.differences = {kind: it for kind, it in found.items() if it is not None}
        if self.replaced:
            held = self.skill_nodes if origin == DEFAULT_ORIGIN else self._skills_let_go()
            self.unmentioned = sorted(set(held) - set(skills))

    def foreseen(self) -> Changes:
        """The changes that writing the plan would make."""
        shares = chain(*self.differences.values()) if self.unmentioned else ()
        going = [at for share in shares for at in share.delete["relationship"]]
        return self.changes(len(unused_skills(self.database.read, self.unmentioned, going)))

    def _members_concerned(self, database: Database) -> Roster:
        """A few rows need no look at all members. A row made in Cypher may start at any."""
        ids: pd.Index[str] = self.ids
        if self.replaced and self.origin != DEFAULT_ORIGIN and self._are_few(ids):
            held = database.read("origins/members", origin=self.origin)
            ids = ids.union(pd.Index([row["member"] for row in held], dtype="str"))
        everyone = self.others_left or self._private()
        if everyone or (self.replaced and self.origin == DEFAULT_ORIGIN) or not self._are_few(ids):
            return Roster(database)
        return Roster(database, ids=ids.tolist())

    def _are_few(self, ids: "pd.Index[str]") -> bool:
        return len(ids) < self._counts["members"] / 4

    def _plan_members(self) -> None:
        def compare(wanted: pd.DataFrame, own: pd.DataFrame) -> Difference:
            difference = member_difference(wanted, own, self._whole("members"))
            self._let_go: Ints = difference.delete["relationship"].to_numpy(np.int64)
            self.losses["members"] = len(self._let_go), len(own)
            return difference

        members = self.network.members.reset_index(drop=True)
        stored = stored_members(self.database, self.roster, self.origin)
        found = difference_for(self.origin, MEMBER_NAMES, members, stored, compare)
        self.change_members(self._sparing_the_mentioned(found))
        self.nodes = self.nodes_of(members["member"])

    def _sparing_the_mentioned(self, members: Difference) -> Difference:
        """A row made in Cypher holds its members, though nothing on them says so."""
        going = members.delete["relationship"].to_numpy(np.int64)
        holders: dict[int, Statements] = {
            row["node"]: dict.fromkeys(row["origins"], (None,))
            for some in (split_nodes(going, STATEMENT_ROWS) if len(going) else ())
            for row in self.database.read(
                "load/mentions", nodes=some.tolist(), origin=self.origin, ours=kinds.LOADED
            )
        }
        if not holders:
            return members
        spared = with_statements(MEMBER_NAMES, members.delete, holders)
        delete = members.delete[~members.delete["relationship"].isin(holders)]
        update = pd.concat([members.update, spared], ignore_index=True)
        return Difference(members.create, update, delete, members.counts())

    def _implications(self) -> SpilledDifference | None:
        if not self.network.kinds & set(IMPLICATION_SOURCES):
            return None
        sources = [source for kind, source in IMPLICATION_SOURCES.items() if self._whole(kind)]

        def compare(wanted: pd.DataFrame, own: pd.DataFrame) -> Difference:
            difference = implication_difference(wanted, own, sources)
            self.losses["implications"] = len(difference.delete), sum(own["source"] != LEARNED)
            return difference

        names = settle_spellings({}, self.skill_nodes)
        stored = stored_implications(self.database, names, self.origin)
        wanted = self.network.implications
        return SpilledDifference([self._shared(kinds.IMPLICATIONS, wanted, stored, compare)])

    def _claims(self) -> SpilledDifference | None:
        claims = self.network.claims
        skills = claims["skill"].map(self.nodes_of_skills()).to_numpy(np.int64)
        wanted = pd.DataFrame({"start": self._nodes_of(claims["member"]), "end": skills})
        return self._compared(kinds.CLAIMS, [wanted], plain_difference)

    def _contacts(self) -> SpilledDifference | None:
        shares = self.network.shares("contacts", self.nodes)
        wanted = (share.contacts.set_axis(["start", "end"], axis=1) for share in shares)
        return self._compared(kinds.CONTACTS, wanted, plain_difference)

    def _endorsements(self) -> SpilledDifference | None:
        occasions: Counter[str] = Counter()

        def wanted(share: Network) -> pd.DataFrame:
            rows = share.endorsements.rename(columns={"endorser": "start", "endorsee": "end"})
            dates = rows["date"].dt.tz_localize(None).to_numpy("M8[us]").view(np.int64)
            return rows.assign(date=dates, repeats=repeats_by_row(share))

        def compare(wanted: pd.DataFrame, stored: pd.DataFrame, whole: bool) -> Difference:
            difference = endorsement_difference(wanted, stored, whole)
            changed = stored[stored["relationship"].isin(difference.update["relationship"])]
            lost = difference.delete if whole else self._of_those_let_go(stored)
            occasions.update(stored=_occasions(stored), lost=_occasions(lost))
            occasions.update(fewer=_occasions(changed) - _occasions(difference.update))
            return difference

        shares = self.network.shares("endorsements", self.nodes)
        difference = self._compared(kinds.ENDORSEMENTS, map(wanted, shares), compare)
        # An export that is cut short may have every pair still, and lack their later occasions.
        if difference and occasions["stored"] > self.losses["endorsements"][1]:
            lost = occasions["lost"] + max(occasions["fewer"], 0)
            self.losses["endorsements with their repeats"] = lost, occasions["stored"]
        return difference

    def _kept(self) -> SpilledDifference | None:
        cells = self.kept.assign(start=self._nodes_of(self.kept["member"])).drop(columns="member")
        whole, private = self._whole("members"), self._private()
        everyone = bool((whole or private) and self.database.read("state/any_kept"))
        if not len(cells) and not everyone:
            return None

        def compare(wanted: pd.DataFrame, own: pd.DataFrame) -> Difference:
            difference = kept_difference(wanted, own, whole)
            shown = ~own["cell"].isin(private)  # A column that turns private must not stay here.
            self._count_lost_values(own[shown], difference)
            return difference if whole else replace(difference, delete=own[~shown])

        return self._of_members(kinds.KEPT, cells, everyone, compare)

    def _details(self) -> SpilledDifference | None:
        rows = self.network.details
        whole = self._whole("members") and bool(self.database.read("state/any_details"))
        if not len(rows) and not whole:
            return None
        nodes = self._nodes_of(rows["member"])
        cells = rows.assign(start=nodes, end=nodes).drop(columns="member")

        def compare(wanted: pd.DataFrame, own: pd.DataFrame) -> Difference:
            difference = detail_difference(wanted, own, whole, self.others_left)
            self._count_lost_values(own[~own["column"].isin([HERE, "left"])], difference)
            return difference

        return self._of_members(kinds.DETAILS, cells, whole or self.others_left, compare)

    def _work_logs(self) -> SpilledDifference | None:
        rows, whole = self.network.work, self._whole("endorsements")
        everyone = bool((whole or len(self._let_go)) and self.database.read("paths/any_logs"))
        if not len(rows) and not everyone:
            return None
        nodes = self._nodes_of(rows["member"])
        logs = rows.assign(start=nodes, end=nodes).drop(columns="member")
        compare = partial(log_difference, replace=whole, leaving=self._let_go)
        return self._of_members(kinds.WORK_LOGS, logs, everyone, compare)

    def _private(self) -> list[str]:
        columns = self.network.detail_columns
        return [column_key(it.removeprefix(PRIVATE)) for it in columns if it.startswith(PRIVATE)]

    def _count_lost_values(self, own: pd.DataFrame, difference: Difference) -> None:
        lost = difference.delete["column"].value_counts()
        for column, count in own["column"].value_counts().items():
            self.losses[f"values of {column}"] = int(lost.get(column, 0)), count

    def _of_members(
        self,
        kind: Relationships,
        cells: pd.DataFrame,
        everyone: bool,
        compare: Callable[[pd.DataFrame, pd.DataFrame], Difference],
    ) -> SpilledDifference:
        """For cells of the table of members, which are few enough to compare at once."""
        nodes = self.roster.nodes
        nodes = nodes if everyone else nodes[np.isin(nodes, cells["start"])]
        stored = pd.concat(stored_rows(self.database, kind, nodes, self.origin), ignore_index=True)
        return SpilledDifference([self._shared(kind, comparable(kind, cells), stored, compare)])

    def _compared(
        self, kind: Relationships, wanted: Iterable[pd.DataFrame], compare: Comparison
    ) -> SpilledDifference | None:
        """With the rows of the same members, and with all of the origin's own if any may go."""
        whole, size = self._whole(kind.name), self.network.size(kind.name)
        everyone = whole or len(self._let_go) > 0
        if not everyone and not size:
            return None
        near = np.zeros(len(self.roster) + 1, bool)  # The last place is for new members.

        def noted(rows: pd.DataFrame) -> pd.DataFrame:
            for end in ("start",) if kind.directed else ("start", "end"):
                nodes = rows[end].to_numpy()
                near[self.roster.positions(nodes[nodes >= 0])] = True
            return comparable(kind, rows)

        most = min(self._counts[kind.name], len(self.roster) * ROWS_PER_MEMBER)
        count = max(size, most) // spill.ROWS_AT_ONCE + 1
        given, nodes = RowsByStart(map(noted, wanted), count), self.roster.nodes
        pages = stored_rows(self.database, kind, nodes[near[:-1]], self.origin)
        if everyone:
            rest = stored_rows(self.database, kind, nodes[~near[:-1]], self.origin, others=False)
            pages = chain(pages, rest)
        stored, sizes = RowsByStart(map(self.settled, pages), count), []

        def own_difference(wanted: pd.DataFrame, own: pd.DataFrame) -> Difference:
            sizes.append(len(own))
            found = compare(wanted, own, whole)
            return found if whole else replace(found, delete=self._of_those_let_go(own))

        differences = SpilledDifference(
            self._shared(kind, given[share], stored[share], own_difference)
            for share in range(count)
        )
        self.losses[kind.name] = differences.counts()["removed"], sum(sizes)
        return differences

    def _shared(
        self,
        kind: Relationships,
        wanted: pd.DataFrame,
        stored: pd.DataFrame,
        compare: Callable[[pd.DataFrame, pd.DataFrame], Difference],
    ) -> Difference:
        assert kind.rule
        return difference_for(self.origin, kind.rule, wanted, stored, compare)

    def _of_those_let_go(self, stored: pd.DataFrame) -> pd.DataFrame:
        """Members take the origin's rows along, also where the files have none of that kind."""
        return stored[stored["start"].isin(self._let_go) | stored["end"].isin(self._let_go)]

    def _skills_let_go(self) -> set[str]:
        """Those of the rows that go. Any other skill that nothing refers to was made in Cypher."""
        names = {node: name for name, node in self.skill_nodes.items()}
        return {
            names.get(skill, skill)
            for kind, share in self.shares()
            for column in kind.skills
            for skill in share.delete[column].unique()
        } & self.skill_nodes.keys()

    def _nodes_of(self, members: "pd.Series[str]") -> Ints:
        return self.nodes[positions(self.ids, members)]

    def _whole(self, kind: str) -> bool:
        """Whether the files are the origin's whole truth for this kind of table."""
        return kind in self.replaced


def _occasions(endorsements: pd.DataFrame) -> int:
    return len(endorsements) + sum(each[0] - 1 for each in endorsements["repeats"].dropna())


def kept_rows(network: Network) -> pd.DataFrame:
    """The kept cells with their ``key``. A value in several cases takes its commonest one."""
    values = network.kept[["column", "value"]].value_counts().sort_index()
    rows = values.sort_values(ascending=False, kind="stable").index.to_frame(index=False)
    rows["key"] = pd.array(list(map(value_key, rows["column"], rows["value"])), "str")
    rows["settled"] = rows.groupby("key")["value"].transform("first")
    cells = network.kept.merge(rows, on=["column", "value"])
    return cells.assign(value=cells.pop("settled"))


def repeats_by_row(network: Network) -> NDArray[np.object_]:
    """The ``Repeats`` of each endorsement, or None for one that was given once."""
    column = np.full(len(network.endorsements), None)
    dates = network.repeats["date"].dt.tz_localize(None).to_numpy("M8[us]").view(np.int64)
    rows = network.repeated_rows().tolist() if len(dates) else []
    for row, date, times in zip(
        rows, dates.tolist(), network.repeats["times"].tolist(), strict=True
    ):
        repeats = column[row] = column[row] or [1]
        repeats[0] += times
        repeats += [] if date == UNDATED else [date]
    return column
