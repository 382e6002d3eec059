"""Merged pull requests from the JSON of GitHub, GitLab and Gerrit. docs/git.md has the commands.

The sites name the same few things differently, so each field is looked for under all its names.
"""

import gzip
import json
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.sources.git.commits import UNDATED
from vouchrank.loaders.unpack.decoding import preview, read_utf8
from vouchrank.loaders.unpack.files import File
from vouchrank.text import UNPRINTABLE, counted, printable, quoted

Json = dict[str, Any]

GH_FILES = 100
"""`gh` lists no more files of one pull request, and does not say so."""

_BETWEEN = re.compile(r"(?:\s|\ufeff|\)\]\}')*")
"""Gerrit's REST API puts those brackets before each document."""
_SIGNS = {
    '"login"': r'"(mergedAt|merged_at|merge_commit_sha|diff_url|pull_request_url)"\s*:'
    r'|"(reviews|latestReviews)"\s*:\s*[\[{]|"type"\s*:\s*"issue",\s*"issue"',
    '"iid"': r'"(approvedBy|approved_by|merge_commit_sha)"\s*:',
    '"owner"': r'"(currentPatchSet|patchSets|change_id)"\s*:|"type":"stats"',
    '"mergedAt"': r'"files"\s*:',
}
"""A key that every such export has, and what else tells it from a plain table."""
_PROJECT = re.compile(r"/([^/]+)/(?:-/)?(?:pulls?|merge_requests)/(\d+)")
_NUMBERS = ("number", "iid", "_number")
_VERDICTS = {"APPROVED": True, "CHANGES_REQUESTED": False, "DISMISSED": False}
_NO_FILES = ("/COMMIT_MSG", "/MERGE_LIST", "/PATCHSET_LEVEL")


class Account(NamedTuple):
    login: str
    name: str = ""
    address: str = ""
    is_bot: bool = False

    @property
    def key(self) -> str:
        return (self.login or self.address or self.name).lower()


class Review(NamedTuple):
    seconds: int
    account: Account
    approves: bool


@dataclass
class PullRequest:
    number: int
    seconds: int
    author: Account | None
    """None for an account that was deleted."""
    merger: Account | None
    commit: bytes
    files: dict[str, bool]
    """With whether each may be new."""
    is_cut: bool
    reviews: list[Review]

    @property
    def approvers(self) -> list[Account]:
        """Each person's last verdict stands. A comment is none."""
        last = {it.account.key: it for it in sorted(self.reviews, key=lambda it: it.seconds)}
        return [it.account for it in last.values() if it.approves]


@dataclass(eq=False)
class Export:
    """The merged pull requests of one project, or of one file that names none."""

    place: str
    project: str
    pulls: list[PullRequest] = field(default_factory=list)
    unmerged: int = 0


def is_export(start: str) -> bool:
    """By the keys near the start of a file."""
    at = _BETWEEN.match(start).end()  # type: ignore[union-attr]
    return start[at : at + 1] in ("[", "{") and any(
        key in start and re.search(more, start) for key, more in _SIGNS.items()
    )


def holds_export(path: Path) -> bool:
    """A quick look at a JSON file, or at the first in a folder or in its folder ``pulls``."""
    with suppress(OSError, EOFError, zlib.error, ValueError):
        if path.is_dir():
            inner = path / "pulls" if (path / "pulls").is_dir() else path
            if inner == path and (path / ".git").exists():
                return False
            path = min((it for it in inner.iterdir() if "json" in it.name), default=path)
        if path.is_file():
            with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
                return is_export(preview(file.read(limits.MIB), None))
    return False


def read_exports(files: Sequence[File], encoding: str | None, findings: Findings) -> list[Export]:
    """A pull request that several files have counts once, with the reviews of all."""
    exports: dict[str, Export] = {}
    known: dict[tuple[object, ...], PullRequest] = {}
    apart: defaultdict[tuple[str, int], list[Review]] = defaultdict(list)
    numbered: dict[tuple[str, int], PullRequest] = {}
    for file in files:
        for record in _records(_documents(file, encoding, findings)):
            try:
                if address := _PROJECT.search(_text(record, "pull_request_url")):
                    apart[_tidy(address[1]), int(address[2])] += _reviews({"reviews": [record]})
                    continue
                project, pull = _project(record), _pull(record)
            except (TypeError, ValueError, AttributeError, OverflowError) as error:
                raise InputError(
                    f"{file.place}: pull request {quoted(_first(record, *_NUMBERS))} is not as its "
                    f"site writes one ({printable(str(error))}); export it again."
                ) from None
            place = file.place if len(files) == 1 or not project else file.folder
            export = exports.setdefault(project or file.place, Export(place, project))
            if pull is None:
                export.unmerged += 1
            elif (first := known.setdefault((project, pull.number, pull.seconds), pull)) is pull:
                export.pulls.append(pull)
                numbered[project, pull.number] = pull
            else:
                first.reviews += pull.reviews
                first.files, first.commit = pull.files | first.files, first.commit or pull.commit
    for (project, number), reviews in apart.items():
        if pull := numbered.get((project, number)) or numbered.get(("", number)):
            pull.reviews += reviews
    if not exports:
        raise InputError(
            f"{files[0].place}: this holds {'reviews' if apart else 'issues or other records'}, "
            "but no pull request with a number; export them with `gh pr list --json`, and name "
            "the fields number, url, state, author, mergedAt, mergeCommit, files and reviews."
        )
    return list(exports.values())


