"""Generated arrays as a network whose members are plainly invented."""

from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.network import COLUMNS, Network, TableReport
from vouchrank.ranking.data.arrays import Endorsements, Floats, Ints

FIRST_DAY, DAYS = 18_993, 1_096  # 2022 to 2024
FIT_COLUMNS = ["measure", "skill", "with_skill", "wanted", "found"]


def invented_network(
    member_count: int,
    contacts: tuple[Ints, Ints],
    endorsements: Endorsements,
    skills: list[str],
    implications: Floats,
) -> Network:
    """``implications`` is a dense Π over ``skills``; its diagonal and its zeros are left out."""
    numbers = pd.Series(np.arange(1, member_count + 1)).astype("str")
    # Equal widths make the ids sort as the numbers do.
    ids = ("m" + numbers.str.zfill(len(str(member_count)))).array
    names = pd.array(skills, dtype="str")
    source, target = np.nonzero(implications * (1 - np.eye(len(skills))))
    columns: dict[str, dict[str, object]] = {
        "members": {"member": ids, "name": "Invented " + numbers},
        "contacts": {"member": ids.take(contacts[0]), "contact": ids.take(contacts[1])},
        "endorsements": {
            "endorser": ids.take(endorsements.endorser),
            "endorsee": ids.take(endorsements.endorsee),
            "skill": names.take(endorsements.skill),
            "date": pd.to_datetime(endorsements.days(), unit="D", utc=True),
        },
        "implications": {
            "from_skill": names.take(source),
            "to_skill": names.take(target),
            "probability": implications[source, target],
            "source": "given",
        },
    }
    tables = {kind: pd.DataFrame(table).astype(COLUMNS[kind]) for kind, table in columns.items()}
    reports = tuple(TableReport(f"invented {kind}", kind, len(it)) for kind, it in tables.items())
    return replace(Network(reports=reports), **cast("dict[str, Any]", tables))


def seeded(seed: int) -> np.random.Generator:
    if seed < 0:
        raise InputError(f"seed is {seed}; use 0 or more.")
    return np.random.default_rng(seed)


def random_days(count: int, random: np.random.Generator) -> Floats:
    """Uniform, so they say nothing about the members."""
    return FIRST_DAY + random.integers(DAYS, size=count).astype(np.float64)


def both_ways(contacts: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
    """Every endorser and endorsee that the contacts allow."""
    return np.concatenate(contacts), np.concatenate(contacts[::-1])
