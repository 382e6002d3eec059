"""Applying the inbox, which whoever takes the lease does before their own work."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vouchrank.graph.admin import hiding
from vouchrank.graph.admin.forgetting import past_request
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.receipts import last_commit
from vouchrank.graph.load.inbox_plan import InboxPlan
from vouchrank.graph.load.listing import renew_leaders
from vouchrank.graph.load.writing import write_plan
from vouchrank.graph.stored.decisions import Merges
from vouchrank.graph.stored.migrations import migrate
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.state import read_state
from vouchrank.graph.writing.batches import batches
from vouchrank.graph.writing.inbox import Entry, nodes_of, read_inbox
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import SITE_ORIGIN

ENTRIES_AT_ONCE = 2_000


def apply_inbox(writer: Writer, *, readmit: bool = True) -> None:
    """An entry is marked as applied in the transaction that writes its row, so it counts once.

    A member whom a load removed while their entry waited comes back, as if the entry had come
    first. After someone was removed on purpose, call this without ``readmit``.
    """
    database = writer.database
    if not readmit:
        last_commit(database)  # Waits for an entry that saw the member, and is not committed yet.
    while entries := read_inbox(database, applied=False, most=ENTRIES_AT_ONCE):
        if any(load.restore for load in read_state(database).unfinished):
            return  # Finishing the restore would overwrite them.
        migrate(database, writer.transaction)
        _apply(writer, entries, readmit)
        if len(entries) < ENTRIES_AT_ONCE:
            return


def _apply(writer: Writer, entries: Sequence[Entry], readmit: bool) -> None:
    database, decided = writer.database, list(_as_decided(writer.database, entries, readmit))
    # Doing either twice changes nothing, so these need not share the transaction of the rest.
    for member, hides in {it.author: it.on for it in decided if it.kind == "hidden"}.items():
        if Roster(database, ids=[member]):
            (hiding.hide if hides else hiding.unhide)(writer, member)
        elif hides:
            with batches(writer) as batch:
                hiding.record_hidden(batch, database, [member])
    rows = [entry for entry in decided if entry.kind != "hidden"]
    plan = InboxPlan(database, rows) if rows else None
    with batches(writer, atomic=True) as batch:
        # The run that follows may write without accounting, so no step's receipt may outlast this.
        batch.receipts.drop_steps()
        batch.receipts.touch(())
        if plan:
            batch.run("origins/record", origin=SITE_ORIGIN)
            write_plan(batch, plan)
        if declining := sorted({entry.author for entry in rows if entry.kind == "declined"}):
            renew_leaders(batch, database, declining)
        batch.run("inbox/delete", nodes=[*{*nodes_of(entries)} - {*nodes_of(decided)}])
        batch.run("inbox/mark_applied", nodes=nodes_of(decided))


def _as_decided(database: Database, entries: Sequence[Entry], readmit: bool) -> Iterator[Entry]:
    """Under the names that merges give, and without the forgotten."""
    members, skills = Merges.read(database, "member"), Merges.read(database, "skill")
    ids = {members.resolve(member) for entry in entries for member in entry.members}
    absent = ids - set(Roster(database, ids=sorted(ids)).table["member"])
    barred = {it for it in absent if not readmit or past_request(database, it)}
    for entry in entries:
        entry = replace(
            entry,
            author=members.resolve(entry.author),
            member=entry.member and members.resolve(entry.member),
            skill=entry.skill and skills.resolve(entry.skill),
        )
        if entry.author != entry.member and barred.isdisjoint(entry.members):
            yield entry
