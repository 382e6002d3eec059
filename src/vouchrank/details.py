"""The columns of a table of members that have a meaning, and what their cells may hold."""

import re

DETAILS = ("email", "title", "link", "left")
"""Those that --columns names."""
HERE = "here"
"""The detail of someone whom a staff list shows as not having left."""
NO_DAY = "yes"
"""The value of ``here``, and of ``left`` where a status gives no day."""
PRIVATE = "private "
"""Starts the name of each column of --keep-private."""
EMAIL = r"[^\s@,;<>]+@[^\s@,;<>]+\.[^\s@,;<>]+"
LINK = r"(?i)(?:https?://|mailto:|tel:|slack:|msteams:|sip:)\S+"
"""No other scheme is passed on, since a page would run javascript: or data: when it is clicked."""


def is_address(text: str) -> bool:
    return "@" in text and bool(re.fullmatch(EMAIL, text))
