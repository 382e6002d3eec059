"""Whom to ask about files, from the stored work logs. It needs no ranking, and no pandas."""

from collections.abc import Sequence
from contextlib import suppress
from weakref import WeakKeyDictionary

from vouchrank.errors import InputError
from vouchrank.graph.ask.lookup import find_member
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.version import Version, read_version
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.paths.reviewers import Suggester, author_among
from vouchrank.plain_rows import PlainRows

_CACHE: WeakKeyDictionary[Database, tuple[Version, Suggester]] = WeakKeyDictionary()


def list_reviewers(
    database: Database,
    files: Sequence[str],
    author: str | None = None,
    top: int = 5,
    *,
    remote: bool = False,
) -> PlainRows:
    """It leaves out the hidden, leavers, and whoever declined the skill of one of the files."""
    suggester, unlisted = _suggester(database), Unlisted.read(database)
    left_out = unlisted.members()
    if unlisted.declined and files:
        from vouchrank.graph.ask.path_skills import covering_skills  # It needs pandas.

        skills = covering_skills(database, files, unlisted.declined, remote=remote)
        left_out = left_out.union(*map(unlisted.members, skills))

    def members_called(text: str) -> list[str]:
        with suppress(InputError):
            return [find_member(database, text).member]
        named = (it for it, name in suggester.names.items() if name.lower() == text.lower())
        return [it for it in named if it not in unlisted.hidden]

    member = author_among(author, members_called, remote=remote)
    return suggester.suggest(files, member, top, left_out, remote=remote)


def known_paths(database: Database, text: str) -> tuple[str, ...]:
    """The files that a search names, if it is nothing else."""
    return _suggester(database).paths_in(text) if database.read("paths/any_logs") else ()


def _suggester(database: Database) -> Suggester:
    """The logs are read once for each connection, until the graph changes."""
    version = read_version(database)
    if (cached := _CACHE.get(database)) and cached[0] == version:
        return cached[1]
    if not (rows := database.read("paths/logs")):
        raise InputError(
            "The graph has no record of who worked on which file. Load a repository or its pull "
            "requests, again if an earlier version did; or use `reviewers --from REPOSITORY`."
        )
    names = {row["member"]: row["name"] or row["member"] for row in rows}
    suggester = Suggester(((it["member"], it["repository"], it["log"]) for it in rows), names)
    _CACHE[database] = version, suggester
    return suggester
