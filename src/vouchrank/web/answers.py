"""The client's answers, kept for as long as the graph stays as it is."""

import re
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sized
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import pandas as pd
from cachetools import LRUCache, cached

from vouchrank.client import Client
from vouchrank.errors import InputError
from vouchrank.graph.ask import directory
from vouchrank.graph.ask.finding import skill_index
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.ask.view import View
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.decisions import Mergeable, Merges
from vouchrank.names import skill_key
from vouchrank.search.people import NameIndex
from vouchrank.search.skills import SkillIndex
from vouchrank.text import counted, listed, quoted
from vouchrank.web.background import KEPT_JOBS, Background

KEPT_SECONDS = 300
"""Some edits in Cypher leave no sign, so nothing is kept for longer."""
KEPT_ROWS, ROWS_PER_ANSWER = 500_000, 50
CANDIDATES = 200

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Job = Future[pd.DataFrame]


class UnknownNameError(InputError):
    """A hidden member gets the same words as one who never was."""


class _Client(Client):
    """The site looks at the graph's state once for each version, not once for each question."""

    def __init__(self, view: View) -> None:
        self.login, self._database = view.login, view

    def _checked(self) -> Database:
        return self._database


def kept(
    question: Callable[Concatenate["Answers", Arguments], Answer],
) -> Callable[Concatenate["Answers", Arguments], Answer]:
    """Readers who ask the same thing at once wait for one answer, which none of them may change."""

    @wraps(question)
    def ask(self: "Answers", /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
        answer: Answer = self.once(question, self, *args, **kwargs)
        return answer

    return ask


@dataclass(frozen=True)
class Wanted:
    """The arguments of ``Client.experts``."""

    skills: tuple[str, ...]
    top: int | None = None
    match: str = "all"
    percentile: float | None = None
    near: str | None = None
    within: int = 2
    where: tuple[str, ...] = ()


class Answers:
    """Questions to one version of the graph. Members and skills go by their stored id and name.

    It owns all that the site caches, so all of it ends together: with the version, or after
    ``KEPT_SECONDS``. From the ``previous`` one it takes only what ``risks_so_far`` falls back on.
    """

    def __init__(
        self,
        database: Database,
        version: directory.Version,
        names: Callable[[], NameIndex],
        background: Background,
        previous: "Answers | None" = None,
    ) -> None:
        self.source, self.version, self._made = database, version, time.monotonic()
        self.once = cached(LRUCache(KEPT_ROWS, _size), condition=threading.Condition())(
            lambda question, /, *args, **kwargs: question(*args, **kwargs)
        )
        self.names: Callable[[], NameIndex] = partial(self.once, names)
        self._database = View(database, self.once)
        self.client = _Client(self._database)
        self._background, self._jobs_lock = background, threading.Lock()
        self._jobs: LRUCache[tuple[str | None, tuple[str, ...]], Job] = LRUCache(KEPT_JOBS)
        self._earlier_jobs: dict[str | None, Job] = previous._latest_jobs() if previous else {}

    def is_fresh(self) -> bool:
        return time.monotonic() - self._made < KEPT_SECONDS

    @kept
    def status(self) -> directory.Status:
        return directory.read_status(self._database)

    @kept
    def skill_index(self) -> SkillIndex:
        return skill_index(self._database)

    @kept
    def merges(self, kind: Mergeable) -> Merges:
        return Merges.read(self._database, kind)

    def skill(self, wanted: str) -> str:
        wanted = self.merges("skill").resolve(wanted)
        if wanted in self.status().experts:
            return wanted
        if skill := self.skill_index().exactly(wanted):
            return skill
        found = self.skill_index().find(wanted, 5)
        cure = f"The nearest are {listed([match.skill for match in found])}." if found else ""
        raise UnknownNameError(f"There is no skill {quoted(wanted)}. {cure or 'Try other words.'}")

    @kept
    def people(self, typed: str) -> list[Person]:
        """Whoever has or had this id or name, and those whose name fits."""
        # The pages call someone who has only a number "Member 742".
        ids = typed.strip(), re.sub(r"(?i)^member (?=\d+$)", "", typed.strip())
        members = [*map(self.merges("member").resolve, ids), *self._once_named(typed)]
        members += self.names().find(typed, CANDIDATES)
        return self.listed(tuple(dict.fromkeys(members)))

    def _once_named(self, name: str) -> list[str]:
        merges = self.merges("member")
        return [merges.resolve(each["from"]) for each in merges.named(name)]

    @kept
    def person(self, wanted: str) -> Person:
        """As the client finds one, but with no pass over all members for an unknown name."""
        if found := self.listed((self.merges("member").resolve(wanted.strip()),)):
            return found[0]
        similar = self.people(wanted)
        found = [person for person in similar if skill_key(person.name) == skill_key(wanted)]
        found = found or [each for each in similar if each.member in self._once_named(wanted)]
        if len(found) == 1:
            return found[0]
        some = ", ".join(map(str, (found or similar)[:5]))
        if found:
            raise InputError(
                f"{counted(len(found), 'member')} are named {quoted(wanted)}. Use an id: {some}."
            )
        cure = f"The nearest are {some}." if some else "Check the spelling."
        raise UnknownNameError(f"There is no member {quoted(wanted)}. {cure}")

    @kept
    def experts(self, wanted: Wanted) -> pd.DataFrame:
        options: dict[str, Any] = vars(wanted) | {"skills": list(map(self.skill, wanted.skills))}
        options["near"] = wanted.near and self.person(wanted.near).member
        return self.client.experts(**options)

    @kept
    def listed(self, members: tuple[str, ...]) -> list[Person]:
        return directory.listed(self._database, members)

    @kept
    def profile(self, member: str) -> pd.DataFrame:
        return self.client.profile(self.person(member).member)

    @kept
    def explain(self, member: str, skill: str) -> pd.DataFrame:
        return self.client.explain(self.person(member).member, self.skill(skill))

    @kept
    def export(self, skill: str, where: tuple[str, ...]) -> pd.DataFrame:
        return self.client.export(self.skill(skill), where=where)

    @kept
    def skills(self) -> pd.DataFrame:
        return self.client.skills()

    @kept
    def last_endorsed(self, skill: str, members: tuple[str, ...]) -> dict[str, datetime]:
        return directory.last_endorsed(self._database, skill, members)

    @kept
    def related(self, skill: str, most: int) -> list[str]:
        return directory.related_skills(self._database, skill, most)

    def links(self, skills: list[str]) -> list[Row]:
        return directory.links_among(self._database, skills)

    @kept
    def about(self, members: tuple[str, ...]) -> dict[str, list[str]]:
        """Each member's values in the kept columns."""
        if not self.kept_columns():
            return {}
        return _values_by(self.client.kept_values(members).sort_values("column"), "member")

    @kept
    def kept_columns(self) -> dict[str, list[str]]:
        """The values of each, the most common first."""
        rows = self.client.kept_columns()
        order = rows.sort_values(["column", "members", "value"], ascending=[True, False, True])
        return _values_by(order, "column")

    def risks(self, by: str | None, without: tuple[str, ...] = ()) -> Future[pd.DataFrame]:
        leaving = tuple(self.person(member).member for member in without)
        with self._jobs_lock:
            job = self._jobs.get((by, leaving))
            if job is None or (job.done() and job.exception()):
                # With the version as its key, a job that outlasts the expiry is joined.
                work = partial(self.client.risks, by, leaving)
                job = self._background.job((self.version, by, leaving), work)
                self._jobs[by, leaving] = job
            return job

    def has_risks(self, by: str | None) -> bool:
        with self._jobs_lock:
            return (by, ()) in self._jobs

    def risks_so_far(self, by: str | None) -> tuple[pd.DataFrame | None, bool]:
        """Without waiting: the latest risks that are worked out, and whether they are current.

        Earlier ones stand in, since the work may take longer than any version lasts. They may
        name someone who has been hidden since, so pass their members to ``listed``.
        """
        earlier = self._earlier_jobs.get(by)
        # Each commit of a load makes a new version, and would queue the work once more.
        busy = self.version.writing or (earlier is not None and not earlier.done())
        if (self.has_risks(by) or not busy) and (job := self.risks(by)).done():
            return job.result(), True
        if earlier and earlier.done() and not earlier.exception():
            return earlier.result(), False
        return None, False

    def _latest_jobs(self) -> dict[str | None, Job]:
        with self._jobs_lock:
            own = {by: job for (by, leaving), job in self._jobs.items() if not leaving}
        return dict(list((self._earlier_jobs | own).items())[-KEPT_JOBS:])


def _values_by(rows: pd.DataFrame, column: str) -> dict[str, list[str]]:
    values = defaultdict(list)
    for key, value in zip(rows[column].tolist(), rows["value"].tolist(), strict=True):
        values[key].append(value)
    return dict(values)


def _size(answer: object) -> int:
    return ROWS_PER_ANSWER + (len(answer) if isinstance(answer, Sized) else 0)
