"""Warnings about ids and skills that are valid, but look like accidents."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.details import LINK
from vouchrank.loaders.clean.marks import EMAIL, NOBODY
from vouchrank.loaders.clean.validation import Rows
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.network import Network
from vouchrank.text import counted, listed, quoted

_REFORMATTED = r"^(\d+[.,]0+|\d(\.\d+)?[eE]\+\d+|\d{1,3}([,.\x{a0}\x{202f}]\d{3})+)$"


def warn_of_ids(ids: pa.Array, findings: Findings) -> None:
    """``ids`` are distinct and sorted."""
    folded = pc.utf8_lower(ids)
    if not pc.all(pc.string_is_ascii(ids), min_count=0).as_py():
        folded = pc.utf8_lower(pc.utf8_normalize(ids, "NFKD"))
    if pc.any(pc.match_substring(folded, "  ")).as_py():
        folded = pc.replace_substring_regex(folded, " +", " ")
    if len(folded.unique()) < len(ids):
        groups: dict[str, list[str]] = {}
        for key, member in zip(folded.to_pylist(), ids.to_pylist(), strict=True):
            groups.setdefault(key, []).append(member)
        alike = [" and ".join(map(quoted, g[:3])) for g in groups.values() if len(g) > 1]
        findings.warn(
            f"Ids differ only in case, spacing or Unicode form, in {counted(len(alike), 'group')}: "
            f"{'; '.join(alike[:5])}. They are different members; if not, spell them alike."
        )
    if odd := _matching(ids, _REFORMATTED):
        findings.warn(
            f"Ids look like reformatted numbers: {listed(odd)}. They are kept as written; "
            "--numeric-ids reads 12.0 and 1.2E+01 as 12."
        )


def warn_of_people(ids: pa.Array, network: Network, findings: Findings) -> None:
    """Look for many people under one id, and for one person under two."""
    degrees = cache(network.degrees)
    for member in _matching(ids, f"(?i)^(?:{NOBODY})$")[:20]:
        count = int(degrees()[pc.index(ids, member).as_py()])
        if count > 1 or (count and member.lower().startswith("anon")):
            findings.warn(
                f"{quoted(member)} counts as one member, in {counted(count, 'endorsement')}. If it "
                "stands for people who are not named, name them or remove those rows."
            )
    addresses = pc.match_substring(ids, "@")
    if pc.any(addresses).as_py() and not pc.all(addresses).as_py():
        emails = _matching(ids.filter(addresses)[:1_000], EMAIL)
        names = _matching(ids.filter(pc.invert(addresses))[:1_000], r"^[\pL\pM\pZ.,'’-]+$")
        if emails and names:
            findings.warn(
                f"Some members go by an e-mail address, such as {quoted(emails[0])}, and others by "
                f"a name, such as {quoted(names[0])}, so one person may count as two. Give a "
                "table of member,name with the load, or pick columns of one kind with --columns."
            )


def warn_of_details(details: pd.DataFrame, findings: Findings) -> None:
    forms = {"email": (EMAIL, "ada@example.org"), "link": (LINK, "https://example.org/ada")}
    for column, (pattern, example) in forms.items():
        values = details["value"][details["column"] == column]
        if odd := values[~values.str.fullmatch(pattern)].tolist():
            findings.warn(
                f"The {column} of {counted(len(odd), 'member')} cannot be used, so no page offers "
                f"it: {listed(odd)}. Write it like {example}."
            )


def warn_of_codes(rows: Rows, findings: Findings) -> None:
    """Survey tools can export the number of a choice in place of its wording."""
    values = {name: column.dictionary_decode().unique() for name, column in rows.columns.items()}
    coded = [
        name
        for name in ("endorser", "endorsee", "skill")
        if name in values and len(_matching(values[name], r"^\d{1,3}$")) == len(values[name]) > 0
    ]
    if "skill" in coded or len(coded) == 1:
        findings.warn(
            f"{rows.table.place}: every {' and '.join(coded)} is a small number. If these only "
            "number the choices, export the answers again with their labels."
        )


def warn_of_skills(skills: Sequence[str], options: ReadOptions, findings: Findings) -> None:
    parts = Counter(part.strip() for skill in skills for part in skill.split(","))
    for separator in () if options.skill_separator or options.choice else ";|,":
        several = [
            skill
            for skill in skills
            if separator in skill
            and (
                separator != ","
                or any(parts[it.strip()] > 1 for it in skill.split(","))
                or ',"' in skill
            )
        ]
        if several:
            findings.warn(
                f"Cells may hold several skills: {listed(several)}. Each counts as one; "
                f'--skill-separator "{separator}" splits them.'
            )


def _matching(texts: pa.Array, pattern: str) -> list[str]:
    return list(texts.filter(pc.match_substring_regex(texts, pattern)).to_pylist())
