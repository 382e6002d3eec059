"""A network as validated tables: what loaders produce and everything else consumes."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from vouchrank.details import DETAILS
from vouchrank.spilled_arcs import ENDS, SpilledArcs
from vouchrank.text import counted, printable, quoted

COLUMNS: dict[str, dict[str, str]] = {
    "endorsements": {
        "endorser": "str",
        "endorsee": "str",
        "skill": "str",
        "date": "datetime64[us, UTC]",
    },
    "contacts": {"member": "str", "contact": "str"},
    "members": {"member": "str", "name": "str"},
    "implications": {
        "from_skill": "str",
        "to_skill": "str",
        "probability": "float64",
        "source": "str",
    },
    "claims": {"member": "str", "skill": "str"},
}
REPEAT_COLUMNS = COLUMNS["endorsements"] | {"times": "int64"}
KEPT_COLUMNS = {"member": "str", "column": "str", "value": "str"}
ALL_COLUMNS = COLUMNS | {
    "repeats": REPEAT_COLUMNS,
    "kept": KEPT_COLUMNS,
    "details": KEPT_COLUMNS,
    "staff": {"member": "str"},
    "work": {"member": "str", "repository": "str", "log": "str"},
    "member_aliases": {"member": "str", "alias": "str"},
    "taxonomy": {"skill": "str", "parent": "str"},
    "aliases": {"alias": "str", "skill": "str", "source": "str"},
}

# The kinds of table that yield implications, and the ``source`` that each gives them.
# Where two name the same pair of skills, the earlier one here wins.
IMPLICATION_SOURCES = {"implications": "given", "synonyms": "synonyms", "taxonomy": "taxonomy"}
LEARNED = "learned"
"""The ``source`` of the implications that a ranking estimates for itself."""


def empty_table(table: str) -> pd.DataFrame:
    """A table with no rows and the right column types."""
    columns = ALL_COLUMNS[table]
    return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in columns.items()})


def positions(
    index: "pd.Index[str] | pd.Series[str]", values: "pd.Series[str]"
) -> NDArray[np.int64]:
    """Where each value stands in ``index``, or -1."""
    known, wanted = (pa.array(each.astype("str"), pa.large_string()) for each in (index, values))
    found = pc.index_in(wanted, known).fill_null(-1) if len(wanted) else []
    return np.asarray(found, np.int64)


def _own(rows: pd.DataFrame) -> NDArray[np.bool_]:
    return (rows["endorser"] == rows["endorsee"]).to_numpy()


@dataclass(frozen=True)
class TableReport:
    """What became of the rows of one table in one file."""

    place: str
    kind: str
    """A key of ``COLUMNS`` or of ``IMPLICATION_SOURCES``."""
    rows: int
    dropped: dict[str, int] = field(default_factory=dict)
    """Rows left out, by reason in the singular: "repeat", "self-endorsement"."""
    understood: str = ""
    """How the table was read, in words that its owner could confirm."""
    notes: tuple[str, ...] = ()
    """Ordinary counts, which need no action."""

    @property
    def kept(self) -> int:
        return self.rows - sum(self.dropped.values())

    def reasons(self) -> str:
        return ", ".join(counted(rows, reason) for reason, rows in self.dropped.items() if rows)


@dataclass(frozen=True, eq=False)
class Network:
    """Clean tables with the columns in ``COLUMNS``: no repeats, no loops, one spelling per skill.

    ``members`` holds everyone that any row mentions, even a dropped one; ``name`` is missing where
    none was given. A contact appears once, with ``member < contact``. A repeated endorsement keeps
    its earliest date, and ``repeats`` has the rest: a row for each later date, with ``times`` 1,
    and one with no date for how many more ``times`` it was given. Only a repository gives
    endorsements that are loops: each is a member's own work.
    """

    endorsements: pd.DataFrame = field(default_factory=lambda: empty_table("endorsements"))
    contacts: pd.DataFrame = field(default_factory=lambda: empty_table("contacts"))
    members: pd.DataFrame = field(default_factory=lambda: empty_table("members"))
    implications: pd.DataFrame = field(default_factory=lambda: empty_table("implications"))
    claims: pd.DataFrame = field(default_factory=lambda: empty_table("claims"))
    reports: tuple[TableReport, ...] = ()
    warnings: tuple[str, ...] = ()
    repeats: pd.DataFrame = field(default_factory=lambda: empty_table("repeats"))
    kept: pd.DataFrame = field(default_factory=lambda: empty_table("kept"))
    """A row for each cell of ``kept_columns`` that is not blank."""
    kept_columns: tuple[str, ...] = ()
    """The columns of the members that ``--keep`` named, in its spelling."""
    taxonomy: pd.DataFrame = field(default_factory=lambda: empty_table("taxonomy"))
    """The links that were read, whether or not they gave ``implications``."""
    aliases: pd.DataFrame = field(default_factory=lambda: empty_table("aliases"))
    """Other names of the skills, new or already stored: their synonyms and a taxonomy's labels."""
    path_rules: dict[str, str] = field(default_factory=dict)
    """By the name of each repository that was read, the skills of its paths, as ``PathRules``."""
    spilled: SpilledArcs | None = None
    """More endorsements, repeats and contacts, which wait on disk. Only a load asks for that."""
    details: pd.DataFrame = field(default_factory=lambda: empty_table("details"))
    """Like ``kept``, for the ``detail_columns``. Whoever has not ``left`` is ``here`` instead."""
    detail_columns: tuple[str, ...] = ()
    """Those of ``ReadOptions.details``."""
    staff: pd.DataFrame = field(default_factory=lambda: empty_table("staff"))
    """The members whom a table of members lists. Other rows only mention theirs."""
    member_aliases: pd.DataFrame = field(default_factory=lambda: empty_table("member_aliases"))
    """The addresses, logins and other names that the input gives for members, in lower case."""
    work: pd.DataFrame = field(default_factory=lambda: empty_table("work"))
    """Each member's work log in each repository, as ``paths.work`` writes it."""

    @property
    def kinds(self) -> frozenset[str]:
        """The kinds of table that the files held, with or without rows."""
        return frozenset(report.kind for report in self.reports)

    @property
    def skills(self) -> list[str]:
        """Every skill that is endorsed, claimed or part of an implication, sorted."""
        columns = (
            self.endorsements["skill"],
            *([self.spilled.skills] if self.spilled else []),
            self.claims["skill"],
            self.implications["from_skill"],
            self.implications["to_skill"],
        )
        return sorted({skill for column in columns for skill in column.unique()})

    def size(self, kind: str) -> int:
        """The number of rows in a table, with those that are spilled."""
        return len(getattr(self, kind)) + (self.spilled.sizes[kind] if self.spilled else 0)

    def shares(self, kind: str, numbers: NDArray[np.int64] | None = None) -> Iterator["Network"]:
        """All contacts, or all endorsements with their repeats, in one share or more.

        A member goes by its entry in ``numbers``, or without them by its place in ``members``.
        """
        ids = self.members["member"]

        def numbered(members: "pd.Series[str]") -> NDArray[np.int64]:
            places = np.arange(len(ids)) if members.equals(ids) else positions(ids, members)
            return places if numbers is None else np.append(numbers, -1)[places]

        held = {}
        for name in [kind, "repeats"] if kind == "endorsements" else [kind]:
            rows = getattr(self, name)
            held[name] = rows.assign(**{end: numbered(rows[end]) for end in ENDS[name]})
        yield Network(**held)
        if self.spilled:
            for tables in self.spilled.shares(kind, numbered(self.spilled.members)):
                yield Network(**tables)  # type: ignore[arg-type]

    def holding(self, members: Collection[str] = (), skills: Collection[str] = ()) -> "Network":
        """The same network, with every row that names one of these in memory."""
        if not self.spilled or not (members or skills):
            return self
        named, others = self.spilled.split(members, skills)
        tables: dict[str, Any] = {
            kind: pd.concat([getattr(self, kind), rows], ignore_index=True)
            for kind, rows in named.tables().items()
        }
        return replace(self, **tables, spilled=others)

    def degrees(self) -> NDArray[np.int64]:
        """How many endorsements each of the ``members`` gave and received."""
        counts = np.zeros(len(self.members), np.int64)
        for share in self.shares("endorsements"):
            np.add.at(counts, share.endorsements[ENDS["endorsements"]].to_numpy().ravel(), 1)
        return counts

    def newest(self) -> date | None:
        """The day of the latest endorsement."""
        shares = self.shares("endorsements")
        latest = (rows["date"].max() for it in shares for rows in (it.endorsements, it.repeats))
        return max((moment.date() for moment in latest if pd.notna(moment)), default=None)

    def understood(self) -> list[str]:
        """A line for each table, on how it was read."""
        lines = (f"{printable(it.place)}: {it.understood}" for it in self.reports if it.understood)
        return list(dict.fromkeys(lines))

    def describe(self) -> list[str]:
        """A line for each table read, and one on whom the endorsements reach."""
        lines = [
            f"{printable(report.place)}: {counted(report.rows, 'row')} of {report.kind}"
            + (f", {report.kept:,} kept. Dropped {report.reasons()}." if report.reasons() else ".")
            for report in self.reports
        ]
        lines += [note for report in self.reports for note in report.notes]
        counts: Counter[str] = Counter()
        skills: set[str] = set()
        for share in self.shares("endorsements"):
            own, times = _own(share.repeats), share.repeats["times"]
            counts.update(loops=int(_own(share.endorsements).sum()))
            counts.update(more=int(times[~own].sum()), work=int(times[own].sum()))
            skills.update(share.endorsements["skill"].unique())
        if size := self.size("endorsements"):
            involved = int(np.count_nonzero(self.degrees()))
            others = len(self.members) - involved
            lines.append(
                f"{counted(size - counts['loops'], 'endorsement')} among "
                f"{counted(involved, 'member')} in {counted(len(skills), 'skill')}"
                + (f", and {counted(others, 'more member')} with none." if others else ".")
            )
        if more := counts["more"]:
            lines.append(f"--weights evidence also counts {counted(more, 'repeat')} of them.")
        if work := counts["loops"] + counts["work"]:
            lines.append(
                f"--weights evidence also counts {counted(work, 'piece')} of own work, which are "
                f"kept as {counted(counts['loops'], 'endorsement')} of oneself."
            )
        for column in self.kept_columns:
            count = int((self.kept["column"] == column).sum())
            lines.append(f"Kept the column {quoted(column)} for {counted(count, 'member')}.")
        return lines

    def repeated_rows(self) -> NDArray[np.intp]:
        """For each row of ``repeats``, the place of its endorsement."""
        key = ["endorser", "endorsee", "skill"]
        near = np.flatnonzero(self.endorsements["endorser"].isin(self.repeats["endorser"].unique()))
        rows = self.endorsements[key].iloc[near].assign(row=near)
        return self.repeats[key].merge(rows, how="left")["row"].to_numpy(np.intp)

    def times(self) -> NDArray[np.int64]:
        """How often each endorsement was given."""
        more = np.bincount(self.repeated_rows(), self.repeats["times"], len(self.endorsements))
        return 1 + more.astype(np.int64)

    def totals(self) -> str:
        totals = {"member": len(self.members), "skill": len(self.skills)} | {
            kind[:-1]: size
            for kind in ("endorsements", "contacts", "implications", "claims")
            if (size := self.size(kind))
        }
        return ", ".join(counted(count, noun) for noun, count in totals.items())

    def _members_with_kept(self) -> pd.DataFrame:
        members = self.members.copy()
        taken = {"table", "times"}.union(*COLUMNS.values())
        for column in self.kept_columns:
            values = self.kept[self.kept["column"] == column].set_index("member")["value"]
            header = f"kept {column}" if column in taken else column
            members[header] = members["member"].map(values).astype("str")
        for column in (it for it in DETAILS if it in self.detail_columns):
            values = self.details[self.details["column"] == column].set_index("member")["value"]
            members[column] = members["member"].map(values).astype("str")
        return members

    def rows(self, table: str | None = None) -> pd.DataFrame:
        """One kind of row, or all that the files held, told apart by a ``table`` column."""
        held = {"implications" if kind in IMPLICATION_SOURCES else kind for kind in self.kinds}
        kinds: list[str] = [table] if table else [kind for kind in COLUMNS if kind in held]
        if not table and self.kinds == {"taxonomy"} and self.implications.empty:
            kinds = ["taxonomy"]
        tables: dict[str, pd.DataFrame] = {kind: getattr(self, kind) for kind in kinds}
        if "endorsements" in tables:
            unused = [] if self.endorsements["date"].notna().any() else ["date"]
            tables["endorsements"] = self.endorsements.drop(columns=unused)
            if len(self.repeats):
                tables["endorsements"]["times"] = pd.array(self.times(), "Int64")
        if "members" in tables:
            tables["members"] = self._members_with_kept()
        if len(tables) == 1:
            return tables[kinds[0]]
        return pd.concat(tables, names=["table", "row"]).reset_index(0).astype({"table": "str"})
