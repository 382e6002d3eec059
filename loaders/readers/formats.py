"""Tell a file's format from its first bytes, and open it as sheets."""

import re
from collections.abc import Callable
from pathlib import Path

from vouchrank.loaders import limits
from vouchrank.loaders.errors import UnrecognisedError, opening
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.delimited import delimited_readings
from vouchrank.loaders.readers.graph_text import GML, PAJEK, gml_sheets, pajek_sheets
from vouchrank.loaders.readers.graph_xml import graph_sheets
from vouchrank.loaders.readers.json_tables import json_sheets
from vouchrank.loaders.readers.parquet import parquet_sheet
from vouchrank.loaders.readers.sheets import Readings
from vouchrank.loaders.readers.workbooks import workbook_sheets
from vouchrank.loaders.readers.xml_rows import open_xml, unknown_xml, xml_root
from vouchrank.loaders.unpack.decoding import preview, read_utf8
from vouchrank.loaders.unpack.files import Dump, File

# These often quote a table without being one, so they are read only when they are named.
_PROSE_AND_CODE = {".md", ".rst", ".html", ".htm", ".pdf", ".tex", ".py", ".ipynb", ".r", ".sh",
                   ".js", ".sql", ".cypher", ".toml", ".yaml", ".yml", ".log"}  # fmt: skip
# JSON under a comment or a code fence is still JSON, and gets that format's message.
_JSON = re.compile(r'\s*((//|```).*\n\s*){0,20}(\{\s*["}]|\[\s*[\[\]{"])')


def is_prose(name: str) -> bool:
    path = Path(name.lower())
    return path.suffix in _PROSE_AND_CODE or path.stem in ("readme", "license")


def open_format(
    file: File, options: ReadOptions, findings: Findings, known: Callable[[str], Dump | None]
) -> list[Readings] | Dump:
    """``known`` sees the start of a text file first, in case only its own source can read it."""
    name = Path(file.name.lower())
    if not file.named and is_prose(file.name):
        raise UnrecognisedError(file.place, "it is not a table")
    with opening(file.place, "file"), file.path.open("rb") as source:
        start = source.read(limits.LINE_BYTES + limits.MIB)
    if start.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return [[sheet] for sheet in workbook_sheets(file)]
    if start.startswith(b"PAR1\x15"):
        return [[parquet_sheet(file)]]
    text = preview(start, options.encoding)
    if not text or text.isspace():
        header = ", with a header row" if name.suffix in (".csv", ".tsv") else ""
        raise UnrecognisedError(file.place, "it is empty", f"Export it again{header}.")
    if len(re.findall(r"[\1-\x08\x0e-\x19]", text[:2_000])) > 20 or text.startswith("\0"):
        raise UnrecognisedError(file.place, "it is not a table")
    if dump := known(text):
        return dump
    if xml_root(text) in ("graphml", "gexf"):
        return graph_sheets(open_xml(file, text, options.encoding))
    if xml_root(text) is not None:
        raise unknown_xml(file, text)
    if PAJEK.match(text[:10_000]) or GML.match(text[:10_000]):
        whole = read_utf8(file, options.encoding, findings).decode()
        return (pajek_sheets if PAJEK.match(text[:10_000]) else gml_sheets)(file.place, whole)
    if _JSON.match(text) or (name.suffix.endswith(("json", "jsonl")) and text[0] in "[{"):
        return json_sheets(file, options.encoding, findings)
    return [delimited_readings(file, text, options, findings)]
