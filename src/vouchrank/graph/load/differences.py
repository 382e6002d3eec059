"""What must be created, changed and deleted so that the graph holds what the files say."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vouchrank.details import HERE
from vouchrank.graph.stored.repeats import Occasions
from vouchrank.names import column_key
from vouchrank.network import IMPLICATION_SOURCES, LEARNED, positions
from vouchrank.spill import Spill

NEIGHBOURS = 1024
"""So many nodes in a row go to one share, since they are next to each other in the store."""


@dataclass(frozen=True, eq=False)
class Difference:
    create: pd.DataFrame
    update: pd.DataFrame
    """Wanted rows, each with the ``relationship`` that is to take its values."""
    delete: pd.DataFrame
    counted: dict[str, int] | None = None
    """What it comes to for its origin, where others hold some of the same rows."""

    def __len__(self) -> int:
        return len(self.create) + len(self.update) + len(self.delete)

    def counts(self) -> dict[str, int]:
        sizes = map(len, (self.create, self.update, self.delete))
        return self.counted or dict(zip(("added", "changed", "removed"), sizes, strict=True))


class SpilledDifference:
    """A difference that waits on disk, in shares."""

    def __init__(self, shares: Iterable[Difference]) -> None:
        self._spill: Spill[Difference] = Spill()
        self._counts = {"added": 0, "changed": 0, "removed": 0}
        for share in shares:
            self._spill.add(None, share)
            self._counts = {verb: self._counts[verb] + n for verb, n in share.counts().items()}

    def __iter__(self) -> Iterator[Difference]:
        return self._spill.pieces(None)

    def counts(self) -> dict[str, int]:
        return self._counts


class RowsByStart:
    """Rows on disk in a number of ``shares``. All that have the same ``start`` are in one."""

    def __init__(self, tables: Iterable[pd.DataFrame], shares: int) -> None:
        """There must be a table, if only an empty one."""
        self._spill: Spill[pd.DataFrame] = Spill()
        for rows in tables:
            self._empty = rows.take([])
            for share, part in rows.groupby(rows["start"].to_numpy() // NEIGHBOURS % shares):
                self._spill.add(share, part)

    def __getitem__(self, share: int) -> pd.DataFrame:
        return pd.concat([*self._spill.pieces(share)] or [self._empty], ignore_index=True)


def _match(
    wanted: pd.DataFrame, stored: pd.DataFrame, key: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Rows that are new, rows that are both, and stored rows that are unwanted or repeats."""
    if stored.empty:
        return wanted, wanted.iloc[:0].merge(stored, on=key, suffixes=("", "_stored")), stored
    numbered = wanted.assign(row=np.arange(len(wanted)))
    both = numbered.merge(stored, on=key, suffixes=("", "_stored")).drop_duplicates("row")
    new = np.ones(len(wanted), dtype=bool)
    new[both["row"]] = False
    return wanted[new], both, stored[~stored["relationship"].isin(both["relationship"])]


def member_difference(wanted: pd.DataFrame, stored: pd.DataFrame, replace: bool) -> Difference:
    """A blank name takes the stored one away only when replacing. An id is no name."""
    place = positions(stored["member"], wanted["member"])
    known, ids = place >= 0, wanted["member"]
    stated = wanted["name"].notna().to_numpy() | replace
    wanted = wanted.assign(name=wanted["name"].where(wanted["name"] != ids))
    was = stored.iloc[place[known]]
    both = wanted[known].assign(relationship=was["relationship"].to_numpy())
    differs = both["name"].fillna("").array != was["name"].fillna("").array
    unwanted = np.full(len(stored), replace)
    unwanted[place[known]] = False
    return Difference(wanted[~known], both[differs & stated[known]], stored[unwanted])


def plain_difference(wanted: pd.DataFrame, stored: pd.DataFrame, replace: bool) -> Difference:
    """For contacts and claims, which are nothing but their two ends."""
    new, both, unwanted = _match(wanted, stored, ["start", "end"])
    return Difference(new, both.iloc[:0], unwanted if replace else unwanted.iloc[:0])


def kept_difference(wanted: pd.DataFrame, stored: pd.DataFrame, replace: bool) -> Difference:
    """A member has one value in a column. A blank cell takes it away only when replacing."""
    new, _, unwanted = _match(wanted, stored, ["start", "key"])
    columns = {
        name: column_key(name) for rows in (new, unwanted) for name in rows["column"].unique()
    }
    new, unwanted = (
        rows.assign(cell=rows["column"].map(columns).astype("str")) for rows in (new, unwanted)
    )
    new, changed, unwanted = _match(new, unwanted, ["start", "cell"])
    return Difference(new, changed, unwanted if replace else unwanted.iloc[:0])


def detail_difference(
    wanted: pd.DataFrame, stored: pd.DataFrame, replace: bool, lists_everyone: bool
) -> Difference:
    """Whoever the table has as here is no longer gone, and the other way round."""
    new, both, unwanted = _match(wanted, stored, ["start", "end", "column"])
    stated = wanted["start"][wanted["column"].isin([HERE, "left"])]
    ended = unwanted["column"].isin([HERE, "left"]) & unwanted["start"].isin(stated)
    ended |= (unwanted["column"] == HERE) & lists_everyone
    changed = both[both["value"] != both["value_stored"]]
    return Difference(new, changed, unwanted if replace else unwanted[ended])


def endorsement_difference(wanted: pd.DataFrame, stored: pd.DataFrame, replace: bool) -> Difference:
    """Adding joins the occasions of both. Replacing takes those in the file."""
    new, both, unwanted = _match(wanted, stored, ["start", "end", "skill"])
    columns = ["date", "repeats", "date_stored", "repeats_stored"]
    both = both.reindex(columns=both.columns.union(columns))
    repeated = both["repeats"].notna() | both["repeats_stored"].notna()
    both = both[repeated | (both["date"] != both["date_stored"])]
    changes = []
    rows = both[["relationship", *columns]].astype(object)
    for relationship, *cells in rows.where(rows.notna(), None).itertuples(index=False):
        given, was = Occasions.of(*cells[:2]), Occasions.of(*cells[2:])
        if (occasions := given if replace else given | was) != was:
            changes.append((relationship, *occasions.stored()))
    update = pd.DataFrame(changes, columns=["relationship", "date", "repeats"])
    update = update.astype({"relationship": "int64", "date": "int64"})
    update = update.merge(stored[["relationship", "start", "end", "skill"]], on="relationship")
    return Difference(new, update, unwanted if replace else unwanted.iloc[:0])


def implication_difference(
    wanted: pd.DataFrame, stored: pd.DataFrame, replaced_sources: Sequence[str]
) -> Difference:
    """A pair has one entry. One from a stronger source stays, unless that source is replaced."""
    new, both, unwanted = _match(wanted, stored, ["from_skill", "to_skill"])
    order = {source: place for place, source in enumerate([*IMPLICATION_SOURCES.values(), LEARNED])}
    yields = both["source_stored"].isin(replaced_sources) | (
        both["source"].map(order) <= both["source_stored"].map(order).fillna(0)
    )
    differs = (both["probability"] != both["probability_stored"]) | (
        both["source"] != both["source_stored"]
    )
    return Difference(
        new, both[yields & differs], unwanted[unwanted["source"].isin(replaced_sources)]
    )
