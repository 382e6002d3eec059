"""One writer at a time, from any process or machine.

The lease is a node. Its holder renews it every few seconds by the server's clock, and once more
inside each write, just before the commit. A run that was paused past its lease can thus commit
nothing.
"""

import getpass
import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress

from vouchrank.errors import TransientError, VouchrankError
from vouchrank.graph.connection.database import Database, Row, Transaction
from vouchrank.graph.connection.interrupts import NoAnswerError
from vouchrank.graph.freshness.receipts import Backlog, Receipts, last_commit
from vouchrank.graph.stored.migrations import FORMAT_VERSION, migrate
from vouchrank.graph.stored.state import create_schema, read_state
from vouchrank.graph.writing.blocking import LockWatch, end_transactions
from vouchrank.graph.writing.lock_order import LockOrder, LockTicket
from vouchrank.process_identity import has_ended, machine
from vouchrank.text import now, printable

log = logging.getLogger(__name__)

LEASE_SECONDS = 30
RENEW_SECONDS = 5
LEAST_PATIENCE = 60
"""Seconds for which a write waits for locks even with --wait 0."""


class LeaseLostError(VouchrankError):
    def __init__(self) -> None:
        super().__init__(
            f"This run was silent for over {LEASE_SECONDS} seconds, and another one took over the "
            "graph. It wrote nothing after that. Run the command again if it is still needed."
        )


class Writer:
    """The right to write, for as long as ``token`` holds the lease."""

    def __init__(self, database: Database, token: str, wait: float = 0) -> None:
        self.database = database
        self.token = token
        self.locks = LockWatch(database, token, max(wait, LEAST_PATIENCE))
        # Writes touch the same members, so two at once would only deadlock.
        self._alone = threading.Lock()
        self._renewing = threading.Lock()
        self._closed = False
        self.turns = LockOrder()
        self.receipts = Receipts(database)

    @contextmanager
    def transaction(self, turn: LockTicket | None = None) -> Iterator[Transaction]:
        """One at a time, except that those with a ticket arrange it among themselves."""
        alone = nullcontext() if turn else self._alone
        opened = self.database.transaction(self.token, commit_seconds=self.locks.patience)
        try:
            with alone, opened as transaction:
                self.require_open()
                yield transaction
                self.require_open()
                self.renew(transaction)
        except VouchrankError as error:
            if self.locks.gave_up or isinstance(error, NoAnswerError):
                raise self.locks.failure() from error
            # A takeover ends our open transaction, which Neo4j reports in several ways.
            if not self._closed and hasattr(error.__cause__, "code") and self._is_ousted():
                raise LeaseLostError from error
            raise

    def renew(self, transaction: Transaction) -> None:
        if not transaction.run("lease/renew", token=self.token, milliseconds=LEASE_SECONDS * 1000):
            raise LeaseLostError

    def keep_alive(self) -> None:
        with self._renewing, self.database.transaction(self.token) as transaction:
            self.renew(transaction)

    @contextmanager
    def pause(self) -> Iterator[None]:
        """This run commits nothing during the block, not even a renewal."""
        with self._alone, self._renewing:
            yield

    def count_from_now(self) -> None:
        """For a new store, whose transactions so far need no accounting."""
        with self.pause():
            (lease,), last = self.database.read("lease/read"), last_commit(self.database)
        self.receipts = Receipts(self.database, last and last.later(-lease["commits"]))

    def backlog(self) -> Backlog:
        """That of the receipts, or an empty one if someone else has written during this run."""
        if self.receipts.backlog.ranked:
            with self.pause():
                leases = self.database.read("lease/read")
                if not (leases and self.receipts.hold_after(leases[0]["commits"])):
                    self.receipts.discard()
        return self.receipts.backlog

    def holds_lease(self) -> bool:
        return [lease["token"] for lease in self.database.read("lease/read")] == [self.token]

    def close(self) -> None:
        """Make tasks that are still under way in other threads stop at their next step."""
        self._closed = True

    def require_open(self) -> None:
        if self._closed:
            raise VouchrankError("The run has ended, so this step was not written.")

    def _is_ousted(self) -> bool:
        with suppress(VouchrankError):
            return not self.holds_lease()
        return False


