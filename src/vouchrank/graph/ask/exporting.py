"""Whole tables: every score, and the list of skills."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from vouchrank.graph.ask.filters import Where, value_nodes
from vouchrank.graph.ask.lookup import CHANGED, find_rankings
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.stored.decisions import hidden_members
from vouchrank.graph.stored.extraction import stored_skills
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.scores import read_scores
from vouchrank.names import settle_spellings
from vouchrank.ranking.data.rows import score_rows, stack_rows

log = logging.getLogger(__name__)

ROWS_PER_PART = 200_000
SKILL_COLUMNS = {
    "skill": "str",
    "endorsements": "int64",
    "experts": "Int64",
    "claims": "int64",
    "implied_by": "int64",
    "ranked_at": "datetime64[ms, UTC]",
}


def export_scores(
    database: Database, skills: Sequence[str], all_members: bool, where: Where = ()
) -> Iterator[pd.DataFrame]:
    """The rows in parts, of which there is at least one: members × skills may not fit in memory."""
    everything = sorted(set(settle_spellings({}, stored_skills(database)).values()))
    rankings = find_rankings(database, skills or everything, skip_unranked=not skills)
    if not everything:
        log.warning("The graph is empty. Load and rank endorsements with `vouchrank run PATH`.")
    if has_changed(database, (ranking.record["mark"] for ranking in rankings)):
        log.warning(CHANGED)
    roster, hidden, chosen = Roster(database), hidden_members(database), None
    if values := value_nodes(database, where):
        chosen = database.one("ask/holders_where", nodes=values, key="id", floor=None)["member"]
    stored = read_scores(database.stream, roster, [ranking.skill for ranking in rankings])
    part, size = [], 0
    for ranking in sorted(rankings, key=lambda ranking: ranking.skill):
        rows = score_rows(
            ranking.skill,
            roster.table,
            *stored.pop(ranking.skill),
            ladder=ranking.ladder,
            scale=ranking.scale,
            member_count=ranking.members,
            all_members=all_members,
        )
        if hidden or chosen is not None:
            members = rows["member"]
            rows = rows[~members.isin(hidden) & (chosen is None or members.isin(chosen))]
        part.append(rows)
        size += len(rows)
        if size >= ROWS_PER_PART:
            yield stack_rows(part)
            part, size = [], 0
    yield stack_rows(part)


def list_skills(database: Database) -> pd.DataFrame:
    """Every skill, the most endorsed first."""
    rows = {row["skill"]: row for row in database.read("ask/skills")}
    counts = {row["skill"]: row["endorsements"] for row in database.read("extract/endorsed_skills")}
    names = settle_spellings(counts, rows)
    endorsements: Counter[str] = Counter()
    for spelling, count in counts.items():
        endorsements[names[spelling]] += count
    unloaded = {"claims": 0, "implied_by": 0}
    skills = pd.DataFrame(
        [
            rows.get(name, unloaded) | {"skill": name, "endorsements": endorsements[name]}
            for name in set(names.values())
        ],
        columns=list(SKILL_COLUMNS),
    )
    skills["ranked_at"] = pd.to_datetime(skills["ranked_at"], unit="ms", utc=True)
    return skills.astype(SKILL_COLUMNS).sort_values(
        ["endorsements", "skill"], ascending=[False, True], ignore_index=True
    )
