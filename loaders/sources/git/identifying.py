"""The members behind one history's authors, committers, trailers and accounts."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pandas as pd

from vouchrank.loaders.sources.git.commits import CO_AUTHORED, UNDATED, History, frame
from vouchrank.loaders.sources.git.people import People, partners
from vouchrank.loaders.sources.git.pulls import Accounts
from vouchrank.loaders.tables import Positions

Contacts = Sequence[tuple[str, str]]


def identify(
    people: People, history: History, written: Contacts, mapped: Contacts, accounts: Accounts
) -> tuple[History, Positions]:
    """The history with its true authors, and the member of each contact.

    The contacts are given as they were ``written``, and as .mailmap has ``mapped`` them.
    """
    history, contacts = _with_partners(history, mapped, accounts)
    commits, lines = history.commits, history.trailers
    used = np.concatenate([commits["author"], commits["committer"], lines["contact"]])
    seconds = commits["seconds"].to_numpy()
    seconds = np.concatenate([seconds, seconds, seconds[lines["commit"]]])
    since = np.full(len(contacts), 2**62)
    np.minimum.at(since, used[seconds != UNDATED], seconds[seconds != UNDATED])
    uses = np.bincount(used, minlength=len(contacts))

    def members_by(some: People, same: Sequence[tuple[int, int]]) -> Positions:
        return some.identify(contacts, uses, since, same, accounts.places, accounts.bots)

    same = list(accounts.same)
    if accounts.sightings:
        same += accounts.logins_of_authors(members_by(deepcopy(people), same))
    members = members_by(people, same)
    ids = list(people.numbers)
    for at, (name, address) in enumerate(written):
        if members[at] >= 0 and written[at] != mapped[at] and mapped[at] == contacts[at]:
            people.note(ids[members[at]], name, address)
    return _with_human_authors(history, members), members


def _with_partners(
    history: History, mapped: Contacts, accounts: Accounts
) -> tuple[History, list[tuple[str, str]]]:
    """Where a pair signs as one, the first takes its place and the others stand beside."""
    contacts, others = list(mapped), []
    for at, (name, _) in enumerate(mapped):
        first, *rest = partners(name)
        if rest and at not in accounts.places:
            others += [(at, len(contacts) + place) for place in range(len(rest))]
            contacts[at] = first, ""
            contacts += [(it, "") for it in rest]
    if not others:
        return history, contacts
    authors = {"commit": history.commits.index, "contact": history.commits["author"]}
    lines = pd.concat([history.trailers, pd.DataFrame(authors).assign(kind=CO_AUTHORED)])
    lines = lines.merge(frame(others, "contact", "other"), on="contact")
    lines = lines.assign(contact=lines.pop("other"))
    trailers = pd.concat([history.trailers, lines], ignore_index=True)
    return replace(history, trailers=trailers), contacts


def _with_human_authors(history: History, members: Positions) -> History:
    """A tool's commit is its first human co-author's."""
    author, lines = history.commits["author"].to_numpy(copy=True), history.trailers
    helped = (members[author[lines["commit"]]] < 0) & (members[lines["contact"]] >= 0)
    first = lines[helped & (lines["kind"] == CO_AUTHORED)].drop_duplicates("commit")
    author[first["commit"]] = first["contact"]
    return replace(history, commits=history.commits.assign(author=author))
