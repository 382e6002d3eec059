"""A saved table as the settings of an [[input.table]] in vouchrank.toml, and back."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from vouchrank.details import DETAILS
from vouchrank.errors import InputError
from vouchrank.loaders.columns import Answer, Layout, SavedTable
from vouchrank.loaders.sources.registry import SOURCES, export_layout, source_of
from vouchrank.names import nearest, skill_key, tidy_skill
from vouchrank.text import listed, quoted

_OWN = ("kind", "header", "header-rows", "sheet", "answers", "also-members")
_ANSWERED = {"endorsements": ("endorser", "endorsee", "skill"), "claims": ("member", "skill")}


def settings_of(table: SavedTable) -> dict[str, Any]:
    """What all answers of a form share is said once."""
    layout, keys = table.layout, list(map(skill_key, table.header))

    def column(at: int) -> str | int:
        return table.header[at] if keys[at] and keys.count(keys[at]) == 1 else at + 1

    def answer(it: Answer) -> object:
        if it.label is None:
            return column(it.column or 0)
        return {"value": it.label} | ({} if it.column is None else {"ticked": column(it.column)})

    required, optional = source_of(layout.kind).spelled.get(layout.kind, ((), ()))
    first = layout.answers[0] if layout.answers else {}
    shared = [name for name in first if all(each[name] == first[name] for each in layout.answers)]
    shared = shared[:1] if len(layout.answers) == 1 else shared
    found: dict[str, Any] = {"kind": layout.kind, "sheet": table.sheet, "header": [*table.header]}
    found["header-rows"] = table.header_rows if table.header_rows > 1 else None
    found |= {name: answer(first[name]) for name in shared}
    found |= {
        name: column(layout.columns[name])
        for name in (*required, *optional)
        if name in layout.columns
    }
    found["also-members"] = bool(layout.members)
    found["answers"] = [
        {name: answer(it) for name, it in each.items() if name not in shared}
        for each in layout.answers
    ]
    return {name: value for name, value in found.items() if value}


def saved_table(settings: Mapping[str, Any], one_skill: bool) -> tuple[SavedTable, dict[str, str]]:
    """Also returns the header of each detail, such as ``email``. An error names no file."""
    kinds = [kind for source in SOURCES for kind in source.kinds]
    if (kind := settings.get("kind")) not in kinds:
        raise InputError(
            f"kind is {quoted(kind) if kind else 'missing'}; use one such as endorsements, "
            "members, claims, contacts, implications or taxonomy."
        )
    header = settings.get("header")
    if not (header and isinstance(header, list) and all(isinstance(it, str) for it in header)):
        raise InputError('header must list all cells of the header row, as in ["From", "To"].')
    rows, sheet = settings.get("header-rows", 1), settings.get("sheet")
    if not isinstance(rows, int) or not isinstance(sheet, str | None):
        raise InputError("header-rows must be a number, and sheet a name in quotes.")
    required, optional = source_of(kind).spelled.get(kind, ((), ()))
    settings = {re.sub("-(?=skill$)", "_", name): value for name, value in settings.items()}
    details = DETAILS if kind in ("members", "claims") else ()
    _require_known(settings, (*_OWN, *required, *optional, *details), f"a table of {kind}")
    if kind in source_of(kind).spelled:
        layout = _layout(kind, settings, header, one_skill)
    elif not (found := export_layout(header, sheet or "")) or (layout := found).kind != kind:
        raise InputError(f"this header is not that of {kind}; run `vouchrank init` with --force.")
    named = {it: header[_place(it, settings[it], header)] for it in details if it in settings}
    if kind == "claims" and (named or settings.get("also-members")):
        member = layout.answers[0]["member"].column if layout.answers else None
        layout = replace(layout, members={"member": member or 0} | _people(layout.columns))
    return SavedTable(tuple(header), layout, rows, sheet), named


def _people(columns: Mapping[str, int]) -> dict[str, int]:
    return {name: at for name, at in columns.items() if name != "skill"}


def _layout(kind: str, settings: Mapping[str, Any], header: list[str], one_skill: bool) -> Layout:
    required, optional = source_of(kind).spelled[kind]
    stated = {name: settings[name] for name in (*required, *optional) if name in settings}
    rows, roles = settings.get("answers"), _ANSWERED.get(kind, ())
    if rows is None and any(isinstance(stated.get(name), dict) for name in roles):
        rows = [{}]
    if rows is None:
        spared = ("skill",) if one_skill and kind == "endorsements" else ()
        _require_all(stated, [name for name in required if name not in spared], kind)
        columns = {name: _place(name, given, header) for name, given in stated.items()}
        return Layout(kind, columns, grid=kind == "matrix")
    if not (roles and rows and isinstance(rows, list) and all(isinstance(r, dict) for r in rows)):
        raise InputError(
            "answers is for endorsements and claims, and must be a list such as "
            '[{ endorsee = "Question 1", skill = { value = "SQL" } }].'
        )
    answers = []
    for row in rows:
        _require_known(row, roles, "an answer")
        _require_all(stated | row, roles, kind)
        answers.append({name: _answer(name, (stated | row)[name], header) for name in roles})
    columns = {name: _place(name, it, header) for name, it in stated.items() if name not in roles}
    return Layout(kind, columns, answers=tuple(answers))


def _answer(name: str, given: object, header: Sequence[str]) -> Answer:
    if not isinstance(given, dict):
        return Answer(_place(name, given, header))
    _require_known(given, ("value", "ticked"), name)
    if not isinstance(label := given.get("value"), str) or not tidy_skill(label):
        raise InputError(f'{name} has no value in quotes; write it like {{ value = "SQL" }}.')
    return Answer(_place(name, given["ticked"], header) if "ticked" in given else None, label)


def _place(name: str, given: object, header: Sequence[str]) -> int:
    if type(given) is int and 1 <= given <= len(header):
        return given - 1
    key = skill_key(given) if isinstance(given, str) else None
    found = [at for at, cell in enumerate(header) if key and skill_key(cell) == key]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"{name} is {quoted(given)}, which heads several columns; give the column's number, "
            f"such as {found[0] + 1}."
        )
    raise InputError(
        f"{name} is {quoted(given)}, which is not in this table's header; the nearest are "
        f"{listed(nearest(str(given), filter(str.strip, header), 3))}."
    )


def _require_known(settings: Mapping[str, Any], known: Sequence[str], what: str) -> None:
    for name in (name for name in settings if name not in known):
        raise InputError(
            f"{quoted(name)} is no setting of {what}, which takes {', '.join(known)}. An option "
            "belongs above the [[input.table]] line, or at the top of the file."
        )


def _require_all(stated: Mapping[str, Any], required: Sequence[str], kind: str) -> None:
    for name in (name for name in required if name not in stated):
        raise InputError(f'a table of {kind} needs {name}; add a line such as {name} = "HEADER".')
