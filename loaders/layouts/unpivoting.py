"""From the answers of a form or the cells of a grid to one row for each."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from vouchrank.loaders.clean.cells import PADDING
from vouchrank.loaders.clean.marks import error_reason, is_error, is_nobody, tick
from vouchrank.loaders.columns import Answer, Layout, header_key
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.readers.sheets import check_size
from vouchrank.loaders.tables import Mask, Positions, Table, text_array
from vouchrank.names import skill_key
from vouchrank.text import counted, listed, quoted

SUMMARY = re.compile(r"(grand )?totals?|sum|average|mean|count", re.I)
_TRIAL = re.compile(r"survey preview|survey test|preview|spam", re.I)


@dataclass
class Unpivoted:
    texts: dict[str, pa.Array]
    positions: Positions
    """The row of the table that each came from."""
    dropped: Counter[str] = field(default_factory=Counter)
    ticks: list[str] = field(default_factory=list)
    """The cells that counted as yes."""


def unpivot(table: Table, layout: Layout, findings: Findings, ticks: Sequence[str]) -> Unpivoted:
    """``ticks`` are the cells that mean yes, if the user says which."""
    reader = _Reader(table, findings, set(map(skill_key, ticks)))
    who = "endorser" if layout.kind == "endorsements" else "member"
    several = {name for name in layout.answers[0] if len({a[name] for a in layout.answers}) > 1}
    real, dropped = ~table.blank_rows(), Counter[str]()
    for reason, mask in reader.not_answers(layout.answers[0][who]).items():
        dropped[reason] = int((real & mask).sum())
        real &= ~mask

    found, used = [], np.zeros(len(table), bool)
    lone: dict[Answer, Mask] = {}
    for answers in layout.answers:
        given = real.copy()
        for name, answer in answers.items():
            # A blank respondent is a fault of the row, and is reported as one later.
            if name != who or name in several:
                given &= reader.gives(answer, real)
        found.append(np.flatnonzero(given))
        used |= given
        if (person := answers.get("endorsee")) and person.label is None:
            lone[person] = lone.get(person, real & reader.gives(person, real)) & ~given
    if count := sum(int(mask.sum()) for mask in lone.values()):
        first = min(int(mask.argmax()) for mask in lone.values() if mask.any())
        findings.warn(
            f"{table.where(first)}: someone is named, but for no skill. Left out "
            f"{counted(count, 'such answer')}."
        )
    faulty = np.isin(np.arange(len(table)), [*table.faults, *findings.rejected(table)])
    dropped["bad row"] = int((faulty & ~used).sum())
    dropped["unanswered row"] = int((real & ~used & ~faulty).sum())
    # On a scale that has no zero, the lowest rating may well mean no.
    scale = who == "endorser" and len(reader.ticks) > 2 and not reader.saw_no
    if not ticks and (unsure := sorted(c for c in reader.ticks if scale or tick(c) is None)):
        findings.warn(
            f"{table.place}: {listed(unsure, 10)} counted as yes. If only some answers should, "
            "name each of those with --tick."
        )

    positions = np.concatenate(found)
    check_size(table.place, len(positions), 4)
    order = np.argsort(positions, kind="stable")
    texts = {
        name: pa.concat_arrays(
            [reader.cells(each[name], at) for each, at in zip(layout.answers, found, strict=True)]
        ).take(order)
        for name in layout.answers[0]
    }
    texts |= {name: table.columns[at].take(positions[order]) for name, at in layout.columns.items()}
    return Unpivoted(texts, positions[order], dropped, sorted(reader.ticks))


def _is_answer(cell: str) -> bool:
    """Survey tools write a negative number for a question that was skipped."""
    return bool(cell) and not (is_nobody(cell) or re.fullmatch(r"-\d{1,4}", cell))


class _Reader:
    def __init__(self, table: Table, findings: Findings, yes: set[str]) -> None:
        self._table, self._findings, self._yes = table, findings, yes
        self.saw_no = False
        self._given: dict[Answer, Mask] = {}
        self.ticks: set[str] = set()

    def _where(self, column: int, test: Callable[[str], object]) -> Mask:
        cells = self._table.columns[column].dictionary_encode()
        passed = [bool(test(text.strip(PADDING))) for text in cells.dictionary.to_pylist()]
        return np.asarray(np.array(passed, bool)[cells.indices.to_numpy()])

    def not_answers(self, who: Answer) -> Mapping[str, Mask]:
        found, header = {}, self._table.header
        if who.column is not None and who.label is None:
            found["summary row"] = self._where(who.column, SUMMARY.fullmatch)
            title = header[who.column].strip()
            found["repeated header"] = self._where(who.column, lambda c: c and c == title)
        for at, cell in enumerate(header):
            if header_key(cell) == "responsetype":
                found["preview"] = self._where(at, _TRIAL.fullmatch)
        return found

    def gives(self, answer: Answer, real: Mask) -> Mask:
        """The rows in which there is this answer. An error in its cell makes the row bad."""
        if answer.column is None:
            return real
        if answer not in self._given:
            cells, header = self._table.columns[answer.column], self._table.header[answer.column]
            for at in np.flatnonzero(real & self._where(answer.column, is_error)).tolist():
                reason = error_reason(f"the cell under {quoted(header)}", cells[at].as_py())
                self._findings.reject(self._table, at, reason)
            if answer.label is None:
                given = self._where(answer.column, _is_answer)
            else:
                given = self._where(answer.column, lambda c: c == answer.label or self._is_yes(c))
                said = cells.filter(given & real).unique().to_pylist()
                own = {answer.label, *re.split(r" - | ?\[|\]", header)}
                self.ticks |= {cell.strip(PADDING) for cell in said} - own
                self.saw_no |= any(map(str.strip, cells.filter(real & ~given).unique().to_pylist()))
            self._given[answer] = given
        return self._given[answer]

    def cells(self, answer: Answer, rows: Positions) -> pa.Array:
        if answer.label is None:
            return self._table.columns[answer.column or 0].take(rows)
        return text_array([answer.label]).take(np.zeros(len(rows), np.int64))

    def _is_yes(self, cell: str) -> bool:
        if self._yes:
            return skill_key(cell) in self._yes
        return tick(cell) is not False and not is_error(cell)
