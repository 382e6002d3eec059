"""One person under two spellings. They are joined only where the input says that they are one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.loaders.clean.cells import PADDING
from vouchrank.loaders.clean.marks import EMAIL
from vouchrank.loaders.clean.validation import MEMBER_COLUMNS, Rows
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.tables import text_array
from vouchrank.network import empty_table
from vouchrank.text import counted, listed

_ODD_SPACE = r"[\x{a0}\x{2000}-\x{200a}\x{202f}]"
_MAILBOX = rf'^"?(?P<name>[^<>"]+?)"? ?<(?P<address>{EMAIL})>$'


@dataclass
class Identities:
    _ids: list[pa.Array] = field(default_factory=list)
    _others: list[pa.Array] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self._ids)

    def count(self) -> int:
        return sum(map(len, self._ids))

    def declare(self, ids: pa.Array, others: pa.Array) -> None:
        """Each row gives a member's id, and a name or address of the same person."""
        self._ids.append(pc.utf8_trim(ids, PADDING))
        self._others.append(others.fill_null(""))

    def resolve(self, parts: Sequence[Rows], findings: Findings) -> None:
        """Put the id wherever a row has another spelling."""
        places = [(rows, name) for rows in parts for name in MEMBER_COLUMNS if name in rows.columns]
        used = pa.chunked_array([text_array([]), *(_texts(*place) for place in places)])
        odd = used.filter(pc.match_substring_regex(used, f"{_ODD_SPACE}|>$")).unique()
        plain = pc.replace_substring_regex(odd, _ODD_SPACE, " ")
        twice = pc.and_(pc.not_equal(odd, plain), pc.is_in(plain, used)) if len(odd) else []
        if twice and (spaced := odd.filter(twice)):
            findings.warn(
                f"{listed(spaced.to_pylist())} also occur with an unusual space, such as a "
                "no-break one. Each was read as one member."
            )
            for rows, name in places:
                _replace(rows, name, pc.index_in(_texts(rows, name), spaced), plain.filter(twice))
        mailboxes = plain.filter(pc.match_substring_regex(plain, _MAILBOX))
        for part in pc.extract_regex(mailboxes, _MAILBOX).flatten() if len(mailboxes) else ():
            self.declare(mailboxes, part)
        if self._ids:
            tables = [rows for rows in parts if rows.kind == "members" and not rows.from_history]
            self._defer_to([_texts(rows, "member") for rows in tables])
            self._join([place for place in places if place[0].kind != "members"], findings)

    def aliases(self, members: pd.DataFrame, without: Sequence[range] = ()) -> pd.DataFrame:
        """Each ``alias`` that is declared for one of ``members`` alone, and is not their name.

        ``without`` are the declarations to pass over, by their places in ``count``.
        """
        ids, others = (pa.concat_arrays([text_array([]), *it]) for it in (self._ids, self._others))
        wanted = np.ones(len(ids), bool)
        for some in without:
            wanted[some.start : some.stop] = False
        ids, others = ids.filter(wanted), others.filter(wanted)
        known = pa.table(members).cast(pa.schema(dict.fromkeys(members, pa.large_string())))
        at = pc.index_in(ids, known["member"])
        is_other = pc.not_equal(others, known["name"].take(at).fill_null(""))
        if not pc.any(is_other).as_py():
            return empty_table("member_aliases")
        rows = pa.table({"member": ids, "alias": _key(others), "is_other": is_other})
        rows = rows.filter(pc.and_(at.is_valid(), pc.match_substring_regex(others, r"\pL")))
        pairs = rows.to_pandas().sort_values("is_other").drop_duplicates(["member", "alias"])
        pairs = pairs[~pairs.duplicated("alias", keep=False) & pairs["is_other"]]
        pairs = pairs[pairs["alias"] != pairs["member"].str.lower()].drop(columns="is_other")
        ordered: pd.DataFrame = pairs.astype("str").sort_values([*pairs], ignore_index=True)
        return ordered

    def _defer_to(self, listed_ids: list[pa.Array]) -> None:
        """An id from elsewhere gives way to the table's member who has it, or its address."""
        ids, others = pa.concat_arrays(self._ids), pa.concat_arrays(self._others)
        is_listed = pc.is_in(ids, pa.concat_arrays([text_array([]), *listed_ids]))
        if pc.all(is_listed).as_py() or not pc.any(is_listed).as_py():
            return
        keys = {"id": ids, "own": _key(ids), "other": _key(others), "listed": is_listed}
        pairs = pa.table(keys).to_pandas().drop_duplicates()
        staff, rest = pairs[pairs["listed"]], pairs[~pairs["listed"]]
        staff = pd.concat([staff, staff[staff["own"].str.contains("@")].assign(other=staff["own"])])
        staff = staff[staff["other"].str.contains(r"[^\W\d]")].drop_duplicates(["id", "other"])
        owners = staff.drop_duplicates("other", keep=False).set_index("other")["id"]
        by_address = rest["other"].where(rest["other"].str.contains("@")).map(owners)
        found = rest.assign(into=by_address.fillna(rest["own"].map(owners))).dropna()
        found = found.drop_duplicates(["id", "into"]).drop_duplicates("id", keep=False)
        old, into = (text_array(found[name].tolist()) for name in ("id", "into"))
        self._ids = [pc.coalesce(into.take(pc.index_in(ids, old)), ids), into]
        self._others = [others, old]

    def _join(self, places: Sequence[tuple[Rows, str]], findings: Findings) -> None:
        ids = pa.concat_arrays(self._ids)
        undeclared = [pc.invert(pc.is_in(_texts(*place), ids)) for place in places]
        if not any(pc.any(mask).as_py() for mask in undeclared):
            return
        pairs = pa.table({"key": _key(pa.concat_arrays(self._others)), "id": ids})
        strangers = [_texts(*at).filter(mask) for at, mask in zip(places, undeclared, strict=True)]
        pairs = pairs.filter(pc.is_in(pairs["key"], _key(pa.concat_arrays(strangers))))
        if not len(pairs):
            return
        # A number is no name, and may be the id of someone who is in no table of members.
        usable = pc.and_(
            pc.match_substring_regex(pairs["key"], r"\pL"), pc.not_equal(pairs["id"], "")
        )
        owners = pairs.filter(usable).group_by("key").aggregate([("id", "min"), ("id", "max")])
        first = owners["id_min"].combine_chunks()
        alone = pc.equal(first, owners["id_max"].combine_chunks())
        shared: set[str] = set()
        for (rows, name), unknown in zip(places, undeclared, strict=True):
            texts = _texts(rows, name)
            owner = pc.if_else(unknown, pc.index_in(_key(texts), owners["key"]), None)
            shared.update(texts.filter(pc.invert(alone.take(owner))).to_pylist())
            owner = pc.if_else(alone.take(owner), owner, None)
            if count := len(owner) - owner.null_count:
                _replace(rows, name, owner, first)
                rows.notes.append(
                    f"Read {counted(count, f'{name} name')} or address{'es' * (count > 1)} as the "
                    "id that the input gives for the same person."
                )
        if shared:
            findings.warn(
                f"Several members go by {listed(sorted(shared))}, so each of these counts as one "
                "more member; write the id of the one who is meant."
            )


def _texts(rows: Rows, name: str) -> pa.Array:
    return rows.columns[name].dictionary


def _key(texts: pa.Array) -> pa.Array:
    spaced = pc.replace_substring_regex(
        texts, rf"(?:\s|{_ODD_SPACE}){{2,}}|[\t\n]|{_ODD_SPACE}", " "
    )
    return pc.utf8_lower(pc.utf8_trim(spaced, PADDING))


def _replace(rows: Rows, name: str, found: pa.Array, values: pa.Array) -> None:
    texts = pc.coalesce(values.take(found), _texts(rows, name))
    codes = np.asarray(rows.columns[name].indices)
    rows.columns[name] = pa.DictionaryArray.from_arrays(codes, texts, safe=False)
