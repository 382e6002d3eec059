"""Lets transactions of one run overlap without waiting for each other's locks.

Neo4j gives a transaction one thread, and keeps its members locked until the commit is over. The
next one can meanwhile write to all other members.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from vouchrank.ranking.arrays import Flags, Ints


@dataclass(frozen=True, eq=False)
class Claim:
    nodes: Ints
    ended: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True)
class Turn:
    ahead: tuple[Claim, ...]

    def is_free(self, nodes: Ints) -> Flags:
        """Which of these may be written before ``wait``."""
        free = np.ones(len(nodes), dtype=np.bool_)
        for claim in self.ahead:
            free &= ~np.isin(nodes, claim.nodes)
        return free

    def wait(self) -> None:
        for claim in self.ahead:
            claim.ended.wait()


class Turns:
    """A turn waits only for earlier ones, so none can wait in a circle."""

    def __init__(self) -> None:
        self._claims: list[Claim] = []
        self._lock = threading.Lock()

    @contextmanager
    def take(self, nodes: Ints) -> Iterator[Turn]:
        """``nodes`` are all that the transaction may lock. It must end inside the block."""
        claim = Claim(nodes)
        with self._lock:
            turn = Turn(tuple(self._claims))
            self._claims.append(claim)
        try:
            yield turn
        finally:
            with self._lock:
                self._claims.remove(claim)
            claim.ended.set()
