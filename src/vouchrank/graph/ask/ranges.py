"""`experts --range`: the likely ranks, under the Π and settings that each skill was ranked with."""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.sparse import csc_array

from vouchrank.graph.ask.lookup import Ranking
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.extraction import Extract, extract_part
from vouchrank.names import settle_spellings
from vouchrank.ranking.analysis.ranges import rank_ranges
from vouchrank.ranking.data.arrays import Arcs
from vouchrank.ranking.data.numbered import counted_endorsements
from vouchrank.ranking.deduce.ageing import Ageing
from vouchrank.ranking.deduce.deduction import weighted_arcs
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.solvers.personalisation import Base


def add_ranges(database: Database, rows: list[Row], rankings: Sequence[Ranking]) -> None:
    """Give rows of scores their ``rank_low`` and ``rank_high``."""
    for ranking in rankings:
        if not (own := [row for row in rows if row["skill"] == ranking.skill]):
            continue
        options = RankOptions.from_stored(json.loads(ranking.record["settings"]))
        extracted, arcs = _arcs(database, ranking, options)
        ids = pd.Index(extracted.roster.table["member"])
        members = ids.get_indexer(pd.Index([row["member"] for row in own])).astype(np.int64)
        low, high = rank_ranges(arcs, options, _base(database, ranking, ids), members)
        for row, best, worst in zip(own, low.tolist(), high.tolist(), strict=True):
            # The stored rank lies outside only if the graph has changed since.
            row.update(rank_low=min(best, row["rank"]), rank_high=max(worst, row["rank"]))


def _arcs(database: Database, ranking: Ranking, options: RankOptions) -> tuple[Extract, Arcs]:
    record = ranking.record
    names = settle_spellings(dict.fromkeys(record["sources"], 0), [ranking.skill])
    strength = dict(
        zip(map(names.__getitem__, record["sources"]), record["probabilities"], strict=True)
    )
    skills = sorted(strength)
    sources, target = np.arange(len(skills)), np.array([skills.index(ranking.skill)])
    extracted = extract_part(
        database,
        names,
        skills,
        sources,
        contacts=options.contacts_only,
        dates=options.half_life is not None,
        repeats=options.counts_repeats,
    )
    column = [strength[skill] for skill in skills], (sources, target.repeat(len(skills)))
    days = record["newestDay"], record["oldestDay"]
    (arcs,) = weighted_arcs(
        counted_endorsements(extracted.network, options.contacts_only),
        csc_array(column, shape=(len(skills), len(skills))),
        target,
        options,
        Ageing(options.half_life, *days) if options.half_life else None,
    )
    return extracted, arcs


def _base(database: Database, ranking: Ranking, ids: "pd.Index[str]") -> Base:
    for base in database.read("ask/base", digest=ranking.record["base"]):
        members = ids.get_indexer(pd.Index(base["members"])).astype(np.int64)
        order = np.argsort(members)[np.count_nonzero(members < 0) :]
        return Base(members[order], np.array(base["authority"])[order], ranking.unendorsed)
    return Base.even(ranking.unendorsed)
