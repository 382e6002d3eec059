"""Join the rows of all tables into one network, whatever order they came in.

Members and skills are numbered in sorted order, so repeats are found by sorting integers.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.details import HERE, NO_DAY, PRIVATE
from vouchrank.loaders.clean.duplicates import distinct_arcs, first_rows
from vouchrank.loaders.clean.validation import MEMBER_COLUMNS, SKILL_COLUMNS, Rows
from vouchrank.loaders.columns import DETAIL, KEPT
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.tables import Mask, Positions, text_array
from vouchrank.names import settle_spellings, skill_key
from vouchrank.network import ALL_COLUMNS, COLUMNS, empty_table
from vouchrank.spilled_arcs import LONG_KINDS, SpilledArcs
from vouchrank.text import printable, quoted


def merge(
    parts: Sequence[Rows], known_skills: Sequence[str], findings: Findings, spill: bool = False
) -> dict[str, Any]:
    """The tables of a network, and with ``spill`` what is ``spilled`` in place of the long ones.

    What is dropped on the way is counted in ``parts``.
    """
    of_kind = {kind: [rows for rows in parts if rows.kind == kind] for kind in COLUMNS}
    for rows in of_kind["implications"]:
        _drop_self_implications(rows, findings)
    members = _renumber(parts, MEMBER_COLUMNS)
    for rows in (rows for rows in of_kind["endorsements"] if not rows.from_history):
        rows.drop_loops("endorser", "endorsee", "self-endorsement")
    for rows in of_kind["contacts"]:
        rows.drop_loops("member", "contact", "self-contact")
    skills = _number_skills(parts, known_skills)

    columns = {"kept": kept_in(parts), "details": kept_in(parts, DETAIL)}
    named = {"kept": KEPT, "details": DETAIL}
    for name in (named[table] + it for table, some in columns.items() for it in some):
        if name != DETAIL + "left":
            _drop_conflicts(parts, name, members, findings)
    tables = {"members": {"member": members, "name": _stated(parts, "name", members, findings)}}
    for table, names in columns.items():
        if values := [_stated(parts, named[table] + it, members, findings) for it in names]:
            tables[table] = _kept(members, names, values)
    in_table = np.unique(_codes(of_kind["members"], "member"))
    tables["staff"] = {"member": members.take(in_table)}
    _distinct(of_kind["members"], _codes(of_kind["members"], "member"))
    if some := of_kind["claims"]:
        member, skill = _codes(some, "member"), _codes(some, "skill")
        kept = _distinct(some, member * len(skills) + skill)
        tables["claims"] = {"member": members.take(member[kept]), "skill": skills.take(skill[kept])}
    if some := of_kind["implications"]:
        tables["implications"] = _implications(some, skills, findings)
    found: dict[str, Any] = {
        kind: pa.table(tables[kind]).to_pandas().astype(columns)
        if kind in tables
        else empty_table(kind)
        for kind, columns in ALL_COLUMNS.items()
    }
    details = found["details"]
    here = (details["column"] == "left") & (details["value"] == HERE)
    details.loc[here, ["column", "value"]] = HERE, NO_DAY
    arcs = SpilledArcs(found["members"]["member"], pd.Series(skills, dtype="str"), spill)
    for some in filter(None, map(of_kind.get, LONG_KINDS)):
        for share in distinct_arcs(some, len(members), len(skills), spill):
            arcs.add(share)
    return found | ({"spilled": arcs} if spill else arcs.tables())


def _codes(parts: Sequence[Rows], name: str) -> Positions:
    codes = [rows.columns[name].indices.to_numpy() for rows in parts]
    return np.concatenate([np.empty(0, np.int64), *codes])


def _renumber(parts: Sequence[Rows], names: Sequence[str]) -> pa.Array:
    """Give these columns one sorted dictionary of the values in use, and return it."""
    places = [(rows, name) for rows in parts for name in names if name in rows.columns]
    used = [rows.uses(name) > 0 for rows, name in places]
    values = [
        rows.columns[name].dictionary if mask.all() else rows.columns[name].dictionary.filter(mask)
        for (rows, name), mask in zip(places, used, strict=True)
    ]
    pooled = pa.chunked_array([text_array([]), *values]).dictionary_encode().combine_chunks()
    order = pc.sort_indices(pooled.dictionary).to_numpy()
    dictionary = pooled.dictionary.take(order)
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    numbers = rank[pooled.indices.to_numpy()]
    for (rows, name), mask in zip(places, used, strict=True):
        new = np.zeros(len(mask), np.int32)
        new[mask], numbers = np.split(numbers, [mask.sum()])
        codes = new[rows.columns[name].indices.to_numpy()]
        rows.columns[name] = pa.DictionaryArray.from_arrays(codes, dictionary, safe=False)
    return dictionary


def _respell(column: pa.DictionaryArray, spelling: Callable[[str], str]) -> pa.DictionaryArray:
    values = text_array([spelling(text or "") for text in column.dictionary.to_pylist()])
    return pa.DictionaryArray.from_arrays(column.indices, values, safe=False)


def _skill_columns(parts: Sequence[Rows]) -> list[tuple[Rows, str]]:
    return [(rows, name) for rows in parts for name in SKILL_COLUMNS if name in rows.columns]


def settled_skills(parts: Sequence[Rows], known: Sequence[str]) -> dict[str, str]:
    """The one name that each spelling of a skill goes by."""
    counts: Counter[str] = Counter()
    for rows, name in _skill_columns(parts):
        texts = rows.columns[name].dictionary.to_pylist()
        for text, uses in zip(texts, rows.uses(name).tolist(), strict=True):
            counts[text] += uses
    return settle_spellings(+counts, known)


def _number_skills(parts: Sequence[Rows], known: Sequence[str]) -> pa.Array:
    settled = settled_skills(parts, known)
    for rows, name in _skill_columns(parts):
        rows.columns[name] = _respell(rows.columns[name], lambda text: settled.get(text, text))
    return _renumber(parts, SKILL_COLUMNS)


def _drop(parts: Sequence[Rows], unwanted: Mask, reason: str) -> None:
    for rows in parts:
        own, unwanted = np.split(unwanted, [len(rows)])
        rows.drop(own, reason)


def _distinct(parts: Sequence[Rows], keys: Positions) -> Positions:
    """Drop repeats. Returns each key's first row, in the order of the keys."""
    order, starts = first_rows(keys)
    repeat = np.ones(len(keys), dtype=bool)
    repeat[order[starts]] = False
    _drop(parts, repeat, "repeat")
    return order[starts]


