"""Where the organisation is thin: the skills that one or two people cover."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from vouchrank.graph.ask.candidates import Candidates
from vouchrank.graph.ask.filters import Where
from vouchrank.graph.ask.kept_columns import values_in
from vouchrank.graph.ask.lookup import find_member
from vouchrank.graph.ask.succession import SUCCESSION_COLUMNS, Succession
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.extraction import extract
from vouchrank.names import HIDDEN
from vouchrank.ranking.data.arrays import Flags, Ints, pair_keys
from vouchrank.ranking.data.numbered import NumberedNetwork, positions

RISKS = ("uncovered", "one person", "two people")
"""By how many people cover the skill."""
LEADER, LARGE_SHARE = "leader leaves", "large share leaves"
"""The risks in a skill that three or more would still cover."""
LEAST_SHARE = 0.1
"""Of a skill's earned authority, to be a large share."""
ENOUGH_ENDORSERS, ENOUGH_SHARE = 3, 0.2
"""Either makes someone cover a skill. The share is of the endorsers of its most endorsed member."""
LEAST_PROBABILITY = 0.5
"""With which a given implication makes an endorsement count for the implied skill."""
RISK_COLUMNS = {
    "skill": "str",
    "group": "str",
    "risk": "str",
    "people": "int64",
    "members": "object",
    "names": "str",
    "endorsers": "int64",
    "little_known": "bool",
}

Case = tuple[str, int]
"""A skill, and the number of a group."""


def find_risks(
    database: Database,
    by: str | None,
    without: Sequence[str],
    where: Where = (),
    include_left: bool = False,
    all_groups: bool = False,
) -> pd.DataFrame:
    """The thinnest first, and among those the skill that most members have endorsed anyone for."""
    ids = [find_member(database, member).member for member in without]
    values = None if by is None else values_in(database, by)
    extracted = extract(database)
    network = extracted.network
    candidates = Candidates(database, extracted.roster, where, include_left)
    leaving = candidates.flags(ids)
    candidates = candidates.admitting(leaving)
    group, groups = _groups(network, values, candidates)
    cover = _cover(network)
    # Within a group or a filter, "a hidden member" would say too much about who it is.
    nameless = candidates.hidden & (by is None and not candidates.is_filtered)
    counts = candidates.listed | nameless & (include_left | ~candidates.left)
    covering = _covering(network, cover, candidates, np.where(counts, group, -1))
    staying = {case: members[~leaving[members]] for case, members in covering.items()}

    totals = cover.drop_duplicates("skill")[["skill", "endorsers"]].to_numpy().tolist()
    endorsers = {network.skills[skill]: total for skill, total in totals}
    nobody, risks = np.empty(0, np.int64), dict[Case, str]()
    if ids:
        succession = Succession(database, extracted, candidates, group, leaving)
        cases = {case for case in covering if len(staying[case]) < len(covering[case])}
        for case, holding in succession.holdings.items():
            if holding.leads or (case in cases and holding.share >= LEAST_SHARE):
                risks[case] = LEADER if holding.leads else LARGE_SHARE
        cases |= risks.keys()
    elif by is None or all_groups:
        cases = set(product(endorsers, range(len(groups))))
    else:
        cases = set(covering)
    for case in cases:
        if (people := len(staying.get(case, nobody))) < len(RISKS):
            risks[case] = RISKS[people]

    member, name = (np.where(nameless, HIDDEN, network.members[it]) for it in ("member", "name"))
    found = []
    for (skill, at), risk in risks.items():
        members, total = staying.get((skill, at), nobody), endorsers.get(skill, 0)
        first = sorted(members[: len(RISKS)].tolist(), key=lambda it: bool(nameless[it]))
        found.append(
            (
                *(skill, groups[at], risk, len(members), member[first].tolist()),
                *(", ".join(name[first]), total, total < ENOUGH_ENDORSERS),
            )
        )
    rows = pd.DataFrame(found, columns=[*RISK_COLUMNS]).astype(RISK_COLUMNS)
    if ids:
        more = pd.DataFrame(succession.columns([*risks]), columns=[*SUCCESSION_COLUMNS])
        rows = rows.join(more.astype(SUCCESSION_COLUMNS))
    order = {"people": True, "endorsers": False, "skill": True, "group": True}
    rows = rows.sort_values([*order], ascending=[*order.values()], ignore_index=True)
    return rows.drop(columns="group") if by is None else rows


def _groups(
    network: NumberedNetwork, values: pd.DataFrame | None, candidates: Candidates
) -> tuple[Ints, list[str]]:
    """Each member's group or -1, and the groups that have a candidate."""
    if values is None:
        return np.zeros(len(network.members), np.int64), [""]
    value = network.members["member"].map(values.set_index("member")["value"])
    group, names = pd.factorize(value.where(candidates.listed))
    return group.astype(np.int64), list(names)


def _covering(
    network: NumberedNetwork, cover: pd.DataFrame, candidates: Candidates, group: Ints
) -> dict[Case, Ints]:
    """Who covers each skill in each group, the most endorsed first."""
    declined = [
        pair_keys(np.array([at]), candidates.declined(skill))
        for at, skill in enumerate(network.skills)
        if skill in candidates.unlisted.declined
    ]
    cover = cover.sort_values(["received", "endorsee"], ascending=[False, True])
    skill, member = cover["skill"].to_numpy(), cover["endorsee"].to_numpy()
    counts: Flags = (group[member] >= 0) & ~np.isin(
        pair_keys(skill, member), np.concatenate([[-1], *declined])
    )
    skill, member = skill[counts], member[counts]
    places = pd.Series(member).groupby(pair_keys(skill, group[member])).indices
    return {
        (network.skills[skill[at[0]]], int(group[member[at[0]]])): member[at]
        for at in places.values()
    }


def _cover(network: NumberedNetwork) -> pd.DataFrame:
    """A row for each skill and ``endorsee`` who covers it."""
    given = network.endorsements
    arcs = pd.DataFrame(
        {"endorser": given.endorser, "endorsee": given.endorsee, "source": given.skill}
    )
    skills, own = pd.Index(network.skills, dtype="str"), np.arange(len(network.skills))
    strong = network.implications[network.implications["probability"] >= LEAST_PROBABILITY]
    source, skill = (
        np.append(own, positions(skills, strong[end])) for end in ("from_skill", "to_skill")
    )
    arcs = arcs[given.endorser != given.endorsee].merge(
        pd.DataFrame({"source": source, "skill": skill})
    )
    cover: pd.DataFrame = (
        arcs.groupby(["skill", "endorsee"])["endorser"].nunique().reset_index(name="received")
    )
    enough = ENOUGH_SHARE * cover.groupby("skill")["received"].transform("max")
    cover = cover[cover["received"] >= enough.round(6).clip(upper=ENOUGH_ENDORSERS)]
    return cover.assign(endorsers=cover["skill"].map(arcs.groupby("skill")["endorser"].nunique()))
