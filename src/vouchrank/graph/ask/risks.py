"""Where the organisation is thin: the skills that one or two people cover."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vouchrank.graph.ask.kept_columns import values_in
from vouchrank.graph.ask.lookup import find_member
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.decisions import hidden_members
from vouchrank.graph.stored.extraction import extract
from vouchrank.names import HIDDEN
from vouchrank.ranking.data.numbered import NumberedNetwork, positions

RISKS = ("uncovered", "one person", "two people")
"""By how many people cover the skill."""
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
}


def find_risks(database: Database, by: str | None, without: Sequence[str]) -> pd.DataFrame:
    """The thinnest first, and among those the skill that most members have endorsed anyone for."""
    leaving = [find_member(database, member).member for member in without]
    groups = None if by is None else values_in(database, by)
    network = extract(database).network
    cover = _cover(network).assign(group="")
    cover = cover.join(network.members.reset_index(drop=True), on="endorsee")
    if groups is not None:
        cover = cover.merge(groups, on="member").assign(group=lambda rows: rows["value"])
    cover["stays"] = ~cover["member"].isin(leaving)
    stays = cover.groupby(["skill", "group"])["stays"].transform
    cover = cover[(stays("sum") < len(RISKS)) & ~(stays("all") & bool(leaving))]
    cover.loc[cover["member"].isin(hidden_members(database)), ["member", "name"]] = HIDDEN
    cover = cover.sort_values(["received", "member"], ascending=[False, True])

    found: dict[tuple[int, str, int], list[tuple[str, str]]] = {}
    columns = ["skill", "group", "endorsers", "stays", "member", "name"]
    for skill, group, endorsers, stayed, member, name in cover[columns].itertuples(index=False):
        found.setdefault((skill, group, endorsers), []).extend([(member, name)] * stayed)
    rows = pd.DataFrame(
        [
            (
                *(network.skills[skill], group, RISKS[len(people)], len(people)),
                *([member for member, _ in people], ", ".join(name for _, name in people)),
                endorsers,
            )
            for (skill, group, endorsers), people in found.items()
        ],
        columns=[*RISK_COLUMNS],
    ).astype(RISK_COLUMNS)
    order = {"people": True, "endorsers": False, "skill": True, "group": True}
    rows = rows.sort_values([*order], ascending=[*order.values()], ignore_index=True)
    return rows.drop(columns="group") if by is None else rows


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
