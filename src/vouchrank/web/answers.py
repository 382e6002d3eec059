"""The client's answers, kept for as long as the graph stays as it is."""

import re
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence, Sized
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import pandas as pd
from cachetools import LRUCache, cached

from vouchrank.client import Client
from vouchrank.errors import InputError
from vouchrank.graph.ask import directory
from vouchrank.graph.ask.experts import Match, list_experts
from vouchrank.graph.ask.finding import skill_index
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.ask.view import View
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.decisions import Mergeable, Merges
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.names import skill_key
from vouchrank.plain_rows import PlainRows
from vouchrank.search.letters import words
from vouchrank.search.people import NameIndex
from vouchrank.search.skills import SkillIndex
from vouchrank.text import counted, listed, quoted
from vouchrank.web.background import KEPT_JOBS, Background

KEPT_SECONDS = 300
"""Some edits in Cypher leave no sign, so nothing is kept for longer."""
KEPT_ROWS, ROWS_PER_ANSWER = 500_000, 50
CANDIDATES, OFFERED = 200, 12
WORTH_WAITING = 100_000
"""With at most so many endorsements, a page waits for a question that reads them all."""
FEW_VALUES, MOST_OPTIONS = 10, 50
"""A column is a filter if it has few values, or up to the most and members tend to share them."""
_SPEAKS_FOR_ITSELF = re.compile(r"(?!(?i:yes|true|false)$)[^\W\d][^@]{2,}")
"""Unlike M, 4, Yes or a manager's address."""

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Job = Future[pd.DataFrame]


class UnclearNameError(InputError):
    """``people`` are those who may be meant."""

    people: Sequence[Person] = ()
    wanted = ""
    are_namesakes = True

    def among(self, people: Sequence[Person], wanted: str) -> "UnclearNameError":
        self.people, self.wanted = people[:OFFERED], wanted
        return self


class UnknownNameError(UnclearNameError):
    """A hidden member gets the same words as one who never was."""

    are_namesakes = False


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
    direct: bool = False
    include_left: bool = False


@dataclass(frozen=True, eq=False)
class Endorsed:
    people: dict[str, int]
    """How many are endorsed for each ranked skill itself or have worked on it, the most first."""
    own_work: int | None
    """How many of the graph's endorsements are own work. None until they have been counted."""


