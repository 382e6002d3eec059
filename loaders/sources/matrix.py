"""Square grids: the skill of a row implies that of a column, or a person endorses another."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
import pyarrow as pa

from vouchrank.errors import InputError
from vouchrank.loaders.clean.cells import PADDING, as_number
from vouchrank.loaders.clean.marks import share_of_people
from vouchrank.loaders.clean.validation import MEMBER_COLUMNS, SKILL_COLUMNS, Rows, validate_as
from vouchrank.loaders.columns import HEADERS, Answer, Layout, header_key
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.forms import skill_from_name
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.layouts.unpivoting import SUMMARY
from vouchrank.loaders.layouts.vocabulary import is_beside
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.plain import read_with_isolates
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table, table_of_rows
from vouchrank.loaders.unpack.files import Dump
from vouchrank.names import skill_key
from vouchrank.text import listed

_PEOPLE = re.compile("member|person|people|employee|endors|respondent|rater|ego|who|yourname")
_TIES = re.compile("advice|roster|socio|endors|nomina|adjacen|network|people", re.I)


class Matrix(Source):
    kinds: ClassVar = {"matrix": "implications"}
    spelled: ClassVar = {"matrix": (("labels",), ())}
    rule = "the skill of each row implies the skill of each column, with the cell's probability."

    def recognise(
        self, header: Sequence[str], name: str, below: Sequence[Sequence[str]]
    ) -> Layout | None:
        side = label_column(header, below[:20])
        return None if side is None else Layout("matrix", {"labels": side}, grid=True)

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        (one,) = tables
        table, side = one.announced_table(load.findings), one.layout.columns["labels"]
        if one.saved or not _is_of_people(one, table, side, load):
            load.add([read_matrix(table, side, load.options, load.findings)])
            return
        notes: list[str] = []
        keys = [header_key(cell) for cell in table.header]
        own = {c: keys.index(k) for c in ("skill", "date") for k in HEADERS[c] if k in keys}
        if "skill" in own:
            skill = Answer(own.pop("skill"))
        else:
            skill = Answer(None, load.options.one_skill or skill_from_name(one.sheet, notes))
        down = set(map(skill_key, table.columns[side].to_pylist()))
        answers = tuple(
            {"endorser": Answer(side), "endorsee": Answer(at, cell.strip(PADDING)), "skill": skill}
            for at, cell in enumerate(table.header)
            if at != side and cell.strip(PADDING) and not SUMMARY.fullmatch(cell.strip())
            if skill_key(cell) in down or not (is_beside(cell) or _is_prose(table.columns[at]))
        )
        for note in notes:
            load.findings.warn(note)
        people = replace(one, layout=Layout("endorsements", own, answers=answers))
        load.add(read_with_isolates(people, table, load))


def _is_of_people(one: Located, table: Table, side: int, load: Load) -> bool:
    """The two look alike, so take the surest sign that there is."""
    corner = header_key(table.header[side])
    if "skill" in corner or one.expected == "implications":
        return False
    if one.expected == "endorsements" and not load.parts:
        return True
    labels = [label.strip(PADDING) for label in table.columns[side].to_pylist()]
    keys = set(map(skill_key, labels)) - {""}

    def met(names: Sequence[str]) -> set[str]:
        parts = (*load.earlier, *load.parts)
        columns = (rows.columns[n] for rows in parts for n in names if n in rows.columns)
        return keys & {skill_key(text or "") for c in columns for text in c.dictionary.to_pylist()}

    skills = met(SKILL_COLUMNS) | (keys & set(map(skill_key, load.known_skills)))
    if len(skills) > len(people := met([*MEMBER_COLUMNS, "name"])):
        return False
    if people or load.options.one_skill or _PEOPLE.search(corner):
        return True
    across = {skill_key(cell): at for at, cell in enumerate(table.header) if at != side}
    columns = [table.columns[across[key]] for key in keys & across.keys()]
    numbers = {as_number(text) or 0 for column in columns for text in column.unique().to_pylist()}
    diagonal = [
        as_number(table.columns[across[skill_key(label)]][row].as_py())
        for row, label in enumerate(labels)
        if label and skill_key(label) in across
    ]
    named = share_of_people([*filter(None, labels)]) > 0.7
    probabilities = any(0 < number < 1 for number in numbers) or set(diagonal) == {1}
    of_skills = probabilities or re.search("impli|skill", one.sheet.name, re.I)
    # A skill would imply itself, so zeros on the diagonal show people.
    ties = set(diagonal) == {0} or _TIES.search(one.sheet.name)
    if not of_skills and (named or ties or 1 < max(numbers, default=0) <= 10):
        return True
    if named or not probabilities:
        load.findings.warn(
            f"{table.place}: read as skills that imply each other. If it is of people who endorse "
            'each other, give --one-skill NAME; if not, head its first column "skill".'
        )
    return False


def label_column(header: Sequence[str], below: Sequence[Sequence[str]]) -> int | None:
    """The column that repeats the header's names down the side, if this is a matrix."""
    names = {skill_key(cell) for cell in header} - {""}
    filled = [index for index, cell in enumerate(header) if cell.strip()]
    if len(names) < 2:
        return None
    rows = [row for row in below if any(map(str.strip, row))]
    for index in dict.fromkeys([max(filled[0] - 1, 0), filled[0], filled[-1], filled[-1] + 1]):
        labels = {skill_key(row[index]) for row in rows if index < len(row)} - {""}
        if len(labels & names) < max(2, len(labels) / 2):
            continue
        cells = [c for row in rows for i, c in enumerate(row[:50]) if i != index and c.strip()]
        numeric = sum(as_number(cell) is not None for cell in cells)
        # A table of numbered members also repeats its first row, but in every column.
        if numeric >= len(cells) / 2 and any(as_number(label) is None for label in labels & names):
            return index
    return None


