"""Questions to the stored graph, answered as DataFrames. The command line asks through this too."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import date
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from vouchrank.actions import people
from vouchrank.audit.kinds import Kind
from vouchrank.errors import InputError
from vouchrank.graph.admin.hiding import list_hidden
from vouchrank.graph.admin.merging import list_merges
from vouchrank.graph.ask.changes import find_changes
from vouchrank.graph.ask.details import read_details
from vouchrank.graph.ask.experts import Match, find_experts
from vouchrank.graph.ask.explaining import read_explanation
from vouchrank.graph.ask.exporting import export_scores, list_skills
from vouchrank.graph.ask.filters import Where
from vouchrank.graph.ask.kept_columns import kept_columns, kept_values
from vouchrank.graph.ask.lookup import warn_of_writing
from vouchrank.graph.ask.path_skills import skills_of_files
from vouchrank.graph.ask.personal_data import read_personal_data
from vouchrank.graph.ask.profiles import read_profile
from vouchrank.graph.ask.querying import run_query
from vouchrank.graph.ask.reviewers import list_reviewers
from vouchrank.graph.ask.risks import find_risks
from vouchrank.graph.ask.teams import find_team
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.origins import list_origins
from vouchrank.graph.stored.decisions import Mergeable, hidden_members
from vouchrank.graph.stored.state import read_state
from vouchrank.load_options import WAIT_SECONDS, LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.ranking.data.rows import stack_rows
from vouchrank.ranking.options import LearnOptions
from vouchrank.services.local import Services
from vouchrank.settings import Neo4jLogin

if TYPE_CHECKING:
    from vouchrank.graph.admin.forgetting import Forgotten

log = logging.getLogger(__name__)


class Client(AbstractContextManager["Client"]):
    """Made by ``vouchrank.connect()``. Members go by id or name, and skills by any spelling.

    An unknown or ambiguous name raises ``InputError``. A graph that has changed since its ranking
    gives a warning on the ``vouchrank`` logger.
    """

    def __init__(self, login: Neo4jLogin) -> None:
        self.login = login
        self._database = Database(login)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def experts(
        self,
        skills: str | Sequence[str],
        *,
        top: int | None = None,
        match: Match = "all",
        percentile: float | None = None,
        near: str | None = None,
        within: int = 2,
        where: Where = (),
        direct: bool = False,
        include_left: bool = False,
        range: bool = False,
    ) -> pd.DataFrame:
        """The best members, with a row for each skill in which they score.

        ``top`` counts members: 20 by default, and no limit if there is a ``percentile``. ``near``
        keeps those ``within`` so many contacts of a member, and adds ``distance`` and ``path``.
        ``where`` keeps those with these values in kept columns, as in ``{"office": "Oslo"}``,
        ``{"office": ["Oslo", "Lisbon"]}`` or ``"office!=Oslo"``. ``direct`` leaves out scores that
        are only deduced. ``include_left`` lists leavers too, and adds the day that they ``left``.
        ``range`` adds the likely ranks, from ``rank_low`` to ``rank_high``.
        """
        return find_experts(
            self._checked(),
            _several(skills),
            top=top,
            match=match,
            percentile=percentile,
            near=near,
            within=within,
            where=where,
            direct=direct,
            include_left=include_left,
            ranges=range,
        )

    def experts_for(
        self, files: str | PathLike[str] | Sequence[str | PathLike[str]], **options: Any
    ) -> pd.DataFrame:
        """Whom to ask about files of a loaded repository: ``experts`` in any of their skills.

        A file goes by its narrowest skill. ``attrs["files"]`` lists the files of each.
        """
        named = [files] if isinstance(files, str | PathLike) else files
        skills = skills_of_files(self._checked(), [fspath(file) for file in named])
        options.setdefault("match", "any")
        rows = self.experts([*skills], **options)
        rows.attrs["files"] = skills
        return rows

    def reviewers(
        self,
        files: str | PathLike[str] | Sequence[str | PathLike[str]],
        author: str | None = None,
        top: int = 5,
    ) -> pd.DataFrame:
        """Whom to ask today about a change to these files, and ``why``. Its ``author`` is not."""
        named = [files] if isinstance(files, str | PathLike) else files
        return list_reviewers(self._checked(), [fspath(it) for it in named], author, top).frame()

    def profile(self, member: str, *, everything: bool = False) -> pd.DataFrame:
        """A row for each skill that the member scores in, is endorsed for, or claims.

        With ``everything``, a row for each thing that is stored about them, hidden or not.
        """
        return (read_personal_data if everything else read_profile)(self._checked(), member)

    def explain(self, member: str, skill: str) -> pd.DataFrame:
        """A row for each endorser: ``attrs["base"]`` + Σ contribution = ``attrs["authority"]``."""
        return read_explanation(self._checked(), member, skill)

    def skills(self) -> pd.DataFrame:
        """Every skill with its counts, and when it was ranked."""
        return list_skills(self._checked())

    def find(self, texts: str | Sequence[str], *, top: int = 10) -> pd.DataFrame:
        """``find_skills`` among the graph's skills, with their loaded synonyms and labels."""
        from vouchrank.graph.ask.finding import skill_index

        return skill_index(self._checked()).rows(texts, top)

    def export(
        self,
        skill: str | Sequence[str] = (),
        *,
        all_members: bool = False,
        where: Where = (),
        columns: str | Sequence[str] = (),
        include_left: bool = False,
    ) -> pd.DataFrame:
        """Every stored score, or a row for every member, in all skills or in those named.

        ``columns`` adds kept columns, ``email``, ``title`` or ``link``, and with them the evidence.
        """
        parts = self.export_parts(
            skill, all_members=all_members, where=where, columns=columns, include_left=include_left
        )
        return stack_rows(parts)

    def export_parts(
        self,
        skill: str | Sequence[str] = (),
        *,
        all_members: bool = False,
        where: Where = (),
        columns: str | Sequence[str] = (),
        include_left: bool = False,
    ) -> Iterator[pd.DataFrame]:
        """``export`` a few skills at a time."""
        options = all_members, where, _several(columns), include_left
        return export_scores(self._checked(), _several(skill), *options)

    def details(self, members: str | Sequence[str]) -> pd.DataFrame:
        """For these ids: ``email``, ``title``, ``link``, the day they ``left``, ``last_active``."""
        return read_details(self._checked(), _several(members))

    def kept_columns(self) -> pd.DataFrame:
        """Each ``column`` and ``value`` that ``where`` accepts, with its number of ``members``."""
        return kept_columns(self._checked())

    def kept_values(self, members: str | Sequence[str]) -> pd.DataFrame:
        """The ``member``, ``column`` and ``value`` of each kept cell of these ids."""
        return kept_values(self._checked(), _several(members))

    def risks(
        self,
        by: str | None = None,
        without: str | Sequence[str] = (),
        *,
        where: Where = (),
        include_left: bool = False,
        all_groups: bool = False,
    ) -> pd.DataFrame:
        """The skills that rest on one or two people: in all, or ``by`` a kept column.

        ``all_groups`` adds the groups in which nobody covers a skill. ``without`` some members,
        the skills that they lead, hold much of or would leave thin, with their ``successors``.
        """
        return find_risks(self._checked(), by, _several(without), where, include_left, all_groups)

    def team(
        self,
        skills: str | Sequence[str],
        *,
        size: int | None = None,
        where: Where = (),
        include_left: bool = False,
    ) -> pd.DataFrame:
        """Who covers each skill in the best team of at most ``size``, or else in the smallest.

        If there is none, the ``InputError`` names the skills that stand in the way.
        """
        return find_team(self._checked(), _several(skills), size, where, include_left)

    def changes(
        self,
        since: date | str,
        until: date | str | None = None,
        *,
        skill: str | Sequence[str] = (),
        top: int = 20,
        where: Where = (),
        include_left: bool = False,
    ) -> pd.DataFrame:
        """Who rose, is new, left or fell between the ends of two days, among each skill's ``top``.

        ``attrs`` hold the ``growing`` skills, and how many endorsements are ``undated``.
        """
        options = _several(skill), top, where, include_left
        return find_changes(self._checked(), since, until, *options)

    def fairness(
        self,
        by: str,
        *,
        skill: str | Sequence[str] = (),
        top: int = 10,
        where: Where = (),
        include_left: bool = False,
    ) -> pd.DataFrame:
        """Each group's share of the ``top`` places. A gap is a reason to look, not a proof."""
        from vouchrank.graph.ask.fairness import compare_groups  # It needs SciPy.

        return compare_groups(self._checked(), by, _several(skill), top, where, include_left)

    def audit(self, kind: Kind | Sequence[Kind] = (), *, top: int | None = None) -> pd.DataFrame:
        """Inconsistencies and rings, the weightiest first. ``top`` limits the rows of each kind."""
        from vouchrank.audit.report import audit  # SciPy would slow every other question down.
        from vouchrank.graph.stored.extraction import extract, extract_claims

        database = self._checked()
        extracted = extract(database, contacts=True, dates=True, repeats=True)
        claims = extract_claims(database, extracted.names)
        settings, hidden = read_state(database).settings, hidden_members(database)
        return audit(extracted.network, claims, settings, _several(kind), top, hidden)

    def query(
        self, cypher: str, parameters: Mapping[str, object] | None = None, *, write: bool = False
    ) -> pd.DataFrame:
        """Any Cypher. Read-only unless ``write``."""
        return run_query(self._checked(), cypher, parameters or {}, write=write)

    def learn(self, *, ignore_given: bool = False, **options: Any) -> pd.DataFrame:
        """Π estimated from the graph. The keywords are those of ``LearnOptions``."""
        from vouchrank.actions.learn import learn
        from vouchrank.actions.networks import from_graph

        return learn(from_graph(login=self.login), LearnOptions(**options), ignore_given)

    def backup(self, file: str | PathLike[str], *, wait: float = WAIT_SECONDS) -> dict[str, int]:
        """Save the graph, and return the counts. Only an earlier backup is overwritten."""
        from vouchrank.actions.backup import backup

        return backup(Path(file), wait, self.login)

    def restore(
        self, file: str | PathLike[str], *, yes: bool = False, wait: float = WAIT_SECONDS
    ) -> dict[str, int]:
        """Put a backup in the graph's place. It takes ``yes`` to overwrite anything."""
        from vouchrank.actions.backup import restore

        return restore(Path(file), wait, None if yes else _refuse, self.login).counts

    def load(
        self,
        paths: str | PathLike[str] | Sequence[str | PathLike[str]],
        *,
        read: ReadOptions | None = None,
        dry_run: bool = False,
        wait: float = WAIT_SECONDS,
        **options: Any,
    ) -> pd.DataFrame:
        """Load files in this process, and count the changes. ``options`` are ``LoadOptions``."""
        from vouchrank.actions import load

        names = [fspath(it) for it in ([paths] if isinstance(paths, str | PathLike) else paths)]
        given = names, read or ReadOptions(), LoadOptions(**options)
        return (
            load.dry_run(*given, self.login)
            if dry_run
            else load.load_here(*given, wait, self.login)
        )

    def origins(self) -> pd.DataFrame:
        """Each origin, with how many rows it holds and when it was last loaded."""
        return list_origins(self._checked())

    def unload(self, origin: str, *, wait: float = WAIT_SECONDS) -> pd.DataFrame:
        """Take an origin's rows away, rank again in this process, and count the changes."""
        from vouchrank.actions.load import change_rows
        from vouchrank.actions.unload import agree_to_unload, unload

        name = agree_to_unload(origin, None, self.login)
        with people.writing("an unload", wait, self.login) as writer:
            return change_rows(unload(writer, name))

    def hide(self, member: str, *, wait: float = WAIT_SECONDS) -> None:
        """Leave a member out of every listing. No score or rank changes."""
        people.hide(member, wait, self.login)

    def unhide(self, member: str, *, wait: float = WAIT_SECONDS) -> None:
        people.unhide(member, wait, self.login)

    def hidden(self) -> pd.DataFrame:
        return list_hidden(self._checked())

    def merge(self, kind: Mergeable, old: str, into: str, *, wait: float = WAIT_SECONDS) -> None:
        """Let the skill or member ``old`` count as ``into`` from now on, and rank again."""
        self.merge_pairs(kind, [(old, into)], wait=wait)

    def merge_pairs(
        self, kind: Mergeable, pairs: Iterable[tuple[str, str]], *, wait: float = WAIT_SECONDS
    ) -> None:
        """``merge`` for several: all of them, or none."""
        people.merge(kind, list(pairs), wait, None, self.login)
        self._rank_as_stored(wait)

    def unmerge(self, kind: Mergeable, old: str, *, wait: float = WAIT_SECONDS) -> None:
        """End a merge. It takes a load with ``replace`` to part the rows again."""
        people.unmerge(kind, old, wait, self.login)

    def merges(self) -> pd.DataFrame:
        return list_merges(self._checked())

    def forget(
        self,
        member: str,
        *,
        forever: bool = False,
        absent: bool = False,
        wait: float = WAIT_SECONDS,
    ) -> "Forgotten":
        """Remove a person, and rank again what they affected, in this process.

        ``forever`` keeps them out of later loads. ``absent`` allows an id that the graph lacks.
        """
        from vouchrank.actions.forget import remove_person

        _, forgotten = remove_person(member, wait, None, self.login, forever=forever, absent=absent)
        self._rank_as_stored(wait)
        return forgotten

    def unforget(self, member: str, *, wait: float = WAIT_SECONDS) -> None:
        """Let loads bring back the member with this id."""
        people.unforget(member, wait, self.login)

    def objects(self) -> Any:
        """A py2neo ``Repository`` for the models in ``vouchrank.graph.models``."""
        from vouchrank.graph.models import open_repository

        self._checked()
        return open_repository(self.login)

    def _rank_as_stored(self, wait: float) -> None:
        from vouchrank.actions.rank import rank_as_stored

        rank_as_stored(self.login, wait)

    def _checked(self) -> Database:
        warn_of_writing(self._database)
        return self._database


def connect(
    uri: str | None = None,
    *,
    username: str = "neo4j",
    password: str | None = None,
    database: str | None = None,
) -> Client:
    """Open the graph at ``uri``, or else the one that the ``vouchrank`` command would use."""
    return Client(
        Neo4jLogin(uri, username, password, database) if uri else Services().neo4j_login()
    )


def _several(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _refuse(question: str) -> None:
    raise InputError(f"{question} Nothing was changed. Pass yes=True to go ahead.")
