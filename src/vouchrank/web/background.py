"""Questions that read the whole graph. They run one at a time, so that they fit in memory."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor

import pandas as pd

KEPT_JOBS = 32
"""How many jobs one ``Answers`` holds on to."""


class Background:
    """It caches nothing: a job that has ended belongs to whoever asked for it."""

    def __init__(self) -> None:
        self._lock, self._worker = threading.Lock(), ThreadPoolExecutor(1)
        self._jobs: dict[Hashable, Future[pd.DataFrame]] = {}

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._jobs and not self._jobs[key].done()

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)

    def job(self, key: Hashable, work: Callable[[], pd.DataFrame]) -> Future[pd.DataFrame]:
        """The unfinished job of this key, or else a new one."""
        with self._lock:
            self._jobs = {known: job for known, job in self._jobs.items() if not job.done()}
            if key not in self._jobs:
                self._jobs[key] = self._worker.submit(work)
            return self._jobs[key]
