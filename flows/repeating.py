"""What a step said, kept so that a run which skips the step can say it again."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger(__name__)

Said = list[tuple[int, str]]
"""Messages with their levels."""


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
    """Add to ``said`` what a package logs in this thread."""
    logger, listener = logging.getLogger(package), _Listener(said)
    logger.addHandler(listener)
    try:
        yield
    finally:
        logger.removeHandler(listener)


def say_again(said: Said) -> None:
    for level, message in said:
        log.log(level, "%s", message)
