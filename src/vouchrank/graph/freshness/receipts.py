"""What is left to do, known without reading the graph.

A run notes in the home what it has done, and the id of Neo4j's last transaction. It does so only if
every transaction since it took the lease was its own. While that id is still the last one, nobody
has written anything, in Cypher or otherwise. The file may be deleted at any time.

The directory writes its inbox and its sessions without the lease. Those transactions change no row,
so they count themselves, and `last_commit` leaves them out.

A run passes these notes on only if it accounts for its writes, by `keep` or `touch`.
"""

import hashlib
import json
import logging
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from vouchrank.files import replacing
from vouchrank.graph.connection.database import Commit, Database, Transaction
from vouchrank.graph.freshness.version import read_mark
from vouchrank.settings import Settings

log = logging.getLogger(__name__)

PACKAGES = ("vouchrank", "vouchrank.cypher", "vouchrank.flows", "vouchrank.loaders")
"""In an editable install, each is in a folder of its own."""

Said = list[tuple[int, str]]
"""Messages with their levels."""


class Backlog(NamedTuple):
    """What has happened to the graph since some skills were ranked."""

    ranked: frozenset[str] = frozenset()
    """The skills whose scores were up to date."""
    touched: frozenset[str] = frozenset()
    """The skills whose endorsements have changed since."""


def last_commit(database: Database) -> Commit | None:
    """Neo4j's last transaction, as if those without the lease had never been."""
    with database.session(write=True) as session:  # It rolls the transaction back.
        locked = Transaction(session.begin_transaction(timeout=5))
        (counted,), last = locked.run("inbox/counted"), database.last_commit()
    return last and last.later(-counted["commits"])


class Receipts:
    """Those of one run. ``origin`` is the last transaction before it took the lease."""

    def __init__(self, database: Database, origin: Commit | None = None) -> None:
        self._database, self._origin = database, origin
        self._file = Settings.from_environment().home / "receipts.json"
        self._steps: dict[str, Any] = {}
        self._accounted, self.backlog = False, Backlog()
        if origin is None:
            return
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads(self._file.read_bytes())
            if Commit(*stored["last"]) == origin and stored["code"] == _installed_code():
                self.backlog = Backlog(*map(frozenset, stored["backlog"]))
                self._steps = dict(stored["steps"])

    def find(self, step: str, *inputs: object) -> Any:
        """The outcome of this step if it was last done with these inputs, or None."""
        found = self._steps.pop(step, None)
        return found.get(self._key(inputs)) if isinstance(found, dict) else None

    def keep(self, step: str, *inputs: object, outcome: object) -> None:
        """The graph is now as this step leaves it."""
        self._steps[step], self._accounted = {self._key(inputs): outcome}, True

    def drop(self, step: str) -> None:
        self._steps.pop(step, None)

    def drop_steps(self) -> None:
        self._steps = {}

    def touch(self, skills: Iterable[str]) -> None:
        """Call it before the endorsements for these skills are changed."""
        ranked, touched = self.backlog
        self.backlog, self._accounted = Backlog(ranked, touched.union(skills)), True

    def discard(self) -> None:
        """For a write whose effects on the scores only a scan can tell."""
        self._steps, self.backlog = {}, Backlog()

    def hold_after(self, commits: int) -> bool:
        """Whether the run's own ``commits`` are all that Neo4j has had since the run began."""
        last = self._origin and self._origin.later(commits)
        return last is not None and last_commit(self._database) == last

    def clear_file(self) -> None:
        """A file's warnings may name someone, whom this run may be about to forget."""
        with suppress(OSError):
            self._file.unlink()

    def save(self, commits: int) -> None:
        """After the run's last transaction, with the number of its own."""
        if self._accounted and self._origin and self.hold_after(commits):
            notes = {"steps": self._steps, "backlog": [*map(sorted, self.backlog)]}
            valid_for = {"last": self._origin.later(commits), "code": _installed_code()}
            with suppress(OSError), replacing(self._file, private=True) as draft:
                draft.write_text(json.dumps(valid_for | notes), "utf-8")

    def _key(self, inputs: tuple[object, ...]) -> str:
        """The mark changes with each load that writes. A quiet run has noted less to say again."""
        parts = inputs, read_mark(self._database), log.isEnabledFor(logging.INFO)
        return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def _installed_code() -> str:
    """Other code or queries may load and rank otherwise, even under the same version number."""
    specs = filter(None, map(find_spec, PACKAGES))
    folders = [Path(folder) for spec in specs for folder in spec.submodule_search_locations or ()]
    files = {path for folder in folders for path in folder.rglob("*.*") if _is_code(path)}
    facts = [(str(path), (it := path.stat()).st_size, it.st_mtime_ns) for path in sorted(files)]
    return hashlib.sha256(ascii(facts).encode()).hexdigest()


def _is_code(path: Path) -> bool:
    return path.parent.name != "__pycache__" and path.is_file()


class _Listener(logging.Handler):
    def __init__(self, said: Said) -> None:
        super().__init__(logging.INFO)
        self._said, self._thread = said, threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        message = record.levelno, record.getMessage()
        if record.thread == self._thread and message not in self._said:
            self._said.append(message)


@contextmanager
def noting(said: Said, package: str = "vouchrank") -> Iterator[None]:
    """Add to ``said`` what a package logs in this thread, for a run that skips the step."""
    logger, listener = logging.getLogger(package), _Listener(said)
    logger.addHandler(listener)
    try:
        yield
    finally:
        logger.removeHandler(listener)


def say_again(said: Said) -> None:
    for level, message in said:
        log.log(level, "%s", message)