def _drop_self_implications(rows: Rows, findings: Findings) -> None:
    ends = (_respell(rows.columns[end], skill_key) for end in ("from_skill", "to_skill"))
    same = pc.equal(*(end.dictionary_decode() for end in ends)).to_numpy(zero_copy_only=False)
    probability = rows.columns["probability"].dictionary_decode().to_numpy()
    wrong = same & (probability != 1)
    for index in np.flatnonzero(wrong):
        skill = quoted(rows.columns["from_skill"][index].as_py())
        reason = f"{skill} implies itself with {probability[index]:g}; use 1, or remove the row."
        findings.reject(rows.table, rows.positions[index], reason)
    rows.drop(wrong, "bad row")
    rows.drop(same[~wrong], "self-implication")


def _conflicts(
    parts: Sequence[Rows],
    keys: Positions,
    values: pa.Array,
    subject: Callable[[int], str],
    findings: Findings,
) -> Mask:
    """Reject all rows of a key that has two values: to keep the first would depend on row order."""
    stated = pd.DataFrame({"key": keys, "value": values.to_pandas()}).dropna()
    different = stated.drop_duplicates()
    different = different[different.duplicated("key", keep=False)]
    clashing = stated.index[stated["key"].isin(different["key"])].to_numpy()
    owners = np.repeat(np.arange(len(parts)), [len(rows) for rows in parts])
    positions = np.concatenate([rows.positions for rows in parts])
    two_of: dict[int, list[int]] = {}
    for index in different.groupby("key").head(2).index:
        two_of.setdefault(keys[index], []).append(index)
    for index in clashing.tolist():
        other = next(i for i in two_of[keys[index]] if values[i] != values[index])
        here, there = (values[i].as_py() for i in (index, other))
        if isinstance(here, str):
            here, there = quoted(here), quoted(there)
        if subject(keys[index]).startswith(f"the {PRIVATE}"):
            here, there = "one thing", "another"
        elsewhere = parts[owners[other]].table.where(positions[other])
        reason = f"{subject(keys[index])} is {here} here but {there} in {elsewhere}; keep one."
        findings.reject(parts[owners[index]].table, positions[index], reason)
    return np.isin(np.arange(len(keys)), clashing)


