"""What a score rests on, in a word and a count."""

import json

from vouchrank.graph.ask.lookup import Ranking
from vouchrank.graph.connection.database import Database, Row
from vouchrank.names import skill_key

SUPPORT_COLUMNS = {"endorsers": "int64", "evidence": "str", "last_active": "string"}
LEFT_COLUMN = {"left": "string"}
"""Both days are ISO text. A missing one is None in a record, where NaN would not equal itself."""


def evidence_word(
    endorsers: int, deduced: bool, gave: bool, claimed: bool, settings: str, worked: bool = False
) -> str:
    """``settings`` are the skill's, as stored."""
    if endorsers:
        return "direct"
    if worked and json.loads(settings).get("weights") == "evidence":
        return "own work"
    if deduced:
        return "deduced"
    if gave and json.loads(settings).get("giving"):
        return "giving"
    return "claimed" if claimed else "head start"


def add_support(database: Database, rows: list[Row], rankings: list[Ranking]) -> None:
    """Give rows of scores their ``SUPPORT_COLUMNS`` and ``left``."""
    for row in rows:  # This stands for a member who is removed meanwhile.
        row.update(endorsers=0, evidence=None, last_active=None, left=None)
    for ranking in rankings:
        sources, settings = ranking.record["sources"], ranking.record["settings"]
        own = own_spellings(ranking)
        by_member = {row["member"]: row for row in rows if row["skill"] == ranking.skill}
        for found in database.stream("ask/support", members=[*by_member], own=own, sources=sources):
            row = by_member[found.pop("member")]
            row.update(last_active=found.pop("last_active"), left=found.pop("left"))
            row.update(
                endorsers=found["endorsers"], evidence=evidence_word(**found, settings=settings)
            )


def direct_holders(database: Database, ranking: Ranking) -> dict[str, int]:
    """Those endorsed for the skill itself, or whose own work counts, with their endorsers."""
    own_work = json.loads(ranking.record["settings"]).get("weights") == "evidence"
    found = database.one("ask/endorsees", skills=own_spellings(ranking))
    counts = zip(found["members"], found["endorsers"], strict=True)
    return {member: endorsers for member, endorsers in counts if endorsers or own_work}


def own_spellings(ranking: Ranking) -> list[str]:
    return [it for it in ranking.record["sources"] if skill_key(it) == skill_key(ranking.skill)]
