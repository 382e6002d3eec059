"""A run's transactions, and the locks of others that they wait for. Neo4j sets that no limit."""

import logging
import re
import time

from vouchrank.errors import VouchrankError
from vouchrank.graph.connection.database import Database

log = logging.getLogger(__name__)


class LockWatch:
    """Ends a run's transactions once they have waited ``patience`` seconds for someone else's."""

    def __init__(self, database: Database, token: str, patience: float) -> None:
        self._database, self._token, self.patience = database, token, patience
        self._since: float | None = None
        self._committing: set[tuple[object, ...]] = set()
        self.gave_up = False

    def look(self) -> None:
        with self._database.transaction() as transaction:
            rows = transaction.run("lease/transactions", token=self._token)
        ours = {row["id"]: row["status"] for row in rows}
        # A commit does not say that it waits, but one that is merely large keeps using pages.
        committing = {(row["id"], *row["progress"]) for row in rows if row["status"] == "Closing"}
        stalled, self._committing = committing & self._committing, committing
        # Another user's transaction has no name.
        blocked = any(
            status.startswith("Blocked") and not ours.keys() & re.findall(r"[\w.-]+", status)
            for status in ours.values()
        )
        if not blocked and not stalled:
            self._since = None
            return
        if self._since is None:
            self._since = time.monotonic()
            log.info("A write is held up in Neo4j. Waiting up to %g seconds.", self.patience)
        if self.gave_up or time.monotonic() - self._since >= self.patience:
            self.gave_up = True
            end_transactions(self._database, self._token)

    def failure(self) -> VouchrankError:
        return VouchrankError(
            f"A write waited {self.patience:g} seconds, most likely for the locks of a paused run "
            "or another open transaction. Have an administrator find that one with SHOW "
            "TRANSACTIONS and end it with TERMINATE TRANSACTIONS. The write may then still take "
            "effect. Run the command again afterwards. A very large skill may need a longer --wait."
        )


def end_transactions(database: Database, token: str) -> None:
    """A paused run keeps its locks, which would block the next run for as long as it sleeps."""
    try:
        with database.transaction() as transaction:
            if ids := [row["id"] for row in transaction.run("lease/transactions", token=token)]:
                transaction.run("lease/terminate", ids=ids)
    except VouchrankError as error:
        # They are another user's. They can commit nothing, and may hold no lock that we need.
        if not str(getattr(error.__cause__, "code", "")).endswith("Security.Forbidden"):
            raise
