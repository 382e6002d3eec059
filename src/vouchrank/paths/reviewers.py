"""Whom to ask about some files, from the work logs. docs/git.md has the method and its measures.

The files are a skill of their own, which each past change implies the more, the nearer and the
newer it is. A member's score is their part in those changes.
"""

import logging
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from vouchrank.errors import InputError
from vouchrank.paths.locating import candidates
from vouchrank.paths.releases import changelogs, releases
from vouchrank.paths.work import (
    CHANGE,
    FILE,
    MERGED,
    REVIEWED,
    ROLE,
    ROLES,
    SECONDS,
    WROTE,
    Ints,
    decode,
)
from vouchrank.plain_rows import PlainRows
from vouchrank.text import listed, quoted

log = logging.getLogger(__name__)

Floats = NDArray[np.float64]
COLUMNS = {"member": "str", "name": "str", "score": "float64", "last_active": "str", "why": "str"}
DAY = 86_400
YEAR = 365 * DAY
WHOLE, TOP = "", "./"
"""As places: the whole repository, and the files in its top folder. A folder ends in a slash."""
_MOST_MEANT = 100


@dataclass(frozen=True)
class Model:
    days: float = 60
    """A change of this age counts half. So does a member who has done nothing for as long."""
    changes: float = 20
    """A change also counts half once so many have followed it in the same place."""
    writing: float = 0.5
    """What it counts to write or merge a change, where a review counts 1."""
    prior: float = 0.3
    """The weight of nobody's work in each place, so that one old change does not own it."""
    newcomer: float = 1
    """A member with so many changes in all counts half."""


class WorkIndex:
    """One repository's changes, numbered from the oldest, by place and by member."""

    def __init__(self, members: Sequence[int], logs: Iterable[str]) -> None:
        self.paths, table, owner = decode(logs)
        starts = np.diff(table[:, CHANGE], prepend=-1) | np.diff(owner, prepend=-1) != 0
        parts = table[starts]
        ids, change = np.unique(parts[:, CHANGE], return_inverse=True)
        seconds = np.full(len(ids), -1)
        np.maximum.at(seconds, change, parts[:, SECONDS])
        order = np.argsort(seconds, kind="stable")
        self.seconds = seconds[order]
        self.change = np.argsort(order)[change]
        self.member, self.role = np.array(members, np.int64)[owner[starts]], parts[:, ROLE]
        """With ``change``: one entry for each part that a member had in a change."""
        pairs = np.sort(table[:, FILE] * len(ids) + self.change[np.cumsum(starts) - 1])
        self._file, self._changed = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], len(ids))
        self._sizes = np.bincount(self._changed)
        self._releases = releases(self.paths, self._changed, self._file, len(ids))
        self._at_top = self._changed[np.array(["/" not in it for it in self.paths])[self._file]]

    def changes_in(self, place: str) -> tuple[Ints, Floats]:
        """The changes to a file or folder, oldest first, with the part of each that lies there."""
        if place == WHOLE:
            return np.arange(len(self.seconds)), np.ones(len(self.seconds))
        low, high = np.searchsorted(self._file, self._span(place))
        changed = self._at_top if place == TOP else self._changed[low:high]
        changes, files = np.unique(changed, return_counts=True)
        return changes, files / self._sizes[changes]

    def _span(self, place: str) -> tuple[int, int]:
        end = place + ("\U0010ffff" if place.endswith("/") else "\0")
        return bisect_left(self.paths, place), bisect_left(self.paths, end)

    def has(self, place: str) -> bool:
        if place in (WHOLE, TOP):
            return place == WHOLE or bool(len(self._at_top))
        return bool(range(*self._span(place)))

    def place_of(self, path: str) -> str:
        if path == ".":
            return WHOLE
        return f"{path}/" if not self.has(path) and self.has(f"{path}/") else path

    def relevance(self, places: Sequence[str], model: Model) -> Floats:
        """How much each change says about these places. Each place adds up to at most 1.

        Releases say something only about a release.
        """
        is_release = _is_release(places)
        shares: defaultdict[str, float] = defaultdict(float)
        for place in places:
            # What is new goes by the nearest folder that is not.
            folders = [it for it in _folders(place) if self.has(it)] or [WHOLE]
            for each in (place if self.has(place) else folders[0], folders[0], WHOLE):
                shares[each] += 1 / 4
            for each in folders:
                shares[each] += 1 / 4 / len(folders)
        found = np.zeros(len(self.seconds))
        for place, share in shares.items():
            changes, parts = self.changes_in(place)
            counts = is_release | ~self._releases[changes]
            changes, parts = changes[counts], parts[counts]
            found[changes] += share * self._weights(changes, np.sqrt(parts), model)
        return found

    def habits(self, author: int, model: Model) -> Floats:
        """The relevance of an author's own changes, which counts as one more level of a path."""
        changes = np.sort(self.change[(self.member == author) & (self.role == WROTE)])
        found = np.zeros(len(self.seconds))
        found[changes] = self._weights(changes, np.ones(len(changes)), model) / 4
        return found

    def _weights(self, changes: Ints, parts: Floats, model: Model) -> Floats:
        days = (self.seconds[-1] - self.seconds[changes]) / DAY
        later = np.arange(len(changes))[::-1]
        weights: Floats = parts / (1 + days / model.days) / (1 + later / model.changes)
        return weights / float(weights.sum() + model.prior)


