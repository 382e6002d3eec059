"""One repository as rows of evidence, with an account of what was found and what was left out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.git.commits import UNDATED, History, Window, no_history, read_history
from vouchrank.loaders.sources.git.evidence import KINDS, approvals_once, evidence_in, work_logs
from vouchrank.loaders.sources.git.exports import GH_FILES, Export, summary
from vouchrank.loaders.sources.git.foreign import foreign_files
from vouchrank.loaders.sources.git.identifying import identify
from vouchrank.loaders.sources.git.people import (
    BOT,
    NOBODY,
    People,
    mapped_contacts,
    parsed_contact,
)
from vouchrank.loaders.sources.git.pulls import Accounts, commits_of, with_pulls
from vouchrank.loaders.sources.git.repository import Repository, decoded
from vouchrank.loaders.sources.git.skills import nested, skill_rules
from vouchrank.loaders.sources.git.tree import Tree
from vouchrank.loaders.tables import Mask, Positions
from vouchrank.paths.patterns import PathIndex
from vouchrank.paths.releases import changelogs, releases
from vouchrank.paths.rules import PathRules
from vouchrank.text import counted, listed

SWEEP_FILES = 50
SWEEP_SKILLS = 10
"""A commit that edits more files than the one, or in more skills than the other, is a sweep."""
FEWEST_VOUCHED = 30
LEAST_VOUCHED_SHARE = 0.1
TOO_THIN = (
    "That is too little to tell who is trusted, so take the ranking for little more than a count "
    "of commits."
)
_MOST_BOTS = 30


@dataclass(frozen=True, eq=False)
class Reading:
    rows: pd.DataFrame
    """``endorser``, ``endorsee``, ``seconds``, and ``skill`` as a place in ``rules.skills``."""
    rules: PathRules
    parents: list[tuple[str, str]]
    notes: list[str]
    logs: dict[int, str] = field(default_factory=dict)
    """The work log of each member."""


@dataclass
class Reader:
    """What the repositories of one load share."""

    options: ReadOptions
    findings: Findings
    people: People = field(default_factory=People)
    seen: set[bytes] = field(default_factory=set)
    """A commit that is in several repositories counts once."""
    exports: list[Export] = field(default_factory=list)
    """The pull requests that no repository has taken yet."""

    def read(
        self, repository: Repository, head: str, prefix: str, own: Sequence[Export] = ()
    ) -> Reading | None:
        """None if there is no commit on the chosen days.

        It takes those of ``exports`` that are its ``own``, or of which it has a commit.
        """
        history = read_history(repository, head, _window(self.options))
        taken = [
            it
            for it in self.exports
            if it in own or max(commits_of(history, it.pulls), default=-1) >= 0
        ]
        self.exports = [it for it in self.exports if it not in taken]
        if not history.tip:
            return None
        newest = Tree(repository, head, self.options.encoding)
        tree = newest if history.tip == head else Tree(repository, history.tip, newest.encoding)
        return self._read(repository.place, history, taken, prefix, newest, tree)

    def read_alone(self, exports: Sequence[Export], prefix: str) -> Reading | None:
        """The pull requests of a project whose repository is not there."""
        place, pulls = exports[0].place, [pull for it in exports for pull in it.pulls]
        beside = "give their repository beside them, with --git-skills"
        if self.options.git_skills == "owners":
            raise InputError(f"{place}: pull requests name no owners; {beside}, or use folders.")
        window = _window(self.options)
        if any(window.holds(it.seconds) for it in pulls) and not any(it.files for it in pulls):
            raise InputError(f"{place}: these pull requests list no files; {beside}.")
        if cut := sum(it.is_cut for it in pulls):
            self.findings.warn(
                f"{place}: the list of files is cut short in {counted(cut, 'pull request')}, as "
                f"`gh` does at {GH_FILES}; for all their files, {beside}."
            )
        return self._read(place, no_history(), exports, prefix, None, None)

    def _read(
        self,
        place: str,
        history: History,
        exports: Sequence[Export],
        prefix: str,
        newest: Tree | None,
        tree: Tree | None,
    ) -> Reading | None:
        options, commits = self.options, len(history.ids)
        pulls = [pull for it in exports for pull in it.pulls]
        history, accounts, matched = with_pulls(history, pulls, _window(options))
        named = history.renames.paths(tree.files if tree else ())
        paths = [decoded(it, options.encoding) for it in named]
        changed = PathIndex(paths)
        foreign = foreign_files(changed, self._attributes(tree) if tree else {})
        written = history.changes[~foreign[history.changes["file"]]]
        changes = written[~changelogs(paths)[written["file"]]]
        work = _files_by_commit(changes, paths)
        found, what = skill_rules(tree, paths, prefix, options, self.findings, work)
        if not history.ids:
            return None
        rules, parents = nested(found, PathIndex(tree.paths) if tree else changed)
        skills = rules.matches(changed).rename(columns={"path": "file"})
        touched = changes.merge(skills, on="file")[["commit", "skill"]].drop_duplicates()
        narrowest = changes.merge(skills.drop_duplicates("file"), on="file")
        separate = narrowest[["commit", "skill"]].drop_duplicates()

        before = Counter(self.people.bots)
        history, members = self._members(newest, history, accounts)

        def per_commit(rows: pd.DataFrame) -> Positions:
            return np.bincount(rows["commit"], minlength=len(history.ids))

        edited = per_commit(changes) - history.commits["added"].to_numpy()
        sweeps = (edited > SWEEP_FILES) | (per_commit(separate) > SWEEP_SKILLS)
        sweeps |= history.commits["sweep"].to_numpy(bool)
        sweeps |= _among(history, self._unblamed(newest) if newest else set())
        pairs = written["commit"].to_numpy(), written["file"].to_numpy()
        author = members[history.commits["author"]]
        is_commit, has_none = (
            np.arange(len(history.ids)) < commits,
            per_commit(history.changes) == 0,
        )
        reasons = {
            "already read from another repository": _among(history, self.seen),
            "at the cut of the shallow clone": _among(
                history, tree.repository.shallow if tree else set()
            ),
            "merges and mere moves": has_none & is_commit,
            "pull requests with no files and no commit here": has_none,
            "by bots": author == BOT,
            "by nobody with a name": (author == NOBODY) & is_commit,
            "in vendored or generated files alone": per_commit(written) == 0,
            "tree-wide sweeps": sweeps,
        }
        # What follows is in no skill, but still tells whom to ask about those very files.
        logged = ~np.logical_or.reduce([*reasons.values()])
        reasons["in changelogs and versions alone"] = releases(paths, *pairs, len(history.ids))
        reasons["in no skill"] = per_commit(touched) == 0
        used, left_out = np.ones(len(history.ids), bool), []
        for reason, unwanted in reasons.items():
            if count := int((used & unwanted).sum()):
                left_out.append(f"{reason}: {count:,}")
            used &= ~unwanted
        self.seen.update(history.ids)

        evidence, kinds = evidence_in(history, members, used)
        total, noun = int(used.sum()), "commit" if len(history.ids) == commits else "change"
        vouched = evidence["commit"][evidence["endorser"] != evidence["endorsee"]].nunique()
        self._warn_if_thin(place, vouched, total, noun)
        seconds = history.commits["seconds"].to_numpy()
        amounts = list(map(counted, kinds, KINDS))[0 if tree else -1 : None if exports else -1]
        notes = [
            f"{counted(len(history.ids), noun)}{_span(seconds)}, of which {total:,} count. "
            f"The skills are {what}.",
            f"Evidence: {', '.join(amounts)}, and "
            f"{counted(total - vouched, noun)} with none of these.",
        ]
        if exports:
            joined = f" Found among the commits: {matched:,}." if tree else ""
            notes.insert(0, f"{summary(exports)}.{joined}")
        if left_out:
            notes.append(f"{noun.title()}s left out: {'; '.join(left_out)}.")
        if bots := [name for name, _ in (self.people.bots - before).most_common()]:
            notes.append(f"Left out {counted(len(bots), 'bot')}: {listed(bots, _MOST_BOTS)}.")
        if count := int(foreign.sum()):
            notes.append(f"Left out {counted(count, 'vendored or generated file')}.")
        if undated := int((used & (seconds == UNDATED)).sum()):
            notes.append(f"Kept {counted(undated, noun)} with an impossible date as undated.")
        rows = evidence.assign(seconds=seconds[evidence["commit"]]).merge(touched, on="commit")
        return Reading(
            approvals_once(rows, history, members).drop(columns="commit"),
            rules,
            [] if options.git_skills == "languages" else parents,
            [f"{place}: {note}" for note in notes],
            work_logs(history, members, logged, written, paths),
        )

    def _members(
        self, newest: Tree | None, history: History, accounts: Accounts
    ) -> tuple[History, Positions]:
        """The newest .mailmap knows the most, even about old commits."""
        encoding = self.options.encoding
        mapped = written = [parsed_contact(decoded(it, encoding)) for it in history.contacts]
        if newest and (mailmap := self._mailmap(newest)):
            mapped = mapped_contacts(newest.repository, history.contacts, mailmap, encoding)
        return identify(self.people, history, written, mapped, accounts)

    def _mailmap(self, newest: Tree) -> bytes:
        if folder := newest.repository.work_tree:
            with suppress(OSError):
                if (file := folder / ".mailmap").is_file() and not file.is_symlink():
                    return file.read_bytes()
        return self._optional(newest, [b".mailmap"]).get(".mailmap", b"")

    def _attributes(self, tree: Tree) -> dict[str, str]:
        named = [it for it in tree.files if it.rpartition(b"/")[2] == b".gitattributes"]
        found = self._optional(tree, named)
        return {path.removesuffix(".gitattributes"): tree.text(it) for path, it in found.items()}

    def _unblamed(self, newest: Tree) -> set[bytes]:
        """Projects list their reformatting commits for `git blame` to skip."""
        listings = self._optional(newest, [b".git-blame-ignore-revs"]).values()
        return {line.partition(b"#")[0].strip() for it in listings for line in it.splitlines()}

    def _optional(self, tree: Tree, paths: list[bytes]) -> dict[str, bytes]:
        contents = tree.contents(paths)
        if missing := [path for path, content in contents.items() if content is None]:
            self.findings.warn(
                f"{tree.repository.place}: read without {listed(missing)}, which this partial "
                f"clone lacks; fetch it once with `git show {tree.commit[:12]}:FILE`."
            )
        return {path: content for path, content in contents.items() if content is not None}

    def _warn_if_thin(self, place: str, vouched: int, total: int, noun: str) -> None:
        if not total:
            self.findings.warn(f"{place}: every {noun} was left out, so it adds nothing.")
        elif vouched < max(FEWEST_VOUCHED, LEAST_VOUCHED_SHARE * total):
            self.findings.warn(
                f"{place}: a second person reviewed, applied or merged only {vouched:,} of "
                f"{counted(total, noun)}. {TOO_THIN}"
            )


def _files_by_commit(changes: pd.DataFrame, paths: Sequence[str]) -> Iterator[list[str]]:
    files = changes["file"].to_numpy()
    for some in changes.groupby("commit").indices.values():
        if len(some) <= SWEEP_FILES:
            yield [paths[at] for at in files[some].tolist()]


def _among(history: History, ids: set[bytes] | frozenset[bytes]) -> Mask:
    return np.array([it in ids for it in history.ids]) if ids else np.zeros(len(history.ids), bool)


def _window(options: ReadOptions) -> Window:
    def midnight(day: str | None, later: int) -> int | None:
        start = day and datetime.fromisoformat(day).replace(tzinfo=UTC)
        return int(start.timestamp()) + later * 86_400 if start else None

    return Window(midnight(options.git_since, 0), midnight(options.git_until, 1))


def _span(seconds: Positions) -> str:
    days = seconds[seconds != UNDATED].astype("datetime64[s]").astype("datetime64[D]")
    return f" from {days.min()} to {days.max()}" if len(days) else ""
