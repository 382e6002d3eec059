"""A long file of endorsements or contacts, read piece by piece so that its text is never held.

The result must be that of the whole file, so no rule about a whole column is left to one piece:

- The layout, and which column spells each end, go by the file's first rows.
- Quotes, lists and separators go by a survey of all distinct cells, once any cell calls for it.
- Unused columns are compared with the used ones after the last piece.
- The order of day and month, unclear time zones, and whether a column holds dates or counts at
  all, come out for the file as for its pieces if all pieces agree. If not, it is read whole.
- So is a form, and a file with namesakes to tell apart or with edges that go both ways.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
import pyarrow as pa

from vouchrank.errors import InputError
from vouchrank.loaders.clean.dates import AmbiguousDateError, stated_order
from vouchrank.loaders.clean.piecewise import CellByCell, Survey, SurveyNeededError
from vouchrank.loaders.clean.spilling import SpilledRows
from vouchrank.loaders.clean.validation import Numbers, Rows, Split
from vouchrank.loaders.columns import Layout
from vouchrank.loaders.errors import IndivisibleError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.conditions import ROWS_SEEN
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.source import Load, Piece
from vouchrank.loaders.tables import Table
from vouchrank.spill import Spill
from vouchrank.spilled_arcs import LONG_KINDS


def read_in_pieces(one: Located, load: Load, read: Callable[[Located, Table, Load], None]) -> bool:
    """Returns whether it could. If not, ``load`` is as it was."""
    layout, pieces = one.layout, one.sheet.pieces
    if not (load.spill and pieces) or layout.kind not in LONG_KINDS or layout.answers or one.joined:
        return False
    try:
        table = _LongTable(one, partial(pieces, one.header_at), load.options, read)
        spilled, findings = table.spilled(load.spill)
    except InputError:  # Only the whole file tells whether it is at fault.
        return False
    load.add([spilled])
    load.findings.adopt_bad_rows(findings)
    for warning in findings.warnings:
        load.findings.warn(warning)
    return True


class _LongTable:
    def __init__(
        self,
        one: Located,
        pieces: Callable[[], Iterator[Table]],
        options: ReadOptions,
        read: Callable[[Located, Table, Load], None],
    ) -> None:
        self._one, self._pieces, self._options, self._read = one, pieces, options, read

    def spilled(self, spill: Spill[Numbers]) -> tuple[SpilledRows, Findings]:
        try:
            return self._gathered(CellByCell().split, spill)
        except SurveyNeededError:
            survey = Survey()
        for _ in self._trials(survey.note):
            pass
        survey.decide(self._options)
        return self._gathered(survey.split, spill)

    def _trials(self, split: Split) -> Iterator[Load]:
        """Each piece as a load of its own. All must be understood alike."""
        first, order = None, None

        def split_and_see_dates(
            rows: Rows, layout: Layout, options: ReadOptions, findings: Findings
        ) -> None:
            nonlocal order
            split(rows, layout, options, findings)
            try:
                dates = rows.columns.get("date")
                order = dates is not None and stated_order(dates.dictionary, options.date_order)
            except AmbiguousDateError:
                raise IndivisibleError from None

        one, pieces = self._one, self._pieces()
        top, pieces = _with_first_rows(pieces, max(ROWS_SEEN, len(one.below) + 1))
        if one.layout.kind == "endorsements":
            one = one.reconsidered(top, self._options)
        if one.layout.answers or one.layout.members:
            raise IndivisibleError
        counted = one.counted(top)
        for table in pieces:
            trial = Load(self._options, Findings(), piece=Piece(counted, split_and_see_dates))
            self._read(one, table, trial)
            rows, *others = trial.parts
            reading = rows.understood, order, trial.findings.warnings
            first = first or reading
            if others or trial.names or trial.identities or reading != first:
                raise IndivisibleError
            yield trial

    def _gathered(self, split: Split, spill: Spill[Numbers]) -> tuple[SpilledRows, Findings]:
        spilled, findings = None, Findings()
        for trial in self._trials(split):
            findings.adopt_bad_rows(trial.findings)
            if spilled is None:
                spilled = SpilledRows(trial.parts[0], spill)
            else:
                spilled.add(trial.parts[0])
        if spilled is None:
            raise IndivisibleError
        spilled.settle()
        findings.warnings = trial.findings.warnings
        for check in trial.piece.afterwards if trial.piece else ():
            check(spilled, findings)
        return spilled, findings


def _with_first_rows(pieces: Iterator[Table], count: int) -> tuple[Table, Iterator[Table]]:
    """A copy of the first rows, and all pieces again. None stays in memory once it has passed."""
    ahead: deque[Table] = deque()
    parts: list[Table] = []
    for piece in pieces:
        ahead.append(piece)
        parts.append(piece.take(np.arange(len(piece)) < count))
        if (count := count - len(piece)) <= 0:
            break
    if not parts:
        raise IndivisibleError
    columns = [*map(pa.concat_arrays, zip(*(part.columns for part in parts), strict=True))]
    numbers = np.concatenate([part.numbers for part in parts])
    top = replace(parts[0].without_rows(), columns=columns, numbers=numbers)
    return top, chain((ahead.popleft() for _ in range(len(ahead))), pieces)
