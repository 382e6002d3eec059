"""An audit for reading: how many findings each kind has, and the few that deserve a look."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from vouchrank.audit.kinds import Kind
from vouchrank.text import quoted

SHOWN = 5
"""How many notable findings of each kind are spelled out."""
MEANINGS: dict[Kind, str] = {
    "ring": "a closed group; notable if few outside it endorse its members",
    "synonym": "two skills that may be one",
    "bottom-up": "endorsed only for narrower skills; usual, and deduction makes up for it",
    "top-down": "endorsed only for the broad skill; usual",
    "claimed-not-endorsed": "a claim that nobody has confirmed yet",
    "endorsed-not-claimed": "endorsed without a claim; usual",
    "not-contacts": "endorsed by someone who is no contact",
    "burst": "five repeats in a day; usual in code review",
    "one-sided": "most endorsements come from one person; usual in code review",
    "same-name": "two members who may be one",
}


def kind_counts(rows: pd.DataFrame) -> pd.DataFrame:
    """``rows`` come from ``audit``."""
    found, notable = rows.attrs["found"], rows.attrs["notable"]
    counts = [(kind, count, notable[kind], MEANINGS[kind]) for kind, count in found.items()]
    return pd.DataFrame(counts, columns=["kind", "found", "notable", "meaning"])


def notable_findings(rows: pd.DataFrame) -> pd.DataFrame:
    some = rows[rows["notable"]].groupby("kind").head(SHOWN).to_dict("records")
    return pd.DataFrame([(row["kind"], _said(row)) for row in some], columns=["kind", "finding"])


def _said(row: Mapping[Any, Any]) -> str:
    if row["kind"] == "ring":
        return (
            f"{', '.join(row['members'])} pass {row['gain']:.1f} of authority to one another "
            f"in {quoted(row['skill'])}, the most to {row['name']}"
        )
    if row["kind"] == "synonym":
        return f"{quoted(row['skill'])} and {quoted(row['related'])}"
    return f"{row['member']} and {row['related']} are both named {quoted(row['name'])}"
