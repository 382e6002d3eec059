"""Expert profiling: one member's standing in every skill that they have anything to do with."""

import logging
from collections import Counter

import pandas as pd

from vouchrank.graph.ask.lookup import CHANGED, find_member
from vouchrank.graph.ask.support import evidence_word
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.stored.extraction import stored_skills
from vouchrank.names import settle_spellings, skill_key
from vouchrank.ranking.data.rows import SCORE_COLUMNS

log = logging.getLogger(__name__)

# A skill that has not been ranked yet has no rank.
PROFILE_COLUMNS = SCORE_COLUMNS | {
    "rank": "Int64",
    "evidence": "str",
    "claimed": "bool",
    "endorsers": "int64",
}


def read_profile(database: Database, member: str) -> pd.DataFrame:
    person = find_member(database, member)
    found = database.one("ask/evidence", member=person.member)
    if found["left"]:
        log.warning("%s left on %s, and is in no list.", person, found["left"])
    spellings = dict(found["endorsed"])
    mentioned = {*spellings, *found["claimed"]}
    known = found["scored"] if mentioned <= set(found["scored"]) else stored_skills(database)
    names = settle_spellings(dict.fromkeys(mentioned, 0), known)
    claimed = {names[spelling] for spelling in found["claimed"]}
    endorsers: Counter[str] = Counter()
    for spelling, count in spellings.items():
        endorsers[names[spelling]] += count

    skills = sorted({*found["scored"], *claimed, *endorsers} - {*found["declined"]})
    standing = database.read("ask/standing", member=person.member, skills=skills)
    by_skill = {row["skill"]: row for row in standing}
    if len(by_skill) < len(skills) or has_changed(database, (row["mark"] for row in standing)):
        log.warning(CHANGED)

    given, done = (set(map(skill_key, found[name])) for name in ("gave", "worked"))

    def evidence(skill: str) -> str:
        ranked = by_skill.get(skill, {"sources": (), "settings": "{}"})
        deduced = not spellings.keys().isdisjoint(ranked["sources"])
        gave, worked = skill_key(skill) in given, skill_key(skill) in done
        return evidence_word(
            endorsers[skill], deduced, gave, skill in claimed, ranked["settings"], worked
        )

    rows = [
        by_skill.get(skill, {})
        | {"skill": skill, "member": person.member, "name": person.name}
        | {"evidence": evidence(skill), "claimed": skill in claimed, "endorsers": endorsers[skill]}
        for skill in skills
    ]
    profile = pd.DataFrame(rows, columns=list(PROFILE_COLUMNS)).astype(PROFILE_COLUMNS)
    order = ["percentile", "authority", "skill"]
    return profile.sort_values(order, ascending=[False, False, True], ignore_index=True)
