"""What a score rests on, in a word and a count."""

import json

from vouchrank.graph.ask.lookup import Ranking
from vouchrank.graph.connection.database import Database, Row
from vouchrank.names import skill_key

SUPPORT_COLUMNS = {"endorsers": "int64", "evidence": "str"}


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
    """Give rows of scores their ``SUPPORT_COLUMNS``."""
    for row in rows:  # This stands for a member who is removed meanwhile.
        row.update(endorsers=0, evidence=None)
    for ranking in rankings:
        sources, settings = ranking.record["sources"], ranking.record["settings"]
        own = [source for source in sources if skill_key(source) == skill_key(ranking.skill)]
        by_member = {row["member"]: row for row in rows if row["skill"] == ranking.skill}
        for found in database.stream("ask/support", members=[*by_member], own=own, sources=sources):
            by_member[found.pop("member")].update(
                endorsers=found["endorsers"], evidence=evidence_word(**found, settings=settings)
            )