def _folders(place: str) -> list[str]:
    """Those that hold a place, the innermost first. A folder holds itself."""
    names = place.split("/")[:-1]
    return ["/".join(names[:end]) + "/" for end in range(len(names), 0, -1)] or [place and TOP]


class Suggester:
    """Answers any number of questions about the same logs."""

    def __init__(
        self, logs: Iterable[tuple[str, ...]], names: Mapping[str, str], model: Model | None = None
    ) -> None:
        """Each of ``logs`` is a member, a repository and the log."""
        self.names, self.model = names, model or Model()
        by_repository = defaultdict(list)
        self.numbers: dict[str, int] = {}
        for member, repository, text in sorted(logs):
            number = self.numbers.setdefault(member, len(self.numbers))
            by_repository[repository].append((number, text))
        self.indexes = {
            name: WorkIndex([at for at, _ in some], (text for _, text in some))
            for name, some in sorted(by_repository.items())
        }
        self.last = np.full(len(self.numbers), -1)
        self.totals = np.zeros(len(self.numbers))
        for index in self.indexes.values():
            self.totals += np.bincount(index.member, minlength=len(self.numbers))
            np.maximum.at(self.last, index.member, index.seconds[index.change])

    def suggest(
        self,
        files: Sequence[str],
        author: str | None,
        top: int,
        unlisted: Collection[str] = (),
        *,
        remote: bool = False,
    ) -> PlainRows:
        """``author`` and ``unlisted`` are ids. What someone ``remote`` asks is never logged."""
        if top < 1:
            raise InputError(f"--top is {top}; use 1 or more.")
        asked = self.locate(files, remote=remote)
        scores = self.scores(asked, author)
        scores[[self.numbers[it] for it in (author, *unlisted) if it in self.numbers]] = 0
        gone = self.last < self.last.max() - YEAR
        scores[gone] *= scores[~gone & (scores > 0)].min(initial=1)
        best = [at for at in np.argsort(-scores, kind="stable")[:top].tolist() if scores[at] > 0]
        ids, circles = list(self.numbers), list(self._circles(asked))
        rows = [
            {
                "member": ids[at],
                "name": self.names.get(ids[at], ids[at]),
                "score": float(scores[at]),
                "last_active": _when(self.last[at], "%Y-%m-%d"),
                "why": self._why(at, circles),
            }
            for at in best
        ]
        return PlainRows(COLUMNS, rows)

    def locate(self, files: Sequence[str], *, remote: bool = False) -> dict[str, list[str]]:
        """The places by repository. A file that may be in several is where most of its path is."""
        if not files:
            raise InputError("Name at least one file, such as src/parser/lexer.c.")
        asked: defaultdict[str, dict[str, None]] = defaultdict(dict)
        outside, strange = [], []
        for file in dict.fromkeys(files):
            known = {}
            for name, path in candidates(file, self.indexes, remote=remote):
                place = self.indexes[name].place_of(path)
                known[name, place] = sum(map(self.indexes[name].has, {place, *_folders(place)}))
            if not known:
                outside.append(file)
            elif not any(known.values()) and any("/" in place for _, place in known):
                strange.append(file)
            for name, place in (it for it in known if known[it] == max(known.values())):
                asked[name][place] = None
        cure = f"write paths from the top of {listed([*self.indexes])}, as `git diff` does."
        if not asked:
            raise InputError(f"No repository that was read holds {listed(outside)}; {cure}")
        if (lacking := outside + strange) and not remote:
            log.warning(
                "Nobody has worked near %s. If that is no new folder, %s", listed(lacking), cure
            )
        return {name: _without_changelogs([*places]) for name, places in asked.items()}

    def paths_in(self, text: str) -> tuple[str, ...]:
        """The files or folders that a search names, if that is all. A path's end will do."""

        def meant(word: str) -> list[str]:
            for name, path in candidates(word, self.indexes, remote=True):
                index = self.indexes[name]
                if path != "." and index.has(index.place_of(path)):
                    return [word]
            several = len(self.indexes) > 1
            ending = [
                f"{name}/" * several + it
                for name, index in self.indexes.items()
                for it in index.paths
                if it.endswith(f"/{word}")
            ]
            is_new = "." in word.rpartition("/")[2] and any(
                "/" in path and self.indexes[name].has(_folders(path)[-1])
                for name, path in candidates(word, self.indexes, remote=True)
            )
            return ending[:_MOST_MEANT] or [word] * is_new

        found = [meant(text)] if meant(text) else [meant(word) for word in text.split()]
        return tuple(it for some in found for it in some) if all(found) else ()

    def scores(self, asked: Mapping[str, Sequence[str]], author: str | None = None) -> Floats:
        """For each member, by their place in ``numbers``."""
        scores, model = np.zeros(len(self.numbers)), self.model
        for name, places in asked.items():
            index = self.indexes[name]
            relevance = index.relevance(places, model)
            if author in self.numbers:
                relevance += len(places) * index.habits(self.numbers[author], model)
            weights = relevance[index.change] * np.where(index.role == REVIEWED, 1, model.writing)
            scores += np.bincount(index.member, weights, len(scores))
        scores *= self.totals / (self.totals + model.newcomer)
        idle = (self.last.max() - self.last) / DAY
        found: Floats = scores / sum(map(len, asked.values())) / (1 + idle / model.days)
        return found

    def _circles(self, asked: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, Ints]]:
        """Ever wider places around the files, in words, with each ``member, role, seconds``."""
        places = [(name, place) for name, some in asked.items() for place in some]
        files = [it for it in places if it[1] and not it[1].endswith("/")]
        if files:
            yield "to this file" if len(files) == 1 else "to these files", self._parts(files)
        folders = Counter((name, it) for name, place in places for it in _folders(place) if it)
        for name, folder in sorted(folders, key=lambda it: (-it[1].count("/"), -folders[it], it)):
            words = "in the top folder" if folder == TOP else f"in {folder}"
            yield words + f" of {name}" * (len(asked) > 1), self._parts([(name, folder)])
        for name in asked:
            words = f"in {name}" if len(self.indexes) > 1 else "in the repository"
            yield words, self._parts([(name, WHOLE)])

    def _parts(self, places: Sequence[tuple[str, str]]) -> Ints:
        found = []
        for name in dict(places):
            index = self.indexes[name]
            within = np.zeros(len(index.seconds), bool)
            for place in (place for each, place in places if each == name):
                within[index.changes_in(place)[0]] = True
            at = np.flatnonzero(within[index.change])
            found.append([index.member[at], index.role[at], index.seconds[index.change[at]]])
        return np.hstack(found)

    def _why(self, member: int, circles: Sequence[tuple[str, Ints]]) -> str:
        """The nearest work. If that is long past, also the nearest that is not."""
        clauses: list[str] = []
        for words, parts in circles:
            _, roles, seconds = parts[:, parts[0] == member]
            recent = len(roles) and seconds.max() >= self.last.max() - YEAR
            if recent or (len(roles) and not clauses):
                counts = np.bincount(roles, minlength=len(ROLES))
                done = [
                    f"{ROLES[it]} {counts[it]:,}" for it in (REVIEWED, WROTE, MERGED) if counts[it]
                ]
                what = " and ".join(filter(None, [", ".join(done[:-1]), done[-1]]))
                noun, last = ("change", "") if len(roles) == 1 else ("changes", "the last ")
                month = _when(seconds.max(), "%B %Y")
                clauses.append(f"{what} {noun} {words}" + (f", {last}in {month}" if month else ""))
            if recent:
                break
        return "; ".join(clauses)


