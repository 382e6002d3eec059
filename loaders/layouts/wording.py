"""How a table was understood, in words that its owner can confirm, and what was left unused."""

import re
from collections.abc import Collection, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.details import DETAILS
from vouchrank.loaders.clean.marks import share_of_people, tick
from vouchrank.loaders.clean.validation import Rows
from vouchrank.loaders.columns import DETAIL, HEADERS, HIGHER, KEPT, Answer, Layout
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.questions import questions_in
from vouchrank.loaders.layouts.vocabulary import ASKS_SKILL, ASKS_WHO, is_beside
from vouchrank.loaders.tables import Table, text_array
from vouchrank.text import listed, quoted

_SENTENCES = {
    "endorsements": "{endorser} endorses {endorsee} for {skill}",
    "claims": "{member} says that they have {skill}",
    "contacts": "{member} knows {contact}",
    "members": "{member} is a member",
    "implications": "{from_skill} implies {to_skill} with {probability}",
    "taxonomy": "{skill} is a kind of {parent}",
    "synonyms": "{alias} is another name for {skill}",
}
_NOUNS = dict.fromkeys(["endorser", "endorsee", "member", "contact"], "person") | {
    "probability": "probability",
    "alias": "name",
}
_EXTRAS = {"date": "dated by", "name": "named in", "times": "as often as in"}
_ROLE = re.compile(r".*(colleague|nominee|endorsee|recipient|skill)s?")


def understood(
    header: Sequence[str], layout: Layout, ticks: Sequence[str] = (), skill: str | None = None
) -> str:
    """``skill`` is that of a table that names none."""

    def phrase(name: str, answers: Sequence[Answer]) -> str:
        noun = _NOUNS.get(name, "skill")
        cells = [_title(header, a.column) for a in answers if a.label is None]
        fixed = [a.label for a in answers if a.column is None]
        ticked = [a.label for a in answers if a.label is not None and a.column is not None]
        return " and ".join(
            f"{start}{listed(list(dict.fromkeys(some)), 8)}"
            for start, some in (
                (f"{'each' if cells[1:] else 'the'} {noun} in ", cells),
                ("", fixed),
                (f"each {noun} ticked among ", ticked),
            )
            if some
        )

    plain = {"skill": Answer(None, skill)} | {n: Answer(at) for n, at in layout.columns.items()}
    slots: Sequence[Mapping[str, Answer]] = layout.answers or [plain]
    roles = {name: list(dict.fromkeys(each[name] for each in slots)) for name in slots[0]}
    text = _SENTENCES[layout.kind].format_map({n: phrase(n, a) for n, a in roles.items()})
    if len(slots) > 1 and len(slots) < len(roles.get("endorsee", ())) * len(roles.get("skill", ())):
        text += ", each for the skill that goes with its column"
    for name in filter(layout.columns.__contains__, HIGHER):
        text += f", and that of the one in {quoted(_title(header, layout.columns[name]))}"
    for name, words in _EXTRAS.items():
        if name in layout.columns:
            text += f", {words} {quoted(header[layout.columns[name]].strip())}"
    if "weight" in layout.columns:
        text += f", unless {quoted(header[layout.columns['weight']].strip())} is 0 or less"
    if kept := [name.removeprefix(KEPT) for name in layout.columns if name.startswith(KEPT)]:
        text += f", with {listed(kept, 20)}"
    for name, at in layout.columns.items():
        if (detail := name.removeprefix(DETAIL)) != name:
            meaning = f"as {detail}" if detail in DETAILS else "in private"
            text += f", {quoted(header[at].strip())} {meaning}"
    return text + (f". A tick is {listed(ticks, 10)}." if ticks else ".")


def _title(header: Sequence[str], column: int | None) -> str:
    return header[column or 0].strip() or f"column {(column or 0) + 1}"


def warn_of_unused(
    rows: Rows, layout: Layout, used: Collection[int], findings: Findings, top: Table | None = None
) -> None:
    """Name the other columns that look like people or skills, by their header or their cells.

    ``top`` has the table's first rows, if ``rows`` no longer do.
    """
    table = rows.table if top is None else top
    questions = questions_in(table.header) if len(used) < len(table.header) else []
    apart = {each.stem for each in questions if each.part and each.index in used}
    ticked = [it.column for each in layout.answers if (it := each["skill"]).label and it.column]
    marks = {cell for at in ticked[:50] for cell in table.columns[at].unique().to_pylist()} - {""}
    for question in questions:
        if (
            (at := question.index) in used
            or question.text in apart
            or question.is_paradata
            or question.key in ("id", "key")
        ):
            continue
        cells = [cell.strip() for cell in table.columns[at][:1_000].unique().to_pylist()]
        words = text_array([cell for cell in cells if tick(cell) is None and not cell.isdigit()])
        shares = {
            name: _share_among(words, column)
            for name, column in rows.columns.items()
            if len(words) and name in ("endorser", "endorsee", "member", "skill")
        }
        role = next((name for name, share in shares.items() if share >= 0.5), None)
        ticks = {*cells} - {""}
        if (
            (
                ticks
                and ticks <= marks
                and at > ticked[0]
                and " " in question.text
                and "?" not in question.text
            )
            or question.key in HEADERS["skill"]
            or ASKS_SKILL.match(question.stem)
        ):
            role = "skill"
        elif ASKS_WHO.match(question.stem) or question.key in HEADERS["endorsee"]:
            role = "endorsee"
        elif len(words) and (found := _ROLE.fullmatch(question.key)):
            role = found[1]
        elif not (role or is_beside(question.text)) and share_of_people(words.to_pylist()) > 0.7:
            role = "endorsee"
        if role and any(cells):
            _warn_of(table, at, role, findings)


def _share_among(words: pa.Array, column: pa.DictionaryArray) -> float:
    """Of the words, that some row has. A dictionary may hold more, and hold a value twice."""
    is_word = pc.is_in(column.dictionary, words)
    if not pc.any(is_word).as_py():
        return 0
    found = column.indices.filter(is_word.take(column.indices)).unique()
    return len(column.dictionary.take(found).unique()) / len(words)


def warn_of_questions(table: Table, used: Collection[int], findings: Findings) -> None:
    """A table of members or claims may be a form, with answers that were passed over."""
    for at, text in enumerate(table.header):
        if at not in used and "?" in text and (ASKS_WHO.match(text) or ASKS_SKILL.match(text)):
            _warn_of(table, at, "endorsee" if ASKS_WHO.match(text) else "skill", findings)


def _warn_of(table: Table, at: int, role: str, findings: Findings) -> None:
    what, column = ("skills", "skill") if role == "skill" else ("people", "endorsee")
    findings.warn(
        f"{table.place}: {quoted(_title(table.header, at))} looks like {what} and is not used. "
        f"To read it, give --columns {column}=HEADER for each such column."
    )
