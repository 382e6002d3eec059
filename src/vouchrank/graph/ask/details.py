"""How to reach members, what they do, and whether they are still here."""

import re
from collections.abc import Sequence

import pandas as pd

from vouchrank.details import LINK, is_address
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.decisions import hidden_members

DETAIL_COLUMNS = dict.fromkeys(["member", "email", "title", "link", "left", "last_active"], "str")


def read_details(
    database: Database, members: Sequence[str], hidden_too: bool = False
) -> pd.DataFrame:
    """An ``email`` or a ``link`` that could not safely be offered on a page is left out."""
    hidden = frozenset() if hidden_too else hidden_members(database)
    wanted = [member for member in dict.fromkeys(members) if member not in hidden]
    rows = database.one("ask/details", members=wanted)["rows"]
    for row in rows:
        row["email"] = next(filter(is_address, [row["email"] or "", row["member"]]), None)
        row["link"] = row["link"] if re.fullmatch(LINK, row["link"] or "") else None
    return pd.DataFrame(rows, columns=[*DETAIL_COLUMNS]).astype(DETAIL_COLUMNS)
