"""Where a table spells a person in several columns: the same kind of id for both ends."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.loaders.clean.marks import is_email, is_nobody, pieces, share_of_people
from vouchrank.loaders.columns import header_key
from vouchrank.loaders.readers.values import NESTED
from vouchrank.loaders.tables import Table, text_array

_PARTS = re.compile(
    r"(.*?)s?(id|emailaddress|email|username|login|firstname|lastname|fullname|displayname|name|)s?"
)
_ONESELF = re.compile(r"(whatis|whats)?(your|respondent)?")
_SAMPLE = 2_000


@dataclass(frozen=True, eq=False)
class Spelling:
    """One way in which a table says who someone is."""

    columns: tuple[int, ...]
    kind: str
    cells: pa.Array
    top: pa.Array | None = None
    """The first cells of the table, if ``cells`` are only a piece of it."""

    @cached_property
    def sample(self) -> list[str]:
        top = self.cells if self.top is None else self.top
        cells = map(str.strip, top[:_SAMPLE].unique().to_pylist())
        return [cell for cell in cells if cell and not is_nobody(cell)]

    @cached_property
    def keys(self) -> set[str]:
        return pieces(self.sample)

    @cached_property
    def shape(self) -> str:
        if 2 * sum(map(is_email, self.sample)) > len(self.sample):
            return "email"
        return "name" if self.kind == "name" or share_of_people(self.sample) > 0.5 else "id"


def _parts(header: str) -> tuple[str, str]:
    """Whom a header is about, and what it gives: ("giver", "email")."""
    remark = re.fullmatch(r"(.*)[(\[](\w+)[)\]]\s*", header)
    found = _PARTS.fullmatch(header_key(" ".join(remark.groups()) if remark else header))
    who, kind = found.groups() if found else ("", "")
    kind = {"emailaddress": "email", "fullname": "name", "displayname": "name"}.get(kind, kind)
    # A form's own "ID" numbers its responses.
    return ("self" if _ONESELF.fullmatch(who) and kind not in ("", "id") else who), kind


def spellings(table: Table, column: int, taken: Collection[int]) -> list[Spelling]:
    """This column, then the others about the same person."""
    parts = [_parts(cell) for cell in table.header]
    who, kind = parts[column]
    others = [at for at, part in enumerate(parts) if who and part[0] == who and at not in taken]
    found = [
        Spelling((at,), parts[at][1], table.columns[at]) for at in dict.fromkeys([column, *others])
    ]
    halves = {each.kind: each for each in found if each.kind in ("firstname", "lastname")}
    if len(halves) < 2:
        return [each for each in found if each is found[0] or each.kind not in halves]
    first, last = halves["firstname"], halves["lastname"]
    joined = pc.binary_join_element_wise(
        *(pc.utf8_trim_whitespace(it.cells) for it in (first, last)), text_array([" "])[0]
    )
    whole = Spelling(first.columns + last.columns, "name", pc.utf8_trim_whitespace(joined))
    rest = [each for each in found if each.kind not in halves]
    return [whole, *rest] if kind in halves else [*rest, whole]


def alike(givers: Sequence[Spelling], takers: Sequence[Spelling]) -> tuple[Spelling, Spelling]:
    """The two that are most surely of one kind. Among equals, the first."""
    if len(givers) + len(takers) == 2:
        return givers[0], takers[0]
    # A list of all who were thanked says more than a column with the first of them.
    lists = [each for each in takers if any(c.startswith(NESTED + "[") for c in each.sample)]
    if lists or (givers[0].kind == takers[0].kind != "" and givers[0].sample):
        return givers[0], (lists or takers)[0]

    def likeness(pair: tuple[Spelling, Spelling]) -> tuple[bool, ...]:
        a, b = pair
        return bool(a.sample and b.sample), not a.keys.isdisjoint(b.keys), a.shape == b.shape

    return max(product(givers, takers), key=likeness)


def namesakes(names: pa.Array, ids: pa.Array) -> pa.Array:
    """The names that stand beside more than one id."""
    pairs = pa.table({"name": names, "id": pc.utf8_lower(pc.utf8_trim_whitespace(ids))})
    pairs = pairs.filter(pc.not_equal(pairs["id"], ""))
    counts = pairs.group_by("name").aggregate([("id", "count_distinct")])
    return counts["name"].filter(pc.greater(counts["id_count_distinct"], 1)).combine_chunks()
