"""Whole tables: every score, and the list of skills."""

import logging
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

import pandas as pd

from vouchrank.details import DETAILS
from vouchrank.graph.ask.details import read_details
from vouchrank.graph.ask.filters import Where, chosen_members
from vouchrank.graph.ask.kept_columns import values_in
from vouchrank.graph.ask.lookup import CHANGED, Ranking, find_rankings
from vouchrank.graph.ask.support import add_support, direct_holders
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.stored.extraction import stored_skills
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.scores import read_scores
from vouchrank.names import column_key, settle_spellings
from vouchrank.network import positions
from vouchrank.ranking.data.rows import SCORE_COLUMNS, score_rows, stack_rows

log = logging.getLogger(__name__)

ROWS_PER_PART = 200_000
EVIDENCE = {"endorsers": "int64", "evidence": "str"}
SKILL_COLUMNS = {
    "skill": "str",
    "endorsements": "int64",
    "experts": "Int64",
    "claims": "int64",
    "implied_by": "int64",
    "ranked_at": "datetime64[ms, UTC]",
}


def export_scores(
    database: Database,
    skills: Sequence[str],
    all_members: bool,
    where: Where = (),
    columns: Sequence[str] = (),
    include_left: bool = False,
) -> Iterator[pd.DataFrame]:
    """The rows in parts, of which there is at least one: members × skills may not fit in memory."""
    everything = sorted(set(settle_spellings({}, stored_skills(database)).values()))
    rankings = find_rankings(database, skills or everything, skip_unranked=not skills)
    if not everything:
        log.warning("The graph is empty. Load and rank endorsements with `vouchrank run PATH`.")
    if has_changed(database, (ranking.record["mark"] for ranking in rankings)):
        log.warning(CHANGED)
    roster, unlisted = Roster(database), Unlisted.read(database)
    chosen, added = chosen_members(database, where), _added_columns(database, columns)
    if include_left:
        added["left"] = read_details(database, [*unlisted.left]).set_index("member")["left"]
    nowhere = _among(roster, unlisted.members(None, include_left))
    if chosen is not None:
        nowhere |= ~_among(roster, chosen)
    ids = roster.table["member"]
    excluded, listed = ids[nowhere], ids[~nowhere]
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
        if len(excluded):
            fewer = len(listed) < len(excluded)
            rows = rows[(positions(listed if fewer else excluded, rows["member"]) >= 0) == fewer]
        if declined := unlisted.declined.get(ranking.skill):
            rows = rows[~rows["member"].isin(declined)]
        if columns:
            rows = _with_evidence(database, ranking, rows)
        rows = rows.assign(
            **{name: rows["member"].map(it).astype("str") for name, it in added.items()}
        )
        part.append(rows)
        size += len(rows)
        if size >= ROWS_PER_PART:
            yield stack_rows(part)
            part, size = [], 0
    if part or not rankings:
        yield stack_rows(part)


def _among(roster: Roster, members: Collection[str]) -> "pd.Series[bool]":
    return roster.table["member"].isin(members)


def _added_columns(database: Database, columns: Sequence[str]) -> dict[str, "pd.Series[str]"]:
    """By header, the values by member. A column with a meaning comes before a kept one."""
    added = {}
    for column in columns:
        name, rows = column_key(column), None
        if name in DETAILS and name != "left":
            found = pd.DataFrame(database.read("ask/details_in", columns=[name]))
            rows = found.explode("member") if len(found) else None
        rows = values_in(database, column) if rows is None else rows
        header = f"kept {column}" if column in (*SCORE_COLUMNS, *EVIDENCE, "left") else column
        added[header] = rows.drop_duplicates("member").set_index("member")["value"]
    return added


def _with_evidence(database: Database, ranking: Ranking, rows: pd.DataFrame) -> pd.DataFrame:
    """Most rows are direct or deduced, which the skill's endorsements show for all at once."""
    direct = direct_holders(database, ranking)
    reached = database.one("ask/endorsees", skills=ranking.record["sources"])
    words = {
        it: "deduced" for it, n in zip(reached["members"], reached["endorsers"], strict=True) if n
    }
    words |= {member: "direct" if count else "own work" for member, count in direct.items()}
    scoring = rows["member"][rows["authority"] > ranking.unendorsed]
    others = [{"skill": ranking.skill, "member": it} for it in scoring if it not in words]
    add_support(database, others, [ranking])
    words |= {row["member"]: row["evidence"] for row in others}
    members = rows["member"]
    rows = rows.assign(endorsers=members.map(direct).fillna(0), evidence=members.map(words))
    return rows.astype(EVIDENCE)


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
