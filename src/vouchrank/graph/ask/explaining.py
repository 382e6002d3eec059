"""Who stands behind one score, under the implications and settings that it was ranked with."""

import json
import logging
import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.ask.lookup import CHANGED, find_member, find_rankings
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.stored.decisions import hidden_members
from vouchrank.graph.stored.extraction import days_of
from vouchrank.graph.stored.repeats import UNDATED, repeat_rows
from vouchrank.graph.stored.scores import score_key
from vouchrank.names import HIDDEN, settle_spellings
from vouchrank.ranking.data.arrays import Endorsements, split_pairs
from vouchrank.ranking.deduce.ageing import Ageing
from vouchrank.ranking.explanation import explain
from vouchrank.ranking.options import RankOptions
from vouchrank.text import quoted

log = logging.getLogger(__name__)

EXPLAIN_COLUMNS = {
    "endorser": "str",
    "weight": "float64",
    "direct": "bool",
    "via": "str",
    "contribution": "float64",
    "share": "float64",
    "name": "str",
    "endorser_authority": "float64",
    "times": "int64",
    "origins": "str",
}
GIVING = "own endorsements of others"
OWN_WORK = "own work"
"""The ``via`` of the rows for a member's credit, in which they stand as their own endorser."""


def read_explanation(database: Database, member: str, skill: str) -> pd.DataFrame:
    """One row per endorser. ``attrs`` says whose score it is, its base, and whether it is stale."""
    person = find_member(database, member)
    (ranking,) = find_rankings(database, [skill], ladders=False)
    declined = database.one("people/declined", skill=ranking.skill)["members"]
    if person.member in declined:
        raise InputError(
            f"{person} is not listed for {quoted(ranking.skill)}, at their own request."
        )
    record = ranking.record
    options = RankOptions.from_stored(json.loads(record["settings"]))
    found = database.one(
        "ask/behind",
        member=person.member,
        key=score_key(ranking.skill),
        sources=record["sources"],
        base=record["base"],
        unendorsed=ranking.unendorsed,
        contacts_only=options.contacts_only,
        hits=options.ranker == "hits",
        dated=options.half_life is not None,
        undated=int(UNDATED),
    )

    names = settle_spellings(dict.fromkeys(record["sources"], 0), [ranking.skill])
    strength = dict(zip(map(names.get, record["sources"]), record["probabilities"], strict=True))
    sources = list(strength)
    number = {spelling: sources.index(name) for spelling, name in names.items()}
    ends = split_pairs(np.array(found["pairs"], dtype=np.int64))
    nodes = np.unique(np.concatenate([*ends, [found["node"], *found["nodes"]]]))
    target = int(nodes.searchsorted(found["node"]))
    endorsers = nodes.searchsorted(np.array(found["nodes"], dtype=np.int64))
    endorsements = Endorsements(
        nodes.searchsorted(ends[0]),
        nodes.searchsorted(ends[1]),
        np.array([number[spelling] for spelling in found["skills"]], dtype=np.int64),
        days_of(np.array(found["dates"], dtype=np.int64)) if options.half_life else None,
    )
    authority = np.full(len(nodes), ranking.unendorsed)
    if options.ranker == "hits":
        authority[endorsements.endorsee] = found["theirs"]
    authority[endorsers] = found["authorities"]
    at, moments, more = repeat_rows(found["repeats"])
    day = None if endorsements.day is None else np.append(endorsements.day, days_of(moments))
    occasions = replace(
        endorsements.where(np.append(np.arange(len(endorsements)), at)),
        day=day,
        times=np.append(endorsements.occasions(), more),
    )
    own = sources.index(ranking.skill)
    direct = occasions.where((occasions.endorsee == target) & (occasions.skill == own))
    times = np.bincount(direct.endorser, direct.occasions(), len(nodes))
    days = record["newestDay"], record["oldestDay"]
    result = explain(
        target,
        occasions if options.counts_repeats else endorsements,
        np.array(list(strength.values())),
        authority,
        options,
        base=found["base"],
        ageing=Ageing(options.half_life, *days) if options.half_life else None,
        singular_value=record["singularValue"] or 0.0,
        skill=own,
    )

    received = endorsements.where(endorsements.endorsee == target)
    given: dict[int, set[str]] = defaultdict(set)
    origins: dict[int, set[str]] = defaultdict(set)
    arcs = received.endorser.tolist(), received.skill.tolist(), found["origins"]
    for endorser, source, holders in zip(*arcs, strict=True):
        given[endorser].add(str(sources[source]))
        origins[endorser].update(map(str, holders))

    def via(skills: set[str]) -> str:
        related = sorted(skills - {ranking.skill}, key=lambda name: (-strength[name], name))
        return ", ".join(f"{name} ({strength[name]:.6g})" for name in related)

    stored = ranking.unendorsed if found["authority"] is None else found["authority"]
    total = result.base + result.credit + result.work + float(result.contribution.sum())
    place = pd.Index(endorsers).get_indexer(pd.Index(result.endorser)).tolist()
    rows = pd.DataFrame(
        {
            "endorser": [found["ids"][at] for at in place],
            "weight": result.weight,
            "direct": [ranking.skill in given[each] for each in result.endorser.tolist()],
            "via": [via(given[each]) for each in result.endorser.tolist()],
            "contribution": result.contribution,
            "share": result.contribution / (total or 1),
            "name": [found["names"][at] for at in place],
            "endorser_authority": authority[result.endorser],
            "times": times[result.endorser],
            "origins": [", ".join(sorted(origins[each])) for each in result.endorser.tolist()],
        }
    )
    credits = [
        (person.member, 0, False, reason, credit, credit / total, person.name, stored, *more)
        for reason, credit, more in (
            (GIVING, result.credit, (0, "")),
            (OWN_WORK, result.work, (times[target], ", ".join(sorted(origins[target])))),
        )
        if credit
    ]
    if credits:
        rows = pd.concat(
            [rows.astype(EXPLAIN_COLUMNS), pd.DataFrame(credits, columns=rows.columns)]
        )
        rows = rows.reset_index(drop=True)
    rows = rows.astype(EXPLAIN_COLUMNS)
    is_hidden = rows["endorser"].isin(hidden_members(database))
    rows.loc[is_hidden | rows["endorser"].isin(declined), "endorser_authority"] = np.nan
    rows.loc[is_hidden, ["endorser", "name"]] = HIDDEN
    rows = rows.sort_values(
        ["contribution", "endorser"], ascending=[False, True], ignore_index=True
    )

    adds_up = math.isclose(total, stored, rel_tol=1e-8, abs_tol=1e-200)
    changed = not adds_up or has_changed(database, [record["mark"]])
    if changed:
        gap = "" if adds_up else f" These rows add up to {total:.6g}, not the stored {stored:.6g}."
        log.warning("%s%s", CHANGED, gap)
    rows.attrs.update(
        member=person.member,
        name=person.name,
        skill=ranking.skill,
        authority=stored,
        base=result.base,
        changed=changed,
    )
    return rows
