"""One pass over the commits, newest first. Only numbers are kept, and no message."""

import os
import re
import time
from array import array
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import count

import numpy as np
import pandas as pd

from vouchrank.loaders import limits
from vouchrank.loaders.sources.git.ancestry import Ancestry
from vouchrank.loaders.sources.git.renames import Renames
from vouchrank.loaders.sources.git.repository import Repository
from vouchrank.loaders.sources.git.subtrees import subtree_folders

TRAILERS = ("Reviewed-by", "Acked-by", "Tested-by", "Co-authored-by")
REVIEWED, ACKED, TESTED, CO_AUTHORED = range(4)
APPROVED = 6
"""On a hosting site. The kinds between are those of committers and mergers."""
UNDATED = -1

_TRAILER = re.compile(
    rb"\n((?:(?:reported|suggested|bisected|debugged|signed-off)(?:-by)?-and-)?"
    rb"(?:review|ack|test|approv|co-?author|co-?develop)ed[a-z-]{0,30} ?by) ?:([^\n]+)",
    re.I,
)
_KIND_OF_WORD = {b"review": REVIEWED, b"approv": REVIEWED, b"ack": ACKED, b"test": TESTED}
_NOBODY = (b"n/a", b"-", b"me", b"self", b"myself", b"many", b"tbd", b"todo")
_ANNOUNCED_SWEEP = re.compile(rb"\[?tree-?wide\b", re.I)
# To bring a trunk into a branch, or to pull, is no judgement of the commits that come with it.
# Only GitLab quotes the target, and from one trunk to another it merges a fork.
_CATCHING_UP = re.compile(
    rb"Merge (remote-tracking )?branch '([^' ]*/)?(main|master|trunk|develop)'"
    rb"(?! into '(?:main|master|trunk|\3)')"
    rb"|Merge remote-tracking branch '(origin|upstream)/([^']+)' into \5$"
    rb"|Merge branch '([^']+)' of \S+ into \6$",
    re.M,
)
# How GitHub, GitLab and the scripts of some projects name the pull request in its commit.
_NUMBER = re.compile(
    rb"[^\n]*\(#(\d{1,9})\)$|Merge (?:pull request |\S*)#(\d{1,9})\b"
    rb"|(?s:.*)^See merge request \S*!(\d{1,9})$",
    re.M,
)
_COLUMNS = ("seconds", "author", "committer", "sweep", "number", "added")
_FORMAT = "--format=%x00%H%n%ct%n%at%n%an <%ae>%n%cn <%ce>%n%B"
_EARLIEST = 365 * 86_400
"""A clock that was never set says 1970."""
_BATCH = 5_000
_MOST_PROCESSES = 4


@dataclass(frozen=True)
class Window:
    """Seconds since 1970, with the end left out. None is open."""

    start: int | None
    end: int | None
    latest: int = field(default_factory=lambda: int(time.time()) + 2 * 86_400)

    def possible(self, text: bytes) -> int:
        seconds = int(text) if text.isdigit() and len(text) < 20 else UNDATED
        return seconds if _EARLIEST <= seconds <= self.latest else UNDATED

    def holds(self, seconds: int) -> bool:
        if seconds == UNDATED:
            return self.start is None and self.end is None
        return (self.start is None or self.start <= seconds) and not self.ends_before(seconds)

    def ends_before(self, seconds: int) -> bool:
        return self.end is not None and seconds >= self.end


@dataclass(frozen=True, eq=False)
class History:
    """Commits are numbered by their row, contacts by their place, and files by ``renames``."""

    ids: list[bytes]
    commits: pd.DataFrame
    """``seconds``, ``author``, ``committer``, ``sweep`` if it says that it is one, the ``number``
    of its pull request or 0, how many files it ``added``, and the ``merge`` that brought it in, or
    -1."""
    trailers: pd.DataFrame
    """``commit``, ``kind`` and ``contact``."""
    changes: pd.DataFrame
    """``commit`` and ``file``."""
    contacts: list[bytes]
    """Such as ``Name <address>``."""
    renames: Renames
    tip: str | None
    """The newest commit of the main line that is not after the window."""


def no_history() -> History:
    trailers, changes = frame([], "commit", "kind", "contact"), frame([], "file", "commit")
    return History([], frame([], *_COLUMNS, "merge"), trailers, changes, [], Renames(), None)


