"""`fairness`: how the top places are shared among the groups of a kept column."""

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.ask.candidates import Candidates
from vouchrank.graph.ask.filters import Where
from vouchrank.graph.ask.kept_columns import values_in
from vouchrank.graph.ask.lookup import CHANGED, find_rankings
from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.version import has_changed
from vouchrank.graph.stored.extraction import extract
from vouchrank.graph.stored.scores import read_scores
from vouchrank.ranking.analysis.shares import group_shares, top_places
from vouchrank.ranking.data.arrays import Endorsements, Floats, Ints, pair_keys, split_pairs
from vouchrank.text import quoted

log = logging.getLogger(__name__)

SMALLEST_GROUP = 5
POOLED, NO_VALUE = "(small groups)", "(no value)"
FAIRNESS_COLUMNS = {
    "group": "str",
    "members": "int64",
    "share_of_members": "float64",
    "share_of_top": "float64",
    "low": "float64",
    "high": "float64",
    "gap": "str",
    "took_part": "int64",
    "endorse_own": "float64",
}


def compare_groups(
    database: Database,
    by: str,
    skills: Sequence[str] = (),
    top: int = 10,
    where: Where = (),
    include_left: bool = False,
) -> pd.DataFrame:
    """The largest group first. ``attrs["left_out"]`` counts those too few even to be pooled."""
    if top < 1:
        raise InputError(f"top is {top}; use 1 or more.")
    values = values_in(database, by, private=True)
    extracted = extract(database)
    network, roster = extracted.network, extracted.roster
    rankings = find_rankings(database, skills or network.skills, skip_unranked=not skills)
    if has_changed(database, (ranking.record["mark"] for ranking in rankings)):
        log.warning(CHANGED)
    candidates = Candidates(database, roster, where, include_left)
    value = roster.table["member"].map(
        values.drop_duplicates("member").set_index("member")["value"]
    )
    group, names = _groups(value.fillna(NO_VALUE).where(candidates.listed))
    if len(names) < 2:
        raise InputError(
            f"The column {quoted(by)} does not divide these members into two groups of "
            f"{SMALLEST_GROUP} or more. Use a column with few values, such as the office."
        )

    stored, ranked = read_scores(database.stream, roster, [it.skill for it in rankings]), []
    for ranking in rankings:
        members, authority = stored.pop(ranking.skill)
        counts = candidates.among(ranking.skill, members)
        ranked.append((members[counts], ranking.ladder.rank(authority[counts])))
    places, compared = top_places(ranked, top, len(roster)), group >= 0
    if not places[compared].any():
        raise InputError(
            "None of these members has a score, so there are no top places to compare."
        )
    shares = group_shares(places[compared], group[compared])
    given = network.endorsements
    if skills:
        asked = pd.Index(network.skills).isin([ranking.skill for ranking in rankings])
        given = given.where(asked[given.skill])
    took_part, endorse_own = _giving(given, group)
    gaps = [shares.low > shares.of_members, shares.high < shares.of_members]
    columns = (
        *(names, np.bincount(group[compared]), shares.of_members, shares.of_top),
        *(shares.low, shares.high, np.select(gaps, ["more", "fewer"], ""), took_part, endorse_own),
    )
    rows = pd.DataFrame(dict(zip(FAIRNESS_COLUMNS, columns, strict=True))).astype(FAIRNESS_COLUMNS)
    rows = rows.sort_values(["members", "group"], ascending=[False, True], ignore_index=True)
    rows.attrs["left_out"] = int(np.count_nonzero(candidates.listed & ~compared))
    return rows


def _groups(value: "pd.Series[str]") -> tuple[Ints, list[str]]:
    """Each member's group, or -1. The small ones are pooled, and a small pool is left out."""
    for instead in (POOLED, None):
        value = value.mask(value.map(value.value_counts()) < SMALLEST_GROUP, instead)
    group, names = pd.factorize(value)
    return group.astype(np.int64), list(names)


def _giving(given: Endorsements, group: Ints) -> tuple[Ints, Floats]:
    """For each group, how many endorsed anyone, and the share of their endorsees who are in it."""
    count = group.max() + 1
    endorser, endorsee = split_pairs(np.unique(pair_keys(given.endorser, given.endorsee)))
    counts = (endorser != endorsee) & (group[endorser] >= 0)
    took_part = np.bincount(group[np.unique(endorser[counts])], minlength=count)
    counts &= group[endorsee] >= 0
    source, target = group[endorser[counts]], group[endorsee[counts]]
    with np.errstate(invalid="ignore"):
        own = np.bincount(source, source == target, count) / np.bincount(source, minlength=count)
    return took_part, own
