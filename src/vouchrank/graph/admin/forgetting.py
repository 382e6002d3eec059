"""Taking one person out of the graph, and what it takes to rank again as before."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

from vouchrank.errors import InputError
from vouchrank.graph.ask.lookup import find_person as find_person
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.version import new_revision
from vouchrank.graph.load.removal import MEMBER_PROPERTIES, remove_scores
from vouchrank.graph.stored.aliases import alias_digest, digests_of
from vouchrank.graph.stored.decisions import Merges, Requests
from vouchrank.graph.stored.extraction import stored_skills
from vouchrank.graph.stored.kinds import AT_MEMBERS, NODES
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.state import read_state
from vouchrank.graph.writing.batches import Batches, batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.ranking.options import RankOptions
from vouchrank.text import quoted


@dataclass(frozen=True)
class Forgotten:
    shared_nodes: list[str]
    """The element ids of nodes that stay, because they hold data that is not ours."""
    unranked: list[str]
    """Skills that lost their scores, because the person was their only trusted member."""


def forget(writer: Writer, member: str, forever: bool = False) -> Forgotten:
    """In one transaction. The ids that were merged into ``member`` go with it."""
    roster, database = Roster(writer.database), writer.database
    ids = [member, *Merges.read(database, "member").old_names(member)]
    aliases, hiding = digests_of(database, ids), Requests.read(database, "hide")
    requests = Requests.read(database, "forget" if forever else "removal").record(ids, aliases)
    if hiding.among(ids):
        requests += hiding.record(ids, aliases)
    with batches(writer) as batch:
        batch.run("decisions/record", requests=requests)
        forgotten = erase(batch, ids, roster)
        batch.run("state/update", changes={"revision": new_revision()})
    return forgotten


def erase(batch: Batches, members: Sequence[str], roster: Roster) -> Forgotten:
    """Every trace of these ids, in the open transaction."""
    nodes = [row["node"] for member in members for row in batch.run("forget/nodes", member=member)]
    batch.receipts.discard()
    batch.run("remove/member_arcs", node=nodes, ours=AT_MEMBERS)
    batch.run("remove/unused_kept")
    batch.run("forget/site", members=[*members])
    for kind in NODES:
        if kind.forget:
            batch.run(kind.forget, members=[*members])
    rows = batch.run("forget/settings")
    unranked = [skill for row in rows if row["trusted"] == [] for skill in row["skills"]]
    remove_scores(batch, unranked, roster)
    rows = batch.run("forget/person", node=nodes, ours=MEMBER_PROPERTIES)
    return Forgotten([row["element"] for row in rows], unranked)


def past_request(database: Database, wanted: str) -> Row | None:
    """To be forgotten forever, or of a `forget` that was cut off before it had ranked again."""
    both = Requests.read(database, "forget"), Requests.read(database, "removal")
    return next(filter(None, (it.find(wanted, [alias_digest(wanted)]) for it in both)), None)


def close_removals(writer: Writer) -> None:
    """Once the scores no longer show those who were forgotten."""
    if digests := [*Requests.read(writer.database, "removal").decisions]:
        with batches(writer) as batch:
            batch.run("decisions/withdraw", digests=digests)


def unforget(writer: Writer, member: str) -> None:
    """For the person, under every id and alias that they had."""
    requests = Requests.read(writer.database, "forget")
    if not (request := requests.find(member, [alias_digest(member)])):
        raise InputError(
            f"{quoted(member)} is not forgotten forever. Give the id exactly as your files have "
            "it: only its hash is stored, so there is no list to look it up in."
        )
    with batches(writer) as batch:
        batch.run("decisions/withdraw", digests=requests.of_person([request]))


def rankings_as_stored(database: Database) -> list[tuple[RankOptions, list[str] | None]]:
    """The options and trusted members that ranked each skill. The latest settings come last."""
    last, skills = read_state(database).settings, len(stored_skills(database))
    rankings = []
    rows = database.read("forget/settings")
    for row in sorted(rows, key=lambda row: json.loads(row["settings"]) == last):
        only = () if len(row["skills"]) == skills else tuple(row["skills"])
        options = RankOptions.from_stored(json.loads(row["settings"]), skill=only)
        if options.deduce == "given":  # A merge may have taken the last implication away.
            options = replace(options, deduce="auto")
        rankings.append((options, None if options.trusted is None else row["trusted"]))
    return rankings
