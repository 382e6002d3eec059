"""The column ``left`` of a table of members: a day, or a status such as Terminated."""

import re

import pyarrow as pa

from vouchrank.details import HERE, NO_DAY
from vouchrank.loaders.clean.cells import Parsed
from vouchrank.loaders.clean.dates import is_missing, parse_dates
from vouchrank.loaders.clean.marks import tick
from vouchrank.loaders.columns import header_key
from vouchrank.names import skill_key

_GONE = re.compile(
    r"\b(terminated?|termed|inactive|not active|left|leaver|resigned|retired|retiree|former|ex"
    r"|exited|departed|separated|dismissed|deceased|deactivated|disabled|deleted|offboarded"
    r"|archived|alumn\w+|withdrawn|ended|gone|quit|laid off|no longer"
    r"|ausgeschieden|inaktiv)\b|^[ti]$"
)
_STAYING = re.compile(
    r"\b(active|aktiv|current|employed|employee|present|here|enabled|leave|sabbatical|probation"
    r"|notice|onboarding|hired|(full|part).?time|permanent|contractor|intern)\b|^[al]$"
)
_ASKS_IF_HERE = re.compile("(?<!in)(?<!de)active|current|employed|enabled|here|present")
_OPEN_END = re.compile(r"\b(9999|4712|2999|0000|0001)\b|^(1900-01-01|1899-12-3[01])")
"""What HR systems write for a contract with no end."""


def parse_left(texts: pa.Array, header: str, order: str | None) -> Parsed:
    """Each cell as an ISO day, as ``NO_DAY``, or as ``HERE``."""
    cells = texts.to_pylist()
    yes_means_here = bool(_ASKS_IF_HERE.search(header_key(header)))
    said = [_status(cell, yes_means_here) for cell in cells]
    dated = [cell if status is None else "" for cell, status in zip(cells, said, strict=True)]
    moments, reasons = parse_dates(pa.array(dated, texts.type), order)
    days = (moment and moment.date().isoformat() for moment in moments.to_pylist())
    values = [status or day for status, day in zip(said, days, strict=True)]
    reasons = {at: "left" + reason.removeprefix("date") for at, reason in reasons.items()}
    return pa.array(values, pa.large_string()), reasons


def unknown_statuses(texts: pa.Array) -> list[str]:
    """They count as here: to list a leaver is a smaller harm than to unlist a colleague."""
    keys = {skill_key(cell): cell for cell in texts.unique().to_pylist() if not is_missing(cell)}
    return sorted(
        cell
        for key, cell in keys.items()
        if _yes_or_no(key) is None and not re.search(rf"\d|{_GONE.pattern}|{_STAYING.pattern}", key)
    )


def _status(cell: str, yes_means_here: bool) -> str | None:
    """None for what should be a date."""
    key = skill_key(cell)
    if is_missing(cell) or _OPEN_END.search(key):
        return HERE
    if _GONE.search(key) and not (key == "t" and yes_means_here):
        return NO_DAY
    if (yes := _yes_or_no(key)) is not None:
        return HERE if yes == yes_means_here else NO_DAY
    return None if re.search(r"\d", key) and not _STAYING.search(key) else HERE


def _yes_or_no(key: str) -> bool | None:
    """A number other than 0 and 1 may be a spreadsheet's day."""
    if key in ("t", "f"):
        return key == "t"
    return None if re.search(r"[2-9]|\d\W?\d\d", key) or _STAYING.search(key) else tick(key)
