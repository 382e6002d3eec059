"""The files that a release touches. To change only those shows no knowledge of any code."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_CHANGELOG = re.compile(
    r"/(change[-_]?log([-_.][\w.-]*\d[\w.-]*)?|changes|history|news|release[-_]?notes)"
    r"(\.(md|mdx|markdown|rst|txt|adoc|rdoc))?$|/(\.changeset|changelog\.d|news\.d|newsfragments)/"
)
_VERSION = re.compile(
    r"/(_*(version|about)_*(\.\w+)?|(package|composer|manifest)\.json|(pyproject|cargo)\.toml"
    r"|setup\.(py|cfg)|__init__\.py|pom\.xml|chart\.yaml|gradle\.properties)$"
)

Mask = NDArray[np.bool_]


def changelogs(paths: Sequence[str]) -> Mask:
    return _matching(_CHANGELOG, paths)


def releases(
    paths: Sequence[str], change: NDArray[np.int64], file: NDArray[np.int64], count: int
) -> Mask:
    """Which of ``count`` changes touch a changelog, and else only files that hold a version.

    Each ``change`` has a ``file`` beside it, as a place in ``paths``.
    """
    is_log = changelogs(paths)
    is_code = ~is_log & ~_matching(_VERSION, paths)
    logs, code = (np.bincount(change[it[file]], minlength=count) for it in (is_log, is_code))
    return np.asarray((logs > 0) & (code == 0))


def _matching(pattern: re.Pattern[str], paths: Sequence[str]) -> Mask:
    return np.array([pattern.search(f"/{it.lower()}") is not None for it in paths], bool)
