"""Errors in words for readers, who have no terminal and should learn nothing about the servers."""

import logging
import re
from functools import lru_cache

from vouchrank.errors import InputError, VouchrankError

log = logging.getLogger(__name__)

ASK = "Ask whoever runs the directory."
UNAVAILABLE = (
    "The directory's database cannot be reached or cannot answer. Try again in a minute. "
    "If it stays so, tell whoever runs the directory."
)
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_SENTENCE = re.compile(rf"(?:{_QUOTED}|`[^`]*`|.)+?(?:\.(?: |$)|$)", re.DOTALL)
_PARAMETER = re.compile(
    rf"{_QUOTED}|--(where|near|within|match|top|by|without|direct|include-left|size|since|author)\b"
)


def for_readers(error: VouchrankError) -> str:
    """A flag becomes its parameter, and a cure that takes a command is left to the operator."""
    if not isinstance(error, InputError):
        _tell_operator(str(error).partition(" Run the command again")[0])
        return UNAVAILABLE
    said = _PARAMETER.sub(lambda it: it[1].replace("-", "_") if it[1] else it[0], str(error))
    sentences = [
        ASK if re.search(r"`vouchrank |(?<!\S)--\w", re.sub(_QUOTED, "", each)) else each.strip()
        for each in _SENTENCE.findall(said)
    ]
    return " ".join(dict.fromkeys(sentences))


@lru_cache(maxsize=1)
def _tell_operator(cause: str) -> None:
    """Once, and not at every request."""
    log.warning("%s The directory goes on by itself once Neo4j answers.", cause)
