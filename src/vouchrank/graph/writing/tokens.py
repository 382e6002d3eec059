"""Sign-in links and sessions. The graph has only their hashes, and no backup has even those."""

import hashlib
import re
import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import Literal, NamedTuple

from vouchrank.graph.connection.database import Database, Transaction
from vouchrank.graph.writing.inbox import unleased

Kind = Literal["link", "session"]
LINK_LASTS = timedelta(days=14)
# It begins with the id of its node, which spares an index.
_TOKEN = re.compile(r"([0-9]{1,15})-([0-9a-f]{48})")


class Bearer(NamedTuple):
    """Whom a token stands for. Only someone who may not write has an ``address``."""

    member: str | None
    address: str | None = None


def issue(database: Database, kind: Kind, bearers: Sequence[Bearer], lasts: timedelta) -> list[str]:
    with unleased(database) as transaction:
        return _create(transaction, kind, bearers, lasts)


def bearer_of(database: Database, kind: Kind, token: str) -> Bearer | None:
    """None for one that is made up, used, ended or expired."""
    rows = (key := _key(token)) and database.read("tokens/read", kind=kind, **key)
    return Bearer(**rows[0]) if rows else None


def redeem(database: Database, link: str, lasts: timedelta) -> str | None:
    """Exchange a link for a session. Of two who try at once, one gets it."""
    if bearer := bearer_of(database, "link", link):
        with unleased(database) as transaction:
            if transaction.run("tokens/delete", kind="link", **_key(link)):
                return _create(transaction, "session", [bearer], lasts)[0]
    return None


def end_session(database: Database, token: str) -> None:
    if bearer_of(database, "session", token):
        with unleased(database) as transaction:
            transaction.run("tokens/delete", kind="session", **_key(token))


def revoke(database: Database, members: Sequence[str]) -> dict[str, int]:
    """End these members' links and sessions. Returns how many there were of each kind."""
    with unleased(database) as transaction:
        rows = transaction.run("tokens/revoke", members=[*members])
    return {"link": 0, "session": 0} | {row["kind"]: row["ended"] for row in rows}


def _create(
    transaction: Transaction, kind: Kind, bearers: Sequence[Bearer], lasts: timedelta
) -> list[str]:
    drawn = [secrets.token_hex(24) for _ in bearers]
    tokens = [
        bearer._asdict() | {"digest": _digest(secret)}
        for bearer, secret in zip(bearers, drawn, strict=True)
    ]
    milliseconds = lasts // timedelta(milliseconds=1)
    rows = transaction.run("tokens/create", tokens=tokens, kind=kind, milliseconds=milliseconds)
    return [f"{row['node']}-{secret}" for row, secret in zip(rows, drawn, strict=True)]


def _key(token: str) -> dict[str, object]:
    found = _TOKEN.fullmatch(token)
    return {"node": int(found[1]), "digest": _digest(found[2])} if found else {}


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
