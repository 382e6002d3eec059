"""Where rows go, and in which format."""

import io
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast

from cyclopts import Parameter

from vouchrank.cli.messages import say
from vouchrank.errors import InputError
from vouchrank.files import replacing, require_writable
from vouchrank.text import counted

if TYPE_CHECKING:
    import pandas as pd

    from vouchrank.plain_rows import PlainRows

SUFFIXES = {".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".parquet": "parquet", ".txt": "table"}


@Parameter(name="*", group="Output")
@dataclass(frozen=True, kw_only=True)
class Output:
    """Where rows go.

    Parameters
    ----------
    format
        How to print the rows. The default is a table.
    output
        Write to this file instead: .csv, .json, .xlsx or .parquet.
    """

    format: Literal["table", "csv", "json"] | None = None
    output: Path | None = None

    @property
    def is_html(self) -> bool:
        return self.output is not None and self.output.suffix.lower() in (".html", ".htm")

    def check(self, *, html: bool = False) -> None:
        """Refuse a file that cannot be written, before any work is done for it."""
        if self.output is not None:
            require_writable(self.output)
            if not (html and self.is_html):
                self._kind()

    def write(self, rows: "pd.DataFrame | PlainRows | Iterable[pd.DataFrame]") -> None:
        """Write a table, or its parts as they come. A file is replaced only once it is whole."""
        from vouchrank.render import formats

        self.check()
        parts = formats.Parts(cast(Any, [rows] if hasattr(rows, "columns") else rows))
        kind = self._kind()
        if self.output is None:
            if isinstance(sys.stdout, io.TextIOWrapper):
                encoding = None if kind == "table" else "utf-8"
                sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace", newline="")
            formats.TEXT[kind](parts, sys.stdout)
            sys.stdout.flush()
            return
        with replacing(self.output) as draft:
            if kind in formats.BINARY:
                formats.BINARY[kind](parts, draft)
            else:
                with draft.open("w", encoding="utf-8", newline="") as stream:
                    formats.TEXT[kind](parts, stream)
        say(f"Wrote {counted(parts.rows, 'row')} to {self.output}.")

    def write_page(self, page: str) -> None:
        """For the commands that can also draw their result, if ``is_html``."""
        if self.output is None:
            raise ValueError("A page needs a file.")
        with replacing(self.output) as draft:
            draft.write_text(page, encoding="utf-8")
        say(f"Wrote {self.output}.")

    def _kind(self) -> str:
        if self.output is None:
            return self.format or "table"
        named = SUFFIXES.get(self.output.suffix.lower())
        if self.format and named not in (None, "table", self.format):
            raise InputError(
                f"{self.output} would not be a {self.format} file, as --format asks; "
                "leave --format out, or change the suffix."
            )
        if kind := self.format or named:
            return kind
        raise InputError(
            f"{self.output}: the suffix names no format for these rows; "
            "use .csv, .json, .xlsx or .parquet, or add --format."
        )


STDOUT = Output()
