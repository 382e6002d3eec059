"""One origin's changes, in a graph where others may hold the same rows.

The origin is compared with what it said itself, as if it were alone. Only then are its changes
set beside what the others say: a row is made when the first holds it, and goes with the last.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from vouchrank.graph.load.differences import Difference
from vouchrank.graph.stored.origins import RowRule, Statements, Values, as_stored

ORIGIN_COLUMNS = ["origins", "stated"]


def difference_for(
    origin: str,
    rule: RowRule,
    wanted: pd.DataFrame,
    stored: pd.DataFrame,
    compare: Callable[[pd.DataFrame, pd.DataFrame], Difference],
) -> Difference:
    """What to write. Its counts are those that ``compare`` finds among the origin's own rows."""
    if "origins" not in stored or stored["origins"].isna().all():
        return _held_by(
            origin, compare(wanted, stored.drop(columns=ORIGIN_COLUMNS, errors="ignore"))
        )
    key, is_shared = [*rule.key], stored["origins"].notna()
    shared = stored[is_shared]
    named = shared.merge(wanted[key], on=key)["relationship"]
    holders = [it for it in shared["origins"].unique() if origin in it.split(",")]
    holds = shared["origins"].isin(holders)
    shared, held = shared[holds | shared["relationship"].isin(named)], shared[holds]
    before = statements_of(rule, shared)

    said = {at: before[at][origin] for at in held["relationship"].tolist()}
    own = pd.concat([stored[~is_shared], _with(held, rule.values, [*said.values()])])
    own = own.drop(columns=ORIGIN_COLUMNS).reset_index(drop=True)
    found = _held_by(origin, compare(wanted, own))

    places = shared[[*key, "relationship"]].drop_duplicates(key)
    joining = found.create.assign(row=range(len(found.create))).merge(places, on=key)
    says: dict[int, Values | None] = {at: said[at] for at in named.tolist() if at in said}
    for rows in (found.update, joining):
        says |= {at: values for at, *values in _cells(rows, ["relationship", *rule.values])}
    says |= dict.fromkeys(found.delete["relationship"].tolist())
    after = {
        at: now
        for at, was in before.items()
        if at in says and (now := rule.restated(was, origin, says[at])) is not was
    }
    restated = with_statements(rule, shared, {at: now for at, now in after.items() if now})
    alone = found.update[~found.update["relationship"].isin(before)]
    return Difference(
        found.create[~pd.RangeIndex(len(found.create)).isin(joining["row"])],
        pd.concat([alone.reindex(columns=restated.columns), restated], ignore_index=True),
        found.delete[~found.delete["relationship"].isin(restated["relationship"])],
        found.counts(),
    )


def statements_of(rule: RowRule, rows: pd.DataFrame) -> dict[int, Statements]:
    """By relationship, for rows that have their ``origins``."""
    cells = _cells(rows, ["relationship", *ORIGIN_COLUMNS, *rule.values])
    return {at: rule.statements(origins, stated, values) for at, origins, stated, *values in cells}


def with_statements(
    rule: RowRule, rows: pd.DataFrame, statements: Mapping[int, Statements]
) -> pd.DataFrame:
    """Those of ``rows`` that have ``statements``, as they are to be stored."""
    rows = rows.loc[rows["relationship"].isin(statements), ["relationship", *rule.key]]
    cells = [rule.cells(statements[at]) for at in rows["relationship"].tolist()]
    columns = [*rule.values, *ORIGIN_COLUMNS]
    return rows.join(pd.DataFrame(cells, rows.index, columns, object))


def _held_by(origin: str, difference: Difference) -> Difference:
    if (origins := as_stored([origin])) is None:
        return difference
    create, update = (it.assign(origins=origins) for it in (difference.create, difference.update))
    return replace(difference, create=create, update=update)


def _with(rows: pd.DataFrame, columns: Sequence[str], cells: Sequence[Values]) -> pd.DataFrame:
    values = pd.DataFrame(cells, rows.index, [*columns], object)
    return rows.assign(**{name: values[name].astype(rows[name].dtype) for name in columns})


def _cells(rows: pd.DataFrame, columns: list[str]) -> Iterator[tuple[Any, ...]]:
    """Plain Python values, with None for what is missing."""
    plain = rows[columns].astype(object)
    return plain.where(plain.notna(), None).itertuples(index=False, name=None)
