"""Pull requests as part of a history: approvals on their commits, or else commits of their own."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from vouchrank.loaders.sources.git.addresses import account_address
from vouchrank.loaders.sources.git.commits import APPROVED, UNDATED, History, Window, frame
from vouchrank.loaders.sources.git.exports import Account, PullRequest
from vouchrank.loaders.tables import Positions

_SAME_MERGE = 7 * 86_400
"""A commit that names the number, but is further than this from the merge, is another project's."""
_SAME_REBASE = 2


def commits_of(history: History, pulls: Sequence[PullRequest]) -> list[int]:
    """The commit that merged each, or -1: by its id, or else by the number in its message."""
    rows = {commit: at for at, commit in enumerate(history.ids)}
    numbers, seconds = (history.commits[it].tolist() for it in ("number", "seconds"))
    named = defaultdict(list)
    for at in np.flatnonzero(numbers).tolist():
        named[numbers[at]].append(at)

    def by_number(pull: PullRequest) -> int:
        gap, at = min(
            ((abs(seconds[at] - pull.seconds), at) for at in named[pull.number]), default=(0, -1)
        )
        return at if gap <= _SAME_MERGE or pull.seconds == UNDATED else -1

    return [rows[it.commit] if it.commit in rows else by_number(it) for it in pulls]


@dataclass
class Accounts:
    """What the pull requests say of the people, who go by their places among the contacts."""

    contacts: list[bytes]
    places: set[int] = field(default_factory=set)
    bots: set[int] = field(default_factory=set)
    same: list[tuple[int, int]] = field(default_factory=list)
    sightings: Counter[tuple[int, int]] = field(default_factory=Counter)
    """How often an account opened or merged what a contact of git committed."""
    _by_key: dict[str, int] = field(default_factory=dict)

    def add(self, pulls: Sequence[PullRequest]) -> None:
        """An export gives a name only in some places. One that two accounts have joins neither."""
        known: dict[str, Account] = {}
        for pull in pulls:
            for it in filter(None, (pull.author, pull.merger, *pull.approvers)):
                was = known.get(it.key, it)
                known[it.key] = Account(*(a or b for a, b in zip(was, it, strict=True)))  # type: ignore[arg-type]
        bearers = Counter(it.name.lower() for it in known.values())
        for key, it in [*known.items(), ("", Account(""))]:
            name = it.name if it.name and bearers[it.name.lower()] == 1 else it.login or it.name
            own = it.login and account_address(it.login.replace(" ", "-"))
            first = self._by_key[key] = len(self.contacts)
            for address in [each for each in (own, it.address) if each] or [""]:
                self.places.add(at := len(self.contacts))
                self.same.append((first, at))
                self.bots |= {at} if it.is_bot else set()
                self.contacts.append(f"{name} <{address}>".encode())

    def place(self, account: Account | None) -> int:
        return self._by_key[account.key if account else ""]

    def logins_of_authors(self, members: Positions) -> Iterator[tuple[int, int]]:
        """An account is the person whose commits it mostly brings, if it brings most of those.

        So a maintainer who sends in someone else's patch does not become that person.
        """
        seen: Counter[tuple[int, int]] = Counter()
        of_account, of_member, contact_of = Counter[int](), Counter[int](), {}
        for (account, contact), times in self.sightings.items():
            if (member := int(members[contact])) >= 0 and members[account] >= 0:
                seen[account, member] += times
                of_account[account] += times
                of_member[member] += times
                contact_of[member] = contact
        has_login = set(members[[*self.places]].tolist())
        in_git = set(np.delete(members, [*self.places]).tolist())
        for (account, member), times in seen.items():
            # Where both are known already by a name or an address, one sighting is too little.
            is_open = times > 1 or (member not in has_login and members[account] not in in_git)
            if is_open and 2 * times > max(of_account[account], of_member[member]):
                yield account, contact_of[member]


def with_pulls(
    history: History, pulls: Sequence[PullRequest], window: Window
) -> tuple[History, Accounts, int]:
    """Also gives how many of them the history had. Each commit's ``pull`` is a place, or -1."""
    accounts = Accounts(list(history.contacts))
    if not pulls:
        return history, accounts, 0
    accounts.add(pulls)
    found = commits_of(history, pulls)
    branches = _branches(history, found)
    authors = history.commits["author"].tolist()
    pull_of, ids, taken = [-1] * len(history.ids), list(history.ids), set(history.ids)
    commits, approvals, changes, older = [], [], [], set[str]()
    for place in sorted(range(len(pulls)), key=lambda at: pulls[at].seconds):
        pull, author = pulls[place], accounts.place(pulls[place].author)
        seconds = window.possible(b"%d" % pull.seconds)
        if rows := branches.get(found[place]):
            accounts.sightings[
                author, Counter(authors[at] for at in rows).most_common(1)[0][0]
            ] += 1
            if found[place] not in rows:
                accounts.sightings[accounts.place(pull.merger), authors[found[place]]] += 1
        elif window.holds(seconds):
            rows = [len(ids)]
            added = sum(is_new and path not in older for path, is_new in pull.files.items())
            commits.append((seconds, author, author, 0, pull.number, added, -1))
            changes += [(history.renames.number(path.encode()), len(ids)) for path in pull.files]
            made_up = hashlib.sha256(b"%d %d" % (pull.number, pull.seconds)).hexdigest().encode()
            ids.append(made_up if not pull.commit or pull.commit in taken else pull.commit)
            taken.add(pull.commit)
            pull_of.append(-1)
        older.update(pull.files)
        for at in rows or ():
            pull_of[at] = place
            approvals += [(at, APPROVED, accounts.place(it)) for it in pull.approvers]

    def longer(table: pd.DataFrame, rows: Sequence[tuple[int, ...]]) -> pd.DataFrame:
        return pd.concat([table, frame(rows, *table.columns)], ignore_index=True)

    joined = replace(
        history,
        ids=ids,
        commits=longer(history.commits, commits).assign(pull=np.array(pull_of, np.int64)),
        trailers=longer(history.trailers, approvals),
        changes=longer(history.changes, changes),
        contacts=accounts.contacts,
    )
    return joined, accounts, sum(at >= 0 for at in found)


def _branches(history: History, merging: Sequence[int]) -> dict[int, list[int]]:
    """For each of these commits, all that came in with it: by a merge, a rebase or a squash."""
    merged = defaultdict(list)
    for at, merge in enumerate(history.commits["merge"].tolist()):
        merged[merge].append(at)
    seconds, author, committer, number = (
        history.commits[it].tolist() for it in ("seconds", "author", "committer", "number")
    )
    branches = {last: merged.get(last) or [last] for last in merging if last >= 0}
    for last in branches.keys() - merged.keys():
        for at in range(last + 1, len(seconds)):
            is_own = at in branches or number[at] or number[last] or at in merged
            same_hands = (author[at], committer[at]) == (author[last], committer[last])
            if is_own or not same_hands or abs(seconds[at] - seconds[last]) > _SAME_REBASE:
                break
            branches[last].append(at)
    return branches