def summary(exports: Sequence[Export]) -> str:
    counts = Counter(bool(pull.approvers) for it in exports for pull in it.pulls)
    text = f"{counted(counts.total(), 'merged pull request')}, {counts[True]:,} with an approval"
    unmerged = sum(it.unmerged for it in exports)
    return text + (f"; left out as not merged: {unmerged:,}" if unmerged else "")


def _documents(file: File, encoding: str | None, findings: Findings) -> Iterator[Any]:
    """One after another: `gh api --paginate` writes one for each page, and Gerrit for each line."""
    text, at, decoder = read_utf8(file, encoding, findings).decode(), 0, json.JSONDecoder()
    while (at := _BETWEEN.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        try:
            document, at = decoder.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            line = text.count("\n", 0, getattr(error, "pos", at)) + 1
            raise InputError(
                f"{file.place}, line {line}: these pull requests are not valid JSON, or are cut "
                f"short ({getattr(error, 'msg', 'too deep or too long')}); export them again."
            ) from None
        if isinstance(document, dict):
            _check_page(document, file.place, findings)
        yield document


def _check_page(page: Json, place: str, findings: Findings) -> None:
    if page.get("errors") or page.get("type") == "error" or "documentation_url" in page:
        said = quoted(page.get("errors") or page.get("message"), 200)
        raise InputError(f"{place}: the site answered with an error, {said}; export it again.")
    if page.get("moreChanges"):
        findings.warn(f"{place}: Gerrit had more changes than it listed; add --no-limit.")


def _records(documents: Iterator[Any]) -> Iterator[Json]:
    """The pull requests and lone reviews, in whatever pages and envelopes they come."""
    for document in documents:
        waiting = [document]
        while waiting:
            value = waiting.pop()
            if isinstance(value, list):
                waiting += reversed(value)
            elif not isinstance(value, dict) or "issue" in value:
                continue
            elif isinstance(value.get("pull"), dict):
                yield value["pull"] | {"events": value.get("events")}
            elif any(it in value for it in (*_NUMBERS, "pull_request_url", "mergedAt")):
                yield value
            else:
                waiting += reversed(value.values())


def _project(record: Json) -> str:
    for name in ("html_url", "url", "webUrl", "web_url"):
        if found := _PROJECT.search(_text(record, name)):
            return _tidy(found[1])
    project = record.get("project")
    return _tidy(project.rpartition("/")[2]) if isinstance(project, str) else ""


def _pull(record: Json) -> PullRequest | None:
    """None unless it was merged. Where the export does not say, it is taken to be."""
    merged = _first(record, "mergedAt", "merged_at", "submitted")
    state = _text(record, "state", "status").upper()
    if not merged and (state or "mergedAt" in record) and state != "MERGED":
        return None
    revisions = record.get("revisions") or {}
    patch = record.get("currentPatchSet") or (record.get("patchSets") or [{}])[-1]
    patch = patch or revisions.get(record.get("current_revision")) or {}
    votes = _votes(record, patch)
    submitted = [it for label, it in votes if label == "SUBM"]
    reviews = _reviews(record) + [it for label, it in votes if label in ("Code-Review", "CRVW")]
    seconds = _seconds(
        merged or _first(record, "closedAt", "lastUpdated", "updatedAt", "createdAt")
    )
    if submitted or seconds == UNDATED:
        seconds = max((it.seconds for it in submitted or reviews), default=UNDATED)
    commit = (
        _text(record.get("mergeCommit") or patch, "oid", "revision")
        or _text(record, "merge_commit_sha", "mergeCommitSha", "current_revision")
        or _text(record, "squash_commit_sha", "diffHeadSha", "sha")
    )
    files = _files(_first(record, "files", "diffStats") or patch.get("files"))
    expected = _first(record, "changedFiles", "changed_files")
    is_cut = len(files) == GH_FILES if expected is None else 0 < len(files) < int(expected)
    return PullRequest(
        int(_first(record, *_NUMBERS) or 0),
        seconds,
        _account(_first(record, "author", "user", "owner")),
        _account(_first(record, "mergedBy", "merged_by")),
        commit.lower().encode() if re.fullmatch("[0-9a-fA-F]{40,64}", commit) else b"",
        files,
        is_cut,
        reviews,
    )


def _reviews(record: Json) -> list[Review]:
    events = _items(record.get("events"))
    withdrawn = {(it.get("dismissed_review") or {}).get("review_id") for it in events} - {None}
    reviews = _items(_first(record, "reviews", "latestReviews"))
    reviews += [it for it in events if it.get("event") == "reviewed"]
    found = [
        Review(
            _seconds(_first(it, "submittedAt", "submitted_at")),
            account,
            _VERDICTS[state] and it.get("id") not in withdrawn,
        )
        for it in reviews
        if (state := _text(it, "state").upper()) in _VERDICTS
        and (account := _account(_first(it, "author", "user")))
    ]
    approvers = _items(_first(record, "approvedBy", "approved_by"))
    accounts = (_account(it.get("user", it)) for it in approvers)
    return found + [Review(UNDATED, it, True) for it in accounts if it]


def _votes(record: Json, patch: Json) -> list[tuple[str, Review]]:
    """Gerrit's, on the patch set that was merged, each with its label."""
    votes = _items(patch.get("approvals"))
    if isinstance(labels := record.get("labels"), dict):
        for vote in _items((labels.get("Code-Review") or {}).get("all")):
            votes.append({"type": "Code-Review", "by": vote, "value": vote.get("value")})
    return [
        (_text(it, "type"), Review(_seconds(it.get("grantedOn")), by, int(it["value"]) > 0))
        for it in votes
        if it.get("value") and (by := _account(it.get("by")))
    ]


def _files(listing: Any) -> dict[str, bool]:
    if isinstance(listing, dict) and not listing.keys() & {"nodes", "edges"}:
        listing = [{"path": path, "status": "M"} | about for path, about in listing.items()]
    files = {}
    for it in _items(listing):
        it = {"path": it} if isinstance(it, str) else it
        if (path := _text(it, "path", "filename", "file")) and path not in _NO_FILES:
            how = _text(it, "changeType", "status", "type").upper()
            is_new = how.startswith("A") if how else not it.get("deletions")
            files[path.encode(errors="replace").decode().replace("\0", "")] = is_new
    return files


def _account(user: Any) -> Account | None:
    if not user:
        return None
    user = {"login": user} if isinstance(user, str) else user
    login, name = _tidy(_text(user, "login", "username")), _tidy(_text(user, "name"))
    address = _tidy(_text(user, "email"))
    if login.lower() in ("ghost", "app/") or not (login or name or address):
        return None
    is_bot = _first(user, "is_bot", "bot") or _first(user, "type", "__typename") == "Bot"
    is_bot = is_bot or login.startswith("app/") or "SERVICE_USER" in (user.get("tags") or ())
    return Account(login.removeprefix("app/"), name, address, bool(is_bot))


def _seconds(moment: Any) -> int:
    if not isinstance(moment, str):
        return int(moment or UNDATED)
    try:
        time = datetime.fromisoformat(moment)
    except ValueError:
        raise ValueError(f"{quoted(moment)} is no time such as 2024-03-01T12:00:00Z") from None
    return max(int(time.replace(tzinfo=time.tzinfo or UTC).timestamp()), UNDATED)


def _items(value: Any) -> list[Any]:
    """A list, or one in the wrapping of GraphQL."""
    if isinstance(value, dict):
        value = value.get("nodes") or [edge.get("node") for edge in value.get("edges") or ()]
    if not isinstance(value, list | None):
        raise TypeError(f"{quoted(value)} is no list")
    return [it for it in value or () if it]


def _first(record: Json, *names: str) -> Any:
    return next((record[name] for name in names if record.get(name)), None)


def _text(record: Json, *names: str) -> str:
    return str(_first(record, *names) or "")


def _tidy(text: str) -> str:
    plain = UNPRINTABLE.sub(" ", text.encode(errors="replace").decode())
    return re.sub("[<>]", " ", plain).strip()[: limits.NAME_CHARACTERS // 4]
