"""Which rows count: the conditions of --only, and the columns that look as if they need one."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from vouchrank.loaders.clean.cells import PADDING, as_number
from vouchrank.loaders.clean.dates import is_missing
from vouchrank.loaders.clean.marks import tick
from vouchrank.loaders.columns import Layout, header_key
from vouchrank.loaders.layouts.vocabulary import is_beside
from vouchrank.loaders.options import Condition
from vouchrank.loaders.tables import Mask, Table
from vouchrank.names import column_key, skill_key
from vouchrank.text import listed, quoted

ROWS_SEEN = 20_000
"""No rule that goes by a table's first rows looks at more."""
_MOST_KINDS = 12
_KIND = re.compile(
    r"(tie|edge|link|relation(ship)?|interaction|event|feedback|nomination|endorsement|vote|review"
    r"|approval|connection|reaction|action|activity|)_?(type|kind|status|state|)"
    r"|network|layer|sign|valence|polarity|sentiment|verdict|outcome|decision|result"
)
_VERDICT = re.compile(
    r"(rejected|declined|denied|pending|deleted|removed|revoked|withdrawn|cancell?ed|draft|spam"
    r"|conflicts?|dislik\w+|distrust|avoid\w*|negative|enemy|foe|hindrance|downvote)"
)
_OF_A_RESPONSE = re.compile(r"finished|completed?|consent\w*|.*validationstatus|status|valid")
_NO_AMOUNT = re.compile(r"(|unnamed\d*|x|no|nr|row|directed|undirected|reversed)|.*(id|key|index)")
_FLAGS = [{"0", "1"}, {"yes", "no"}, {"y", "n"}, {"true", "false"}, {"t", "f"}]


def counting(table: Table, conditions: Sequence[Condition]) -> Mask:
    """The rows that meet each condition on a column of this table, and those that are broken."""
    wanted = np.ones(len(table), bool)
    for condition in conditions:
        for at in columns_named(condition, table.header):
            cells = table.columns[at].dictionary_encode()
            met = [_meets(cell, condition) for cell in cells.dictionary.to_pylist()]
            wanted &= np.array(met, bool)[cells.indices.to_numpy()]
    if not wanted.all():
        wanted |= table.blank_rows()
        wanted[list(table.faults)] = True
    return wanted


def columns_named(condition: Condition, header: Sequence[str]) -> list[int]:
    key = column_key(condition.header)
    return [at for at, cell in enumerate(header) if column_key(cell) == key]


def _meets(cell: str, condition: Condition) -> bool:
    number = as_number(cell)
    if condition.sign == ">":
        return number is not None and number > float(condition.values[0])
    same = any(
        value == "*"
        or skill_key(value) == skill_key(cell)
        or (number is not None and number == as_number(value))
        for value in condition.values
    )
    return same == (condition.sign == "=")


@dataclass(frozen=True)
class Deciding:
    """A column that is not used, and may say which rows are endorsements."""

    header: str
    values: list[str]
    """Its few kinds, the likeliest to count first. An amount has none."""

    @property
    def cure(self) -> str:
        return f"{self.header}={self.values[0]}" if self.values else f"{self.header}>0"

    def is_in(self, warning: str) -> bool:
        return f": {quoted(self.header)} is not used, so every row" in warning

    def warning(self, place: str) -> str:
        holds = listed(self.values, _MOST_KINDS) if self.values else "amounts of 0 or less"
        return (
            f"{place}: {quoted(self.header)} is not used, so every row counts although it holds "
            f"{holds}. If it says which rows are endorsements, give --only "
            f"{quoted(self.cure, 200)} or the like."
        )


def deciding_columns(
    table: Table, layout: Layout, conditions: Sequence[Condition], used: Collection[int] = ()
) -> Iterator[Deciding]:
    """A form has many questions besides, so there only the state of a response is looked at."""
    settled = {at for each in conditions for at in columns_named(each, table.header)}
    weight = layout.columns.get("weight")
    settled |= {*used, *layout.used()} - {weight}
    for at, header in enumerate(table.header):
        key = header_key(header)
        if (layout.answers[1:] or "?" in header) and not _OF_A_RESPONSE.fullmatch(key):
            continue
        if at in settled or (_NO_AMOUNT.fullmatch(key) and not key.endswith(("valid", "paid"))):
            continue
        texts = table.columns[at][:ROWS_SEEN].unique().to_pylist()
        cells = {skill_key(it): it.strip(PADDING) for it in texts[:2_000] if it != header}
        stated = {kind for kind, cell in cells.items() if not is_missing(cell)}
        kinds = sorted(stated - {"directed", "undirected", "mutual"}, key=_counts_first)
        numbers = [*map(as_number, kinds)]
        if at == weight and all(tick(kind) is not None for kind in kinds):
            continue
        # Where no column says what a tie is for, any few words may say what kind it is.
        is_word = "skill" not in layout.columns and not (layout.answers or is_beside(header))
        is_word = is_word and all(re.fullmatch(r"[^\W\d]+( \w+)?", kind) for kind in kinds)
        verdict = any(map(_VERDICT.fullmatch, kinds))
        if {kind.removesuffix(".0") for kind in kinds} in _FLAGS:
            yes, no = (cells[kind] for kind in sorted(kinds, reverse=True))
            against = re.search("delet|remov|spam|reject|revok|cancel|negativ|test|draft", key)
            yield Deciding(header.strip(), [no, yes] if against else [yes, no])
        elif (_KIND.fullmatch(key) or is_word or verdict) and 1 < len(kinds) <= _MOST_KINDS:
            yield Deciding(header.strip(), [cells[kind] for kind in kinds])
        elif verdict and len(kinds) == 1 < len(cells):
            yield Deciding(header.strip(), ["", cells[kinds[0]]])
        elif None not in numbers and any(numbers) and min(it or 0 for it in numbers) <= 0:
            yield Deciding(header.strip(), [])


def _counts_first(kind: str) -> tuple[bool, str]:
    return bool(_VERDICT.fullmatch(kind)) or (as_number(kind) or 0) < 0, kind
