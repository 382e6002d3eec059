"""EXPERT_IN anew, when someone is listed or unlisted. No score and no rank changes."""

from collections.abc import Collection

from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.leaders import leader_rows
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.scores import read_scores
from vouchrank.graph.stored.tie_groups import joined_tie_groups
from vouchrank.graph.writing.batches import Batches
from vouchrank.ranking.data.scores import Scores

SKILLS_AT_ONCE = 200


def renew_leaders(batch: Batches, database: Database, members: Collection[str]) -> None:
    """Call it in the transaction that has changed who of ``members`` is listed."""
    if not members:
        return
    unlisted = Unlisted.read_with(batch.run)
    nowhere = unlisted.members()
    gone, others = [*nowhere.intersection(members)], [*set(members) - nowhere]
    skills = [row["skill"] for row in batch.run("people/listed_in", gone=gone, others=others)]
    if not skills:
        return
    roster = Roster(database)
    numbers = roster.numbers(nowhere)
    for start in range(0, len(skills), SKILLS_AT_ONCE):
        some, rows = skills[start : start + SKILLS_AT_ONCE], []
        stored = read_scores(batch.run, roster, some)
        for row in batch.run("ask/rankings", skills=some, ladders=True):
            if row["ranked"]:
                skill, ladder = row["skill"], joined_tie_groups(row["ladder"])
                out = (
                    roster.numbers(unlisted.members(skill))
                    if skill in unlisted.declined
                    else numbers
                )
                scores = Scores(*stored[skill], 0, 0.0, True, row["unendorsed"])
                rows.append({"name": skill, "leaders": leader_rows(roster, scores, ladder, out)})
        batch.run("publish/leaders", skills=rows)
