"""Whom to ask about files, straight from repositories and pull requests, with no server."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from vouchrank.details import NO_DAY
from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network
from vouchrank.loaders.sources.git.reading import TOO_THIN
from vouchrank.names import skill_key
from vouchrank.paths.reviewers import Suggester, author_among
from vouchrank.plain_rows import PlainRows
from vouchrank.text import listed, now

log = logging.getLogger(__name__)

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


class Reviewers:
    """Reads ``paths`` once, and then answers any number of questions.

    It knows no home, so nobody is hidden or forgotten here. A table of members among the paths
    says who has left. Bad input raises ``InputError``.
    """

    def __init__(self, paths: Paths, read: ReadOptions | None = None) -> None:
        given, read = _texts(paths), read or ReadOptions()
        tops = (os.path.join(os.path.expanduser(it), ".git") for it in given)  # noqa: PTH111, PTH118
        if not read.git_skills and any(map(os.path.exists, tops)):
            read = replace(read, git_skills="folders")
        network = read_network(given, read)
        for warning in network.warnings:
            if not warning.endswith(TOO_THIN):  # It is about a ranking, and there is none.
                log.warning("%s", warning)
        if network.work.empty:
            raise InputError(
                f"{listed(given)} holds no commits or pull requests that count; give the top "
                "folder of a repository, or an export of pull requests."
            )
        ids = network.members["member"]
        names = dict(zip(ids, network.members["name"].fillna(ids), strict=True))
        self.suggester = Suggester(network.work.itertuples(index=False, name=None), names)
        left = network.details[network.details["column"] == "left"]
        gone = (left["value"] == NO_DAY) | (left["value"] <= now()[:10])
        self._left = set(left["member"][gone])
        self._owners: dict[str, set[str]] = {}
        for member, text in [*names.items(), *network.member_aliases.to_numpy()]:
            self._owners.setdefault(skill_key(text), set()).add(member)
        self._owners |= {skill_key(member): {member} for member in names}

    def suggest(self, files: Paths, author: str | None = None, top: int = 5) -> pd.DataFrame:
        """The rows of ``vouchrank reviewers``. ``author`` is an id, name, login or address."""
        return self.rows(_texts(files), author, top).frame()

    def rows(self, files: Sequence[str], author: str | None, top: int) -> PlainRows:
        member = author_among(author, self.members_called)
        return self.suggester.suggest(files, member, top, self._left)

    def members_called(self, text: str) -> set[str]:
        """The ids of those who have this id, name, login or address."""
        return self._owners.get(skill_key(text), set())


def _texts(paths: Paths) -> list[str]:
    return [os.fspath(it) for it in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