def _is_release(places: Sequence[str]) -> bool:
    return bool(releases(places, np.zeros(len(places), np.int64), np.arange(len(places)), 1)[0])


def _without_changelogs(places: list[str]) -> list[str]:
    """Nearly every change adds a line to one, which says nothing about whom to ask."""
    if _is_release(places):
        return places
    return [it for it, is_log in zip(places, changelogs(places), strict=True) if not is_log]


def _when(seconds: int, form: str) -> str | None:
    return None if seconds < 0 else datetime.fromtimestamp(int(seconds), UTC).strftime(form)


def author_among(
    wanted: str | None, find: Callable[[str], Collection[str]], *, remote: bool = False
) -> str | None:
    """The one member that ``find`` gives. Someone's first change has an author that is unknown."""
    if wanted is None:
        return None
    name, _, address = wanted.strip().removesuffix(">").partition("<")
    texts = filter(None, (address, name.strip(), name.strip().removeprefix("@")))
    found = next(filter(None, map(find, texts)), ())
    if len(found) > 1:
        ids = listed(sorted(found))
        raise InputError(f"Several members go by {quoted(wanted)}; use one of their ids: {ids}.")
    if not found and not remote:
        log.warning("The author %s is not known, so is taken for a newcomer.", quoted(wanted))
    return next(iter(found), None)
