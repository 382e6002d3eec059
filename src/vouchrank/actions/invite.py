"""Sign-in links. With no ``login``, the graph is the one that the environment names."""

import re
from collections.abc import Sequence

import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.ask.details import read_details
from vouchrank.graph.ask.lookup import Person, find_member
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.aliases import member_at
from vouchrank.graph.stored.decisions import Merges
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.state import read_state
from vouchrank.graph.writing import tokens
from vouchrank.graph.writing.tokens import LINK_LASTS as LINK_LASTS
from vouchrank.services.local import Services
from vouchrank.settings import Neo4jLogin
from vouchrank.text import quoted

INVITE_COLUMNS = dict.fromkeys(["member", "name", "email", "link"], "str")
LINKS_AT_ONCE = 2_000
"""Members' writes wait for each such transaction."""


def invite(members: Sequence[str], url: str, login: Neo4jLogin | None = None) -> pd.DataFrame:
    """A new link for each. With no ``members``, for all who are neither hidden nor have left."""
    if not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?/?", url, re.IGNORECASE):
        raise InputError(
            f"--url is {quoted(url)}; give the directory's address with no path, such as "
            "https://who.example.org."
        )
    with Database(login or Services().neo4j_login()) as database:
        read_state(database)
        unlisted = Unlisted.read(database)
        if members:
            people = _named(database, members)
            if gone := [person for person in people if person.member in unlisted.left]:
                raise InputError(f"{gone[0]} has left, and cannot sign in. No link was made.")
        else:
            table = Roster(database).table
            table = table[~table["member"].isin(unlisted.members())]
            people = list(map(Person, table["member"].tolist(), table["name"].tolist()))
        if not people:
            raise InputError("There is nobody to invite. Load a staff list: `vouchrank run PATH`.")
        details = read_details(database, [person.member for person in people], hidden_too=True)
        emails, links = dict(zip(details["member"], details["email"], strict=True)), []
        for start in range(0, len(people), LINKS_AT_ONCE):
            some = [tokens.Bearer(it.member) for it in people[start : start + LINKS_AT_ONCE]]
            links += tokens.issue(database, "link", some, LINK_LASTS)
    rows = [
        (it.member, it.name, emails.get(it.member), f"{url.rstrip('/')}/sign-in?token={link}")
        for it, link in zip(people, links, strict=True)
    ]
    return pd.DataFrame(rows, columns=[*INVITE_COLUMNS]).astype(INVITE_COLUMNS)


def revoke(members: Sequence[str], login: Neo4jLogin | None = None) -> dict[str, int]:
    """Also those of the ids that were merged into them. Returns how many of each kind ended."""
    with Database(login or Services().neo4j_login()) as database:
        read_state(database)
        ids, merges = (
            [it.member for it in _named(database, members)],
            Merges.read(database, "member"),
        )
        return tokens.revoke(database, [*ids, *(old for it in ids for old in merges.old_names(it))])


def _named(database: Database, members: Sequence[str]) -> list[Person]:
    found = (
        find_member(database, member_at(database, each) or each, hidden_too=True)
        for each in members
    )
    return list(dict.fromkeys(found))