def take_lease(database: Database, run: str, wait: float) -> Writer:
    """Wait up to ``wait`` seconds for the lease. ``run`` names this run to those who wait on it."""
    read_state(database)
    create_schema(database)
    writer = Writer(database, secrets.token_hex(16), wait)
    deadline, announced = time.monotonic() + wait, None
    while True:
        held = next(iter(database.read("lease/read")), None)
        if held is None or held["expired"] or _has_died(held):
            if _take(writer, run, held["token"] if held else None):
                return writer
            time.sleep(0.1)
            continue
        holder = printable(str(held["holder"]))
        if time.monotonic() >= deadline:
            raise VouchrankError(
                f"Another run is writing to the graph: {holder}. Nothing was changed. "
                "Try again when it has ended, or wait longer with --wait SECONDS."
            )
        if holder != announced:
            log.info("Waiting up to %g seconds for another run: %s.", wait, holder)
            announced = holder
        time.sleep(0.25)


@contextmanager
def holding(writer: Writer, migrating: bool = True) -> Iterator[Writer]:
    """Keep the lease alive during the block, and give it up afterwards.

    Without ``migrating`` the graph keeps the format that it has, or its lack of one.
    """
    done, whole = threading.Event(), False

    def repeat(duty: Callable[[], None]) -> None:
        while not done.wait(RENEW_SECONDS):
            with suppress(VouchrankError):
                duty()

    for duty in (writer.keep_alive, writer.locks.look):  # Apart: a renewal can be blocked too.
        threading.Thread(target=repeat, args=[duty], name="lease", daemon=True).start()
    writer.receipts.clear_file()
    try:
        if migrating:
            with writer.transaction() as transaction:
                transaction.run("state/stamp", version=FORMAT_VERSION)
            migrate(writer.database, writer.transaction)
        yield writer
        whole = True
    finally:
        done.set()
        writer.close()
        # If the server is gone, the lease runs out by itself.
        with suppress(VouchrankError):
            end_transactions(writer.database, writer.token)
        with suppress(VouchrankError):
            with writer.database.transaction(timeout=5) as transaction:
                released = transaction.run("lease/release", token=writer.token)
            if whole and released:
                writer.receipts.save(released[0]["commits"])


def _take(writer: Writer, run: str, previous: str | None) -> bool:
    if previous:
        end_transactions(writer.database, previous)
    lease = {
        "token": writer.token,
        "holder": f"{run} by {_user()} on {socket.gethostname()}, process {os.getpid()}, "
        f"since {now()}",
        "machine": machine(),
        "pid": os.getpid(),
    }
    writer.receipts = Receipts(writer.database, last_commit(writer.database))
    try:
        with writer.database.transaction(writer.token, timeout=15) as transaction:
            taken = transaction.run(
                "lease/take", lease=lease, previous=previous, milliseconds=LEASE_SECONDS * 1000
            )
            if taken:
                read_state(writer.database)  # The run that we waited for may have been newer.
    except VouchrankError as error:
        code = str(getattr(error.__cause__, "code", ""))
        if code.endswith("DeadlockDetected"):
            return False
        if "TimedOut" in code or code.endswith("LockClientStopped"):
            raise TransientError(
                "A transaction that is stuck holds the lock on vouchrank's lease. Find it with "
                "SHOW TRANSACTIONS, and end it with TERMINATE TRANSACTIONS."
            ) from error
        raise
    return bool(taken)


def _has_died(lease: Row) -> bool:
    """Spares the wait for the lease to run out, where its holder ran on this machine."""
    return lease["machine"] == machine() and has_ended(lease["pid"])


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "an unnamed user"
