"""The path patterns of MAINTAINERS, CODEOWNERS and .gitattributes, and the paths that match them.

A repository writes these patterns, so they run on RE2, which takes linear time whatever they are.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_WILD = re.compile(r"(\\.|(?<![^/])\*\*+/|\*\*+|[*?]|\[[!^]?[\w.-]+\]|\{[\w.-]*(?:,[\w.-]*)+\})")
_AND_BELOW = "(/|$)"


class Pattern(NamedTuple):
    start: str
    """The text that a path must begin with, which rules most paths out at once."""
    rest: str = ""
    """A regular expression for what follows it."""


def from_maintainers(glob: str) -> Pattern:
    """Always from the top. A final slash takes in all below, and lets ``*`` span folders."""
    glob = glob.removeprefix("./").lstrip("/")
    if glob.endswith("/"):
        return _translated(glob, ".*")
    start, rest = _translated(glob, "[^/]*")
    return Pattern(start, rest + ("$" if "*" in glob.rpartition("/")[2] else _AND_BELOW))


def from_gitignore(glob: str, *, gitlab: bool = False) -> Pattern:
    """As CODEOWNERS has it: like .gitignore, except that ``docs/*`` does not descend.

    For GitLab only a slash at the start ties a path to the top, and not one in the middle.
    """
    end = "" if glob.endswith("/") else "$" if glob.endswith("/*") else _AND_BELOW
    return _placed(glob, end, glob.startswith("/") or ("/" in glob[:-1] and not gitlab))


def from_gitattributes(glob: str) -> Pattern:
    """Like .gitignore, except that to match a folder is not to match the files in it."""
    return _placed(glob, "$", "/" in glob[:-1])


def _placed(glob: str, end: str, from_top: bool) -> Pattern:
    start, rest = _translated(glob.removeprefix("./").lstrip("/"), "[^/]*")
    if from_top:
        return Pattern(start, rest + end)
    return Pattern("", f"(.*/)?{re.escape(start)}{rest}{end}")


def from_file_name(glob: str) -> Pattern:
    """Files of such a name, in any folder."""
    return _placed(glob, "$", from_top=False)


def from_regex(regex: str) -> Pattern | None:
    """Found anywhere in the path. None if RE2 cannot run it."""
    pattern = Pattern("", f".*(?:{regex})")
    try:
        PathIndex([""]).matching([pattern])
    except pa.ArrowInvalid:
        return None
    return pattern


def _translated(glob: str, star: str) -> Pattern:
    start, *pieces = _WILD.split(glob)
    rest = [
        re.escape(piece) if at % 2 else _wildcard(piece, star) for at, piece in enumerate(pieces)
    ]
    return Pattern(start, "".join(rest))


def _wildcard(piece: str, star: str) -> str:
    if piece[0] == "\\":
        return re.escape(piece[1])
    if piece[0] == "[":
        backwards = any(low > high for low, high in re.findall(r"(?=(.)-([^\]]))", piece))
        return re.escape(piece) if backwards else piece.replace("[!", "[^")
    if piece[0] == "{":
        return f"({'|'.join(map(re.escape, piece[1:-1].split(',')))})"
    return {"*": star, "?": "[^/]"}.get(piece, "(.*/)?" if piece.endswith("/") else ".*")


class PathIndex:
    """Paths in sorted order, so that a pattern is tried only on those with its start."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._order = np.array(sorted(range(len(paths)), key=paths.__getitem__), np.int64)
        self._sorted = [paths[at] for at in self._order.tolist()]
        self._array = pa.array(self._sorted, pa.large_string())

    def __len__(self) -> int:
        return len(self._sorted)

    def matching(self, patterns: Iterable[Pattern]) -> NDArray[np.int64]:
        """The places of the paths that match any of the patterns, ascending."""
        found = [np.empty(0, np.int64)]
        for start, rest in patterns:
            low, high = (bisect_left(self._sorted, start + end) for end in ("", "\U0010ffff"))
            places = self._order[low:high]
            if rest and len(places):
                regex = f"(?s)^{re.escape(start)}{rest}"
                hits = pc.match_substring_regex(self._array[low:high], regex)
                places = places[hits.to_numpy(zero_copy_only=False)]
            found.append(places)
        return np.unique(np.concatenate(found))
