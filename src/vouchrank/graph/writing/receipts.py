"""Proof that a load or a ranking has nothing to do, without reading the graph.

A run notes in the home what it has done, and the id of Neo4j's last transaction. It does so only if
every transaction since it took the lease was its own. While that id is still the last one, nobody
has written anything, in Cypher or otherwise. The file may be deleted at any time.
"""

import hashlib
import json
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from vouchrank.files import replacing
from vouchrank.graph.connection.database import Commit, Database
from vouchrank.graph.stored.state import read_mark
from vouchrank.settings import Settings


class Receipts:
    """Those of one run. ``origin`` is the last transaction before it took the lease."""

    def __init__(self, database: Database, origin: Commit | None = None) -> None:
        self._database, self._origin = database, origin
        self._file = Settings.from_environment().home / "receipts.json"
        self._earlier: dict[str, Any] = {}
        self._own: dict[str, Any] = {}
        if origin is None:
            return
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads(self._file.read_bytes())
            if Commit(*stored["last"]) == origin:
                self._earlier = dict(stored["steps"])

    def find(self, step: str, *inputs: object) -> Any:
        """The outcome of this step if an earlier run did it with these inputs, or None."""
        found = self._earlier.pop(step, None)
        return found.get(self._key(inputs)) if isinstance(found, dict) else None

    def keep(self, step: str, *inputs: object, outcome: object) -> None:
        """The graph is now as this step leaves it. Only a run that calls this passes any on."""
        self._own[step] = {self._key(inputs): outcome}

    def drop(self, step: str) -> None:
        self._earlier.pop(step, None)

    def clear_file(self) -> None:
        """A file's warnings may name someone, whom this run may be about to forget."""
        with suppress(OSError):
            self._file.unlink()

    def save(self, commits: int) -> None:
        """After the run's last transaction, with the number of its own."""
        if not (self._own and self._origin):
            return
        last = self._database.last_commit()
        steps = self._earlier | self._own
        if last == self._origin.later(commits):
            with suppress(OSError), replacing(self._file, private=True) as draft:
                draft.write_text(json.dumps({"last": last, "steps": steps}), "utf-8")

    def _key(self, inputs: tuple[object, ...]) -> str:
        """The mark changes with each load that writes, also one of the same run."""
        parts = inputs, read_mark(self._database), _installed_at()
        return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def _installed_at() -> int:
    """Other code may rank otherwise, even under the same version number."""
    return max(path.stat().st_mtime_ns for path in Path(__file__).parents[2].rglob("*.py"))