def _values(parts: Sequence[Rows], name: str) -> pa.Array:
    return pa.concat_arrays([rows.columns[name].dictionary_decode() for rows in parts])


def kept_in(parts: Sequence[Rows], prefix: str = KEPT) -> tuple[str, ...]:
    """The columns that --keep found, or with ``DETAIL`` those that have a meaning."""
    names = dict.fromkeys(name for rows in parts for name in rows.columns)
    return tuple(name.removeprefix(prefix) for name in names if name.startswith(prefix))


def _drop_conflicts(
    parts: Sequence[Rows], name: str, members: pa.Array, findings: Findings
) -> None:
    def subject(key: int) -> str:
        column = name.removeprefix(KEPT).removeprefix(DETAIL)
        return f"the {printable(column)} of {quoted(members[key].as_py())}"

    stating = [rows for rows in parts if name in rows.columns]
    member, values = _codes(stating, "member"), _values(stating, name)
    _drop(stating, _conflicts(stating, member, values, subject, findings), "bad row")


def _stated(parts: Sequence[Rows], name: str, members: pa.Array, findings: Findings) -> pa.Array:
    """Each member's one value in a column, or null."""
    stating = [rows for rows in parts if name in rows.columns]
    if not stating:
        return pa.nulls(len(members), pa.large_string())
    if name != DETAIL + "left":
        _drop_conflicts(stating, name, members, findings)
    member, values = _codes(stating, "member"), _values(stating, name)
    usable = np.flatnonzero(values.is_valid().to_numpy(zero_copy_only=False))
    if name == DETAIL + "left":
        # Someone who was hired again has a row for each contract. The last to end counts.
        ends = values.to_pandas().replace({HERE: "9", NO_DAY: "0"}).to_numpy(str)
        usable = usable[np.argsort(ends[usable], kind="stable")]
    row_of = np.full(len(members), -1)
    row_of[member[usable]] = usable
    return values.take(pa.array(row_of, mask=row_of < 0))


def _kept(
    members: pa.Array, columns: Sequence[str], values: Sequence[pa.Array]
) -> dict[str, pa.Array]:
    cells = pa.concat_arrays(values)
    filled = np.flatnonzero(cells.is_valid().to_numpy(zero_copy_only=False))
    column, member = np.divmod(filled, max(len(members), 1))
    order = np.argsort(member, kind="stable")
    return {
        "member": members.take(member[order]),
        "column": text_array(columns).take(column[order]),
        "value": cells.take(filled[order]),
    }


def _implications(
    parts: Sequence[Rows], skills: pa.Array, findings: Findings
) -> dict[str, pa.Array]:
    def subject(key: int) -> str:
        source, target = (quoted(skills[code].as_py()) for code in divmod(key, len(skills)))
        return f"the probability that {source} implies {target}"

    keys = _codes(parts, "from_skill") * len(skills) + _codes(parts, "to_skill")
    probability = _values(parts, "probability")
    clash = _conflicts(parts, keys, probability, subject, findings)
    _drop(parts, clash, "bad row")
    keys, probability = keys[~clash], probability.filter(~clash)
    kept = _distinct(parts, keys)
    source, target = np.divmod(keys[kept], max(len(skills), 1))
    return {
        "from_skill": skills.take(source),
        "to_skill": skills.take(target),
        "probability": probability.take(kept),
        "source": text_array(["given"] * len(kept)),
    }
