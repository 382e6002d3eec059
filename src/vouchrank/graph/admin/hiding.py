"""Leaving a member out of every listing. No score and no rank changes."""

import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.ask.lookup import Person, find_member
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.listing import renew_leaders
from vouchrank.graph.stored.aliases import alias_digest, digests_of
from vouchrank.graph.stored.decisions import Merges, Requests
from vouchrank.graph.writing.batches import Batches, batches
from vouchrank.graph.writing.lease import Writer

HIDDEN_COLUMNS = {"member": "str", "name": "str", "since": "str"}


def list_hidden(database: Database) -> pd.DataFrame:
    """Someone who has left the graph since has no name."""
    rows = database.read("decisions/hidden")
    return pd.DataFrame(rows, columns=[*HIDDEN_COLUMNS]).astype(HIDDEN_COLUMNS)


def hide(writer: Writer, wanted: str) -> Person:
    """In one transaction."""
    database = writer.database
    person = find_member(database, wanted, hidden_too=True)
    with batches(writer) as batch:
        batch.receipts.touch(())
        record_hidden(batch, database, [person.member])
        renew_leaders(batch, database, [person.member])
    return person


def unhide(writer: Writer, wanted: str) -> Person:
    """For the person, under every id that they had. Also for one who is not in the graph now."""
    database, member = writer.database, wanted.strip()
    requests, merges = Requests.read(database, "hide"), Merges.read(database, "member")
    try:
        person = find_member(database, member, hidden_too=True)
        found = [requests.find(it) for it in (person.member, *merges.old_names(person.member))]
    except InputError:
        if not any(found := [requests.find(member, [alias_digest(member)])]):
            raise
        person = Person(member, member)
    digests = requests.of_person(filter(None, found))
    ids = {requests.decisions[it].get("member", person.member) for it in digests}
    with batches(writer) as batch:
        batch.receipts.touch(())
        batch.run("decisions/withdraw", digests=digests)
        renew_leaders(batch, database, ids)
    return person


def record_hidden(batch: Batches, database: Database, members: list[str]) -> None:
    """``members`` are ids of one person. Those that were merged into them are added."""
    merges = Merges.read(database, "member")
    ids = [*members, *(old for member in members for old in merges.old_names(member))]
    requests = Requests("hide", (row["values"] for row in batch.run("decisions/read", kind="hide")))
    batch.run("decisions/record", requests=requests.record(ids, digests_of(database, ids)))
    batch.run("decisions/mark_hidden", members=requests.among(ids))
