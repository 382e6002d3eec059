"""The site's one connection to the graph, and the answers that still hold for it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from vouchrank.errors import VouchrankError
from vouchrank.graph.ask.directory import Version, name_index, read_version
from vouchrank.graph.connection.database import Database
from vouchrank.settings import Neo4jLogin
from vouchrank.web.answers import Answers
from vouchrank.web.background import Background


class Directory:
    """``find_login`` is asked again after a failure: a local Neo4j may return on another port."""

    def __init__(self, login: Neo4jLogin, find_login: Callable[[], Neo4jLogin | None]) -> None:
        self._database, self._find_login = Database(login), find_login
        self._lock, self._background = threading.Lock(), Background()
        self._answers: Answers | None = None
        self._looked = 0
        self._found: Future[Answers] = Future()

    def close(self) -> None:
        self._background.close()
        self._database.close()

    def now(self) -> Answers:
        """Every request begins here, so none is answered from before somebody was hidden.

        Requests that wait together share one look at the graph, which began after they all came.
        """
        arrived = time.perf_counter_ns()
        with self._lock:
            if self._looked <= arrived:
                began, self._found = time.perf_counter_ns(), Future()
                try:
                    self._found.set_result(self._look())
                except VouchrankError as error:
                    self._found.set_exception(error)
                self._looked = began
            answers = self._found.result()
        answers.status()  # It may refuse the graph.
        return answers

    def warm_up(self) -> None:
        """Build the indexes, so that the first search need not."""
        with suppress(VouchrankError):
            answers = self.now()
            answers.skill_index()
            answers.names()

    def _look(self) -> Answers:
        version, kept = self._read_version(), self._answers
        database = self._database
        if not (kept and (kept.source, kept.version) == (database, version) and kept.is_fresh()):
            names = partial(name_index, database)
            kept = self._answers = Answers(database, version, names, self._background, kept)
        kept.version = version  # Equal, but it says whether a run is writing now.
        return kept

    def _read_version(self) -> Version:
        try:
            return read_version(self._database)
        except VouchrankError:
            if (login := self._find_login()) is None:
                raise
        if login != self._database.login:
            self._database.close()
            self._database = Database(login)
        return read_version(self._database)