class Answers:
    """Questions to one version of the graph. Members and skills go by their stored id and name.

    It owns all that the site caches, so all of it ends together: with the version, or after
    ``KEPT_SECONDS``. From the ``previous`` one it takes only what ``so_far`` falls back on.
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
        self.view = self._database = View(database, self.once)
        self.client = _Client(self._database)
        self._background, self._jobs_lock = background, threading.Lock()
        self._jobs: LRUCache[Hashable, Job] = LRUCache(KEPT_JOBS)
        self._earlier_jobs: dict[Hashable, Job] = previous._latest_jobs() if previous else {}
        self._endorsed: tuple[pd.DataFrame | None, Endorsed] | None = None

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
    def unlisted(self) -> Unlisted:
        return Unlisted.read(self._database)

    def people(self, typed: str, include_left: bool = False) -> list[Person]:
        """Whoever has or had this id or name, and those whose name fits."""
        left = () if include_left else self.unlisted().left
        return [person for person in self._people(typed) if person.member not in left]

    @kept
    def _people(self, typed: str) -> list[Person]:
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
        fits: list[Callable[[Person], bool]] = [
            lambda each: skill_key(each.name) == skill_key(wanted),
            lambda each: each.member in self._once_named(wanted),
            lambda each: words(each.name) == words(wanted) != [],
        ]
        similar, everyone = self.people(wanted), self.people(wanted, include_left=True)
        tried = (list(filter(fit, some)) for fit in fits for some in (similar, everyone))
        if len(found := next(filter(None, tried), [])) == 1:
            return found[0]
        some = ", ".join(map(str, (found or similar)[:5]))
        if found:
            many = f"{counted(len(found), 'member')} are named {quoted(wanted)}."
            raise UnclearNameError(f"{many} Use an id: {some}.").among(found, wanted)
        cure = f"The nearest are {some}." if some else "Check the spelling."
        unknown = UnknownNameError(f"There is no member {quoted(wanted)}. {cure}")
        raise unknown.among(similar, wanted)

    @kept
    def experts(self, wanted: Wanted) -> pd.DataFrame:
        return self.expert_rows(wanted).frame()

    @kept
    def expert_rows(self, wanted: Wanted) -> PlainRows:
        """Without pandas, which would take a third of a page's time."""
        return list_experts(
            self._database,
            list(map(self.skill, wanted.skills)),
            wanted.top,
            cast(Match, wanted.match),
            wanted.percentile,
            self.person(wanted.near).member if wanted.near else None,
            wanted.within,
            wanted.where,
            wanted.direct,
            wanted.include_left,
        )

    @kept
    def listed(self, members: tuple[str, ...]) -> list[Person]:
        return directory.listed(self._database, members) if members else []

    @kept
    def profile(self, member: str) -> pd.DataFrame:
        return self.client.profile(self.person(member).member)

    @kept
    def explain(self, member: str, skill: str) -> pd.DataFrame:
        return self.client.explain(self.person(member).member, self.skill(skill))

    @kept
    def export(
        self, skill: str | tuple[str, ...], where: tuple[str, ...], include_left: bool = False
    ) -> pd.DataFrame:
        skills = list(map(self.skill, [skill] if isinstance(skill, str) else skill))
        return self.client.export(skills, where=where, include_left=include_left)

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
    def details(self, members: tuple[str, ...]) -> dict[str, dict[Any, Any]]:
        """Each member's row of ``Client.details``, with None for what is not known."""
        rows = records(self.client.details(members)) if members else []
        return {
            row["member"]: {name: None if pd.isna(cell) else cell for name, cell in row.items()}
            for row in rows
        }

    @kept
    def values(self, members: tuple[str, ...]) -> dict[str, list[tuple[str, str]]]:
        """Each member's kept columns, with their value in each."""
        values = defaultdict(list)
        if members and self.kept_columns():
            for member, column, value in self.client.kept_values(members).to_numpy().tolist():
                values[member].append((column, value))
        return {member: sorted(own) for member, own in values.items()}

    @kept
    def about(self, members: tuple[str, ...]) -> dict[str, list[str]]:
        """What tells members apart in a list: their title, and values such as office and team."""
        about, filters, values = {}, self.filters(), self.values(members)
        titles = directory.titles(self._database, members) if members else {}
        for member in members:
            own = (value for column, value in values.get(member, []) if column in filters)
            shown = list(filter(_SPEAKS_FOR_ITSELF.fullmatch, own))
            about[member] = list(dict.fromkeys(filter(None, [titles.get(member), *shown[:3]])))
        return about

    @kept
    def _kept_rows(self) -> pd.DataFrame:
        rows = self.client.kept_columns()
        return rows.sort_values(["column", "members", "value"], ascending=[True, False, True])

    @kept
    def kept_columns(self) -> dict[str, list[str]]:
        """The values of each, the most common first."""
        return _values_by(self._kept_rows(), "column")

    @kept
    def filters(self) -> dict[str, list[str]]:
        """Those of the ``kept_columns`` that sort people into groups, as a hire date does not."""
        members = self._kept_rows().groupby("column")["members"].sum()
        return {
            column: values
            for column, values in self.kept_columns().items()
            if len(values) <= max(FEW_VALUES, min(MOST_OPTIONS, members[column] // 2))
        }

    def endorsed(self) -> Endorsed:
        """In a large graph the counts may be earlier ones, or at first all 0."""
        work = partial(directory.count_endorsed, self._database)
        # A small graph's pages must not queue behind the thin skills.
        small = self.version.endorsements <= WORTH_WAITING
        counts = self.once(directory.count_endorsed, self._database) if small else None
        counts = counts if small else self.so_far("endorsed", work)[0]
        made = self._endorsed
        if made is None or made[0] is not counts:
            columns = {} if counts is None else counts.to_dict()
            people = _by_count(self.status(), columns.get("people", {}))
            own_work = None if counts is None else sum(columns["own_work"].values())
            made = self._endorsed = counts, Endorsed(people, own_work)
        return made[1]

    @kept
    def endorsed_where(self, where: tuple[str, ...]) -> dict[str, int]:
        """``Endorsed.people`` among those who fit a filter, without the skills that none has."""
        counts = directory.count_endorsed_where(self._database, where)
        return {skill: count for skill, count in _by_count(self.status(), counts).items() if count}

    @kept
    def endorsed_for(self, skills: tuple[str, ...]) -> set[str]:
        return directory.endorsed_for(self._database, skills)

    def risks(self, by: str | None, without: tuple[str, ...] = ()) -> Future[pd.DataFrame]:
        leaving = tuple(self.person(member).member for member in without)
        return self.job(("risks", by, leaving), partial(self.client.risks, by, leaving))

    def has_risks(self, by: str | None) -> bool:
        return self._has_job(("risks", by, ()))

    def risks_so_far(self, by: str | None) -> tuple[pd.DataFrame | None, bool]:
        """With the groups in which nobody covers a skill."""
        if by is None:
            return self.so_far(("risks", by, ()), partial(self.client.risks, by, ()))
        return self.so_far(("groups", by), partial(self.client.risks, by, all_groups=True))

    def job(self, key: Hashable, work: Callable[[], pd.DataFrame]) -> Job:
        """A question that reads the whole graph. It is worked out once, in the background."""
        with self._jobs_lock:
            job = self._jobs.get(key)
            if job is None or (job.done() and job.exception()):
                # With the version in its key, a job that outlasts the expiry is joined.
                job = self._jobs[key] = self._background.job((self.version, key), work)
            return job

    def so_far(
        self, key: Hashable, work: Callable[[], pd.DataFrame]
    ) -> tuple[pd.DataFrame | None, bool]:
        """The latest result of a ``job``, and whether it is current. Only a small graph waits.

        An earlier one stands in, since the work may take longer than any version lasts. It may
        name someone who has been hidden since, so pass its members to ``listed``.
        """
        if self.version.endorsements <= WORTH_WAITING:
            return self.job(key, work).result(), True
        earlier = self._earlier_jobs.get(key)
        # Each commit of a load makes a new version, and would queue the work once more.
        busy = self.version.writing or (earlier is not None and not earlier.done())
        if (self._has_job(key) or not busy) and (job := self.job(key, work)).done():
            return job.result(), True
        if earlier and earlier.done() and not earlier.exception():
            return earlier.result(), False
        return None, False

    def _has_job(self, key: Hashable) -> bool:
        with self._jobs_lock:
            return key in self._jobs

    def _latest_jobs(self) -> dict[Hashable, Job]:
        with self._jobs_lock:
            return dict(list((self._earlier_jobs | dict(self._jobs)).items())[-KEPT_JOBS:])


def records(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    """``to_dict("records")`` in a fifth of the time."""
    names = list(rows.columns)
    return [dict(zip(names, row, strict=True)) for row in rows.to_numpy(object).tolist()]


def _by_count(status: directory.Status, counts: Mapping[Any, int]) -> dict[str, int]:
    people = {skill: int(counts.get(skill_key(skill), 0)) for skill in status.experts}
    return dict(sorted(people.items(), key=lambda pair: -pair[1]))


def _values_by(rows: pd.DataFrame, column: str) -> dict[str, list[str]]:
    values = defaultdict(list)
    for key, value in zip(rows[column].tolist(), rows["value"].tolist(), strict=True):
        values[key].append(value)
    return dict(values)


def _size(answer: object) -> int:
    return ROWS_PER_ANSWER + (len(answer) if isinstance(answer, Sized) else 0)
