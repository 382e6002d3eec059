"""What a load has to tell its user: warnings, and bad rows with their reasons."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vouchrank.errors import InputError
from vouchrank.loaders.tables import Table
from vouchrank.render.spreadsheet import guard_formula
from vouchrank.text import counted, printable

ROWS_SHOWN = 20
REJECTS_HEADER = ("rejected_from", "row", "reason", "cells")


class Findings:
    """Collects bad rows from all files, so that one run shows them together."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.notes: list[str] = []
        """Ordinary counts that are about no single table."""
        self._reasons: dict[Table, dict[int, str]] = {}
        self._quoting: dict[str, tuple[str, str]] = {}

    def warn_quoting(self, place: str, message: str, without_cell: str) -> None:
        """Warn with a cell of the file, whose column is not known yet."""
        self._quoting[message] = place, without_cell
        self.warn(message)

    def withhold_cells(self, place: str) -> None:
        """This table has columns that must stay private, so no such warning may quote it."""
        for message, (file, without_cell) in self._quoting.items():
            if place.startswith(file) and message in self.warnings:
                self.warnings[self.warnings.index(message)] = without_cell

    def warn(self, message: str) -> None:
        if message not in self.warnings[-20:]:
            self.warnings.append(message)

    def reject(self, table: Table, position: int, reason: str) -> None:
        """Record a bad row. Its first reason stands, as later ones often follow from it."""
        self._reasons.setdefault(table, {}).setdefault(int(position), reason)

    def rejected(self, table: Table) -> list[int]:
        return list(self._reasons.get(table, ()))

    def adopt_bad_rows(self, other: "Findings") -> None:
        """Copy them out of their tables, so that those need not stay in memory."""
        for table, reasons in other._reasons.items():
            bad = table.take(np.isin(np.arange(len(table)), list(reasons)))
            self._reasons[bad] = dict(enumerate(reasons[at] for at in sorted(reasons)))

    def count(self) -> int:
        return sum(map(len, self._reasons.values()))

    def settle(self, rejects_file: str | None, skippable: bool = True) -> None:
        """Stop for the bad rows or, if the user gave a file for them, write them there."""
        count = self.count()
        if rejects_file is not None:
            self._write(rejects_path(rejects_file))
            if count:
                self.warn(
                    f"Skipped {counted(count, 'bad row')}; {printable(rejects_file)} says why."
                )
        elif count:
            shown = zip(range(ROWS_SHOWN), self._in_order(), strict=False)
            lines = [f"{table.where(at)}: {reason}" for _, (table, at, reason) in shown]
            if count > ROWS_SHOWN:
                lines.append(f"... and {count - ROWS_SHOWN:,} more.")
            or_skip = ", or read the rest with --skip-bad-rows FILE" if skippable else ""
            lines.append(
                f"{counted(count, 'bad row')}. Correct {'it' if count == 1 else 'them'}{or_skip}."
            )
            raise InputError("\n".join(lines))

    def _in_order(self) -> Iterator[tuple[Table, int, str]]:
        for table, reasons in self._reasons.items():
            for position in np.sort(list(reasons)).tolist():
                yield table, position, reasons[position]

    def _write(self, path: Path) -> None:
        try:
            # The byte-order mark makes Excel read the file as UTF-8.
            with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
                # Quoting all cells keeps a semicolon from starting a new cell, and so a formula.
                writer = csv.writer(file, quoting=csv.QUOTE_ALL)
                writer.writerow(REJECTS_HEADER)
                for table, at, reason in self._in_order():
                    cells = [table.place, str(table.numbers[at]), reason, *table.cells(at)]
                    writer.writerow(map(guard_formula, cells))
        except (OSError, ValueError) as error:
            raise InputError(
                f"{printable(str(path))}: cannot write the bad rows here ({error}); "
                "give --skip-bad-rows another file."
            ) from error


def rejects_path(name: str) -> Path:
    """Where bad rows may go. Only an earlier file of bad rows is replaced, so never an input."""
    try:
        path = Path(name).expanduser()
        if name in ("", "-") or path.is_dir() or not path.parent.is_dir():
            problem = "a file cannot be made there"
        elif path.is_file() and path.stat().st_size and not _holds_rejects(path):
            problem = "this file exists and would be overwritten"
        else:
            return path
    except (OSError, ValueError, RuntimeError) as error:
        problem = f"it cannot be used ({printable(str(error))})"
    raise InputError(
        f"--skip-bad-rows {printable(name)}: {problem}; name a new file for the bad rows, "
        "such as rejects.csv."
    )


def _holds_rejects(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(100).lstrip(b'\xef\xbb\xbf"').startswith(REJECTS_HEADER[0].encode())