def read_history(repository: Repository, head: str, window: Window) -> History:
    ancestry, renames = Ancestry(head.encode()), Renames()
    contacts: defaultdict[bytes, int] = defaultdict(count().__next__)
    meanings: dict[tuple[bytes, bytes], list[tuple[int, int]]] = {}
    ids: list[bytes] = []
    commits, trailers, files, sizes = array("q"), array("q"), array("q"), array("q")
    judging: dict[bytes, int] = {}
    for output in _described(repository, _batches(repository, head, window, ancestry)):
        # No path is empty and no message holds a NUL, so two of them part the commits.
        for record in output[1:-1].split(b"\0\0"):
            header, _, changed = record.partition(b"\0\n")
            commit, committed, written, author, committer, message = header.split(b"\n", 5)
            if (seconds := window.possible(committed)) == UNDATED:
                seconds = window.possible(written)
            if window.ends_before(seconds):
                ancestry.late.add(commit)
                continue
            touched = renames.files(changed) if changed else []
            if not window.holds(seconds):
                continue
            if not changed and not _CATCHING_UP.match(message):
                judging[commit] = len(ids)
            for line in _TRAILER.findall(message):
                if line not in meanings:
                    kind, named = _kind(line[0].lower()), _listed(line[1])
                    if b" " in line[0]:
                        named = [it for it in named if _is_person(it, kind)]
                    meanings[line] = [(kind, contacts[it]) for it in named]
                for kind, contact in meanings[line]:
                    trailers.extend((len(ids), kind, contact))
            sweep = _ANNOUNCED_SWEEP.match(message) is not None
            found = _NUMBER.match(message) if b"#" in message or not changed else None
            number = int(found[found.lastindex or 0]) if found else 0
            added = changed.count(b"\0A\0") + changed.startswith(b"A\0")
            commits.extend((seconds, contacts[author], contacts[committer], sweep, number, added))
            ids.append(commit)
            files.extend(touched)
            sizes.append(len(touched))
    changes = frame(files, "file").assign(commit=np.repeat(np.arange(len(ids)), np.array(sizes)))
    if folders := subtree_folders(repository, ancestry.head, ancestry.parents):
        changes = _moved_under(changes, [folders.get(it, b"") for it in ids], renames)
    tip, merges = ancestry.tip(), ancestry.merges()
    return History(
        ids,
        frame(commits, *_COLUMNS).assign(
            merge=np.array([judging.get(merges.get(it, b""), -1) for it in ids], np.int64)
        ),
        frame(trailers, "commit", "kind", "contact"),
        changes,
        list(contacts),
        renames,
        tip,
    )


def _moved_under(changes: pd.DataFrame, folders: Sequence[bytes], renames: Renames) -> pd.DataFrame:
    """``folders`` has one for each commit, which is empty for most."""
    paths, files = renames.names(), changes["file"].tolist()
    for at, commit in enumerate(changes["commit"].tolist()):
        if folders[commit]:
            files[at] = renames.number(folders[commit] + paths[files[at]])
    return changes.assign(file=np.array(files, np.int64))


def _kind(word: bytes) -> int:
    return next((kind for part, kind in _KIND_OF_WORD.items() if part in word), CO_AUTHORED)


def _listed(value: bytes) -> list[bytes]:
    """A line may list several addresses, or several user names. "Park, Ada" is one person."""
    value = value[: limits.NAME_CHARACTERS]
    if b"<" not in value:
        bare = (it.strip() for it in re.sub(rb"\([^()]*\)", b"", value).split(b","))
        parts = [it for it in bare if it and not it.startswith(b"#")]
        sizes = {len(it.split()) for it in parts}
        logins = sizes == {1} and (
            len(parts) != 2 or any(re.match(rb"[a-z@]|.*\d", it) for it in parts)
        )
        if logins or (len(parts) > 1 and 1 not in sizes):
            return parts
    return re.split(rb"(?<=>), *(?=[^<>]*<)", value)


def _is_person(value: bytes, kind: int) -> bool:
    """With a space, such a line may be prose: "Tested by: running the suite"."""
    words = value.split()
    is_name = 1 < len(words) < 5 and not words[0].islower() and not words[-1].islower()
    is_login = len(words) == 1 and kind != TESTED and words[0].lower() not in _NOBODY
    return b"@" in value or is_name or is_login


def frame(numbers: Sequence[int] | Sequence[tuple[int, ...]], *columns: str) -> pd.DataFrame:
    return pd.DataFrame(np.array(numbers, np.int64).reshape(-1, len(columns)), columns=[*columns])


def _batches(
    repository: Repository, head: str, window: Window, ancestry: Ancestry
) -> Iterator[list[bytes]]:
    """Git's own --since stops at the first old date, so one wrong clock would end the history."""
    batch: list[bytes] = []
    for line in repository.lines("rev-list", "--timestamp", "--parents", head):
        stamp, commit, *parents = line.split()
        ancestry.parents[commit] = b" ".join(parents)
        seconds = window.possible(stamp)
        if seconds == UNDATED or window.holds(seconds):
            batch.append(commit)
        elif window.ends_before(seconds):
            ancestry.late.add(commit)
        if len(batch) == _BATCH:
            yield batch
            batch = []
    if batch:
        yield batch


def _described(repository: Repository, batches: Iterable[list[bytes]]) -> Iterator[bytes]:
    """Each batch's messages and changed files, from a few processes that run a little ahead."""
    # To see a rename in a file that also changed takes its contents.
    likeness = "-M100%" if repository.partial else "-M"
    arguments = ["diff-tree", "--stdin", "-r", "-z", "--root", "--always", "--name-status"]
    arguments += [likeness, "--encoding=UTF-8", _FORMAT]
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES)
    running: deque[Future[bytes]] = deque()
    with ThreadPoolExecutor(processes) as pool:
        for batch in batches:
            running.append(pool.submit(repository.run, *arguments, given=b"\n".join(batch) + b"\n"))
            if len(running) > processes:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
