"""Ranking what members have entered on the site."""

from dataclasses import replace

from vouchrank.actions.networks import trusted_ids
from vouchrank.actions.rank import RankSteps, rank_graph
from vouchrank.actions.summaries import RankSummary
from vouchrank.graph.admin.forgetting import rankings_as_stored
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.decisions import Merges
from vouchrank.graph.stored.state import read_state, stored_skills
from vouchrank.graph.writing.inbox import nodes_of, read_inbox
from vouchrank.graph.writing.lease import Writer
from vouchrank.names import skill_key
from vouchrank.ranking.options import RankOptions


def rank_vouches(
    writer: Writer, first: RankOptions, steps: RankSteps | None = None
) -> list[RankSummary]:
    """Bring the scores up to date with the entries that are applied, and then delete those.

    ``first`` are the options for a graph that has never been ranked.
    """
    writer.receipts.touch(())
    if not (entries := read_inbox(writer.database, applied=True)):
        return []
    touched = {entry.skill for entry in entries if entry.skill}
    summaries = [
        rank_graph(writer, options, trusted, steps)
        for options, trusted in (_rankings(writer.database, touched, first) if touched else ())
    ]
    with writer.transaction() as transaction:
        transaction.run("inbox/delete", nodes=nodes_of(entries))
    return summaries


def _rankings(
    database: Database, touched: set[str], first: RankOptions
) -> list[tuple[RankOptions, list[str] | None]]:
    """Each skill as it was last ranked. One that never was gets the latest options."""
    if not (rankings := rankings_as_stored(database)):
        if settings := read_state(database).settings:
            first = RankOptions.from_stored(settings)
        deduce = "auto" if first.deduce == "given" else first.deduce
        options = replace(first, skill=(), full=False, deduce=deduce)
        return [(options, trusted_ids(options))]
    *earlier, (latest, trusted) = rankings
    if latest.skill:
        skills, merges = stored_skills(database), Merges.read(database, "skill")
        keys = {skill_key(merges.resolve(skill)) for skill in touched}
        ranked = {skill for options, _ in rankings for skill in options.skill}
        named = (
            *latest.skill,
            *(it for it in skills if skill_key(it) in keys and it not in ranked),
        )
        latest = replace(latest, skill=() if len(named) == len(skills) else named)
    return [*earlier, (latest, trusted)]
