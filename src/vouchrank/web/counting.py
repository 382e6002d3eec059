"""Makes members' writes count: applies the inbox, and has a flow rank what it touched.

The two go on apart, so that someone can hide while Prefect is away. The flows run in a process of
their own, which keeps Prefect imported and leaves this one's interpreter to the pages.
"""

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from vouchrank.actions.people import writing
from vouchrank.errors import VouchrankError
from vouchrank.graph.stored.state import read_state
from vouchrank.graph.writing.inbox import waiting
from vouchrank.load_options import WAIT_SECONDS
from vouchrank.services.local import Services
from vouchrank.web.directory import Directory

log = logging.getLogger(__name__)

RANKER = "vouchrank.cli.commands.ranker"
LOOK_SECONDS = 3
"""How soon an entry is noticed that another process stored or applied."""
BURST_SECONDS = 0.2
FIRST_RETRY, LAST_RETRY = 2, 60


class RankerError(VouchrankError):
    """Trying again costs an import of Prefect and may leave a failed run, so the pauses grow."""


class Counting:
    def __init__(self, directory: Directory) -> None:
        self._directory, self._closed = directory, threading.Event()
        self._sent, self._applied = threading.Event(), threading.Event()
        self._ranker: subprocess.Popen[str] | None = None

    def start(self) -> None:
        self._ranker = _new_ranker()
        for duty, woken in ((self._apply, self._sent), (self._rank, self._applied)):
            threading.Thread(target=self._repeat, args=(duty, woken), daemon=True).start()

    def wake(self) -> None:
        self._sent.set()

    def close(self) -> None:
        """A ranking that is cut short is made good by the next."""
        self._closed.set()
        self._end_ranker()

    def _repeat(self, duty: Callable[[], None], woken: threading.Event) -> None:
        pause, said = FIRST_RETRY, ""
        while not self._closed.is_set():
            woken.clear()
            try:
                duty()
            except Exception as error:
                if str(error) != said and not self._closed.is_set():
                    log.warning("Vouches are kept, and will count later. %s", said := str(error))
                self._closed.wait(FIRST_RETRY)
                if isinstance(error, RankerError):
                    woken.wait(pause)
                    pause = min(2 * pause, LAST_RETRY)
            else:
                pause, said = FIRST_RETRY, ""
                woken.wait(LOOK_SECONDS)

    def _apply(self) -> None:
        if waiting(database := self._directory.now().source).unapplied:
            with writing("the directory's inbox", WAIT_SECONDS, database.login) as writer:
                # Taking the lease has applied it. The receipts hold even if another run came first.
                writer.receipts.touch(())
            self._applied.set()
            time.sleep(BURST_SECONDS)  # It also gives other runs their turn at the lease.

    def _rank(self) -> None:
        if not waiting(database := self._directory.now().source).unranked:
            return
        if not (state := read_state(database)).writer:
            state.require_whole()  # Or Prefect's history would fill with runs that must fail.
        if self._ranker is None or self._ranker.poll() is not None:
            services = Services()
            if services.prefect_is_local and services.prefect.stopped_on_purpose.exists():
                raise VouchrankError("Prefect was stopped. `vouchrank up` starts it.")
            self._ranker = _new_ranker()
        ranker = self._ranker
        assert ranker.stdin
        assert ranker.stdout
        with suppress(BrokenPipeError):
            print(file=ranker.stdin, flush=True)
        if (answer := ranker.stdout.readline()) != "\n":
            self._end_ranker()  # The next one looks for Prefect afresh.
            raise RankerError(answer.strip() or "The process that ranks has ended.")

    def _end_ranker(self) -> None:
        ranker, self._ranker = self._ranker, None
        if ranker:
            ranker.kill()
            ranker.wait()


def _new_ranker() -> "subprocess.Popen[str]":
    """It ends with its input, and so with this process, however that ends."""
    debug = log.isEnabledFor(logging.DEBUG)
    return subprocess.Popen(
        [sys.executable, "-P", "-X", "utf8", "-m", RANKER, *["--debug"] * debug],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=None if debug else subprocess.DEVNULL,
        encoding="utf-8",
    )
