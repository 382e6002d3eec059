"""The formats that have been stored, and the steps from each to the next.

A backup is restored in its own format, and the graph is then migrated like any other.
"""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager

from vouchrank.graph.connection.database import Database, Transaction
from vouchrank.text import quoted

log = logging.getLogger(__name__)

Begin = Callable[[], AbstractContextManager[Transaction]]


def _make_room_for_repeats(begin: Begin) -> None:
    """All that format 2 adds is absent by default, so nothing is rewritten.

    The version must still rise: format 1's code would drop repeats and list hidden members.
    """
    with begin() as transaction:
        if transaction.run("state/counts")[0]["endorsements"]:
            log.info("The graph has no repeats yet: load your files again for --weights evidence.")


def _make_room_for_origins(begin: Begin) -> None:
    """A row that names no origin is the default one's, so nothing is rewritten.

    The version must still rise: format 2's code would replace the rows of every origin.
    """
    log.info("The graph now has format 3, which earlier versions cannot open.")


MIGRATIONS: list[Callable[[Begin], None]] = [_make_room_for_repeats, _make_room_for_origins]
"""The first leads from format 1 to 2. A killed step runs again from its start, so it must allow
that. Commands that only ask never migrate, so they must read every format."""
FORMAT_VERSION = 1 + len(MIGRATIONS)


def unreadable(version: object) -> str | None:
    """Why this format cannot be opened, if it cannot."""
    if version in range(1, FORMAT_VERSION + 1):
        return None
    return f"has format version {quoted(version)}, and this vouchrank knows 1 to {FORMAT_VERSION}."


def stored_format(database: Database) -> int:
    state = database.one("state/read")["state"] or {}
    return int(state.get("formatVersion", FORMAT_VERSION))


def migrate(database: Database, begin: Begin) -> None:
    """Bring the graph to the newest format. ``begin`` opens a transaction under the lease."""
    stored = stored_format(database)
    for version, step in enumerate(MIGRATIONS[stored - 1 :], stored + 1):
        step(begin)
        with begin() as transaction:
            transaction.run("state/update", changes={"formatVersion": version})