def read_matrix(table: Table, labels_at: int, options: ReadOptions, findings: Findings) -> Rows:
    """One row per cell that states an implication. Blanks and zeros state none."""
    labels = [label.strip(PADDING) for label in table.columns[labels_at].to_pylist()]
    header = [cell.strip(PADDING) for cell in table.header]
    targets = {index: cell for index, cell in enumerate(header) if index != labels_at and cell}
    down = {skill_key(label): label for label in labels if label}
    if remarks := [
        targets.pop(index)
        for index, cell in list(targets.items())
        if skill_key(cell) not in down and _is_prose(table.columns[index])
    ]:
        findings.warn(f"{table.place}: read as a matrix, without {listed(remarks)}.")
    across = {skill_key(cell): cell for cell in targets.values()}
    if odd := sorted((down | across)[key] for key in down.keys() ^ across.keys()):
        raise InputError(
            f"{table.place}: a matrix needs the same skills down the side as along the top, but "
            f"only one of them has {listed(odd)}; add what is missing, or use the columns "
            "from_skill,to_skill,probability."
        )
    for position, fault in table.faults.items():
        findings.reject(table, position, fault)

    entries = []
    for index, target in targets.items():
        column = table.columns[index].dictionary_encode()
        texts = column.dictionary.to_pylist()
        stated = np.array([bool(t.strip(PADDING)) and as_number(t) != 0 for t in texts], bool)
        codes = column.indices.to_numpy()
        for position in np.flatnonzero(stated[codes]).tolist():
            if position not in table.faults:
                entries.append((position, labels[position], target, texts[codes[position]]))
    entries.sort(key=lambda entry: entry[0])
    cells = table_of_rows(
        table.place,
        ("from_skill", "to_skill", "probability"),
        [entry[1:] for entry in entries],
        [table.numbers[entry[0]] for entry in entries],
        table.unit,
    )
    rows = validate_as("implications", cells, options, findings)
    rows.dropped["bad row"] += len(table.faults)
    return rows


def _is_prose(column: pa.Array) -> bool:
    return all(as_number(text) is None for text in column.unique().to_pylist())
