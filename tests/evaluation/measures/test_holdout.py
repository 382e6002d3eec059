import numpy as np
import pandas as pd
import pytest

import vouchrank
from vouchrank.evaluation.measures import baselines
from vouchrank.evaluation.measures.bootstrap import resampled
from vouchrank.evaluation.measures.holdout import hold_out, holdout_rows
from vouchrank.ranking.options import RankOptions

from networks import numbered, random_endorsements


def in_order(seed, rows=400):
    table = random_endorsements(seed, members=70, skills=6, rows=rows)
    return table.assign(date=pd.date_range("2024-01-01", periods=len(table), freq="7h"))


def literal_mrr(table, score):
    """``score(known, skill)`` gives a number for some members; the others have 0."""
    found = []
    for start, stop in ((0.6, 0.8), (0.8, 1)):
        known = table[: int(start * len(table))]
        members = sorted({*known["endorser"], *known["endorsee"]})
        ranks = {
            skill: score(known, skill).reindex(members).fillna(0).round(9).rank(ascending=False)
            for skill in set(known["skill"])
        }
        for row in table[len(known) : int(stop * len(table))].itertuples():
            if row.skill in ranks and row.endorsee in members:
                found.append(1 / ranks[row.skill][row.endorsee])
    return np.mean(found)


def ranked(**options):
    return lambda known, skill: vouchrank.rank(known, skill=skill, **options).set_index("member")[
        "authority"
    ]


def faded_count(known, skill):
    age = (known["date"].max() - known["date"]) / pd.Timedelta(days=30)
    return (0.5**age).groupby(known["endorsee"]).sum()


def floored(known, skill):
    holders = known.groupby("skill")["endorsee"].agg(set)
    rows = [
        (other, skill, max(len(members & holders[skill]) / (len(members) + 5), 0.15))
        for other, members in holders.drop(skill).items()
    ]
    given = pd.DataFrame(rows, columns=["from_skill", "to_skill", "probability"])
    return ranked(implications=given, weights="confidence", half_life=30, damping=0.5)(known, skill)


@pytest.fixture(scope="module")
def measured():
    return hold_out(numbered(in_order(1)), RankOptions(hops=2, damping=0.6)).mrr.iloc[0]


@pytest.mark.parametrize(
    ("method", "score"),
    {
        "pagerank": ranked(deduce="none"),
        "count": lambda known, skill: known[known["skill"] == skill]["endorsee"].value_counts(),
        "paper": ranked(),
        "recent": ranked(weights="confidence", half_life=30, damping=0.5),
        "count-all-skills": faded_count,
        "recent-dense": floored,
        "yours": ranked(hops=2, damping=0.6),
        "tuned": ranked(hops=2, damping=0.6, tune=True),
    }.items(),
)
def test_each_method_scores_as_if_the_later_endorsements_did_not_exist(measured, method, score):
    assert measured[method] == pytest.approx(literal_mrr(in_order(1), score))


def test_intervals_are_as_wide_as_the_number_of_pairs_makes_them():
    values = np.random.default_rng(0).random(400)
    # Ten copies of each pair's result are no more evidence than one.
    resamples = resampled({"m": np.repeat(values, 10)}, np.repeat(np.arange(400), 10))["m"]
    assert resamples[0] == pytest.approx(values.mean())
    assert resamples[1:].std() == pytest.approx(values.std() / 20, rel=0.05)


def test_the_mean_counts_networks_alike_and_leaves_out_a_method_that_one_lacks(monkeypatch):
    small = hold_out(numbered(in_order(2, rows=150)), RankOptions())
    monkeypatch.setattr(baselines, "MOST_DENSE_ENTRIES", 10)
    large = hold_out(numbered(in_order(3)), RankOptions())
    assert "too large for recent-dense" in large.notes[-1]
    mrr = holdout_rows({"a": small, "b": large}).pivot_table("mrr", "method", "network")
    assert mrr["mean"].tolist() == pytest.approx((mrr["a"] + mrr["b"]) / 2, nan_ok=True)


@pytest.mark.slow
def test_evidence_weights_keep_up_with_the_paper_with_endorsed_leaders(command, shared_data):
    sites = [shared_data / "math-site", *sorted((shared_data / "question-sites").iterdir())]
    rows = pd.DataFrame(command.rows("evaluate", "--holdout", "--each", *sites))
    assert ((rows["low"] < rows["mrr"]) & (rows["mrr"] < rows["high"])).all()
    mrr = rows[rows["network"] == "mean"].set_index("method")["mrr"]
    assert mrr[["pagerank", "count", "paper"]].tolist() == pytest.approx(
        [0.14, 0.15, 0.22], abs=0.005
    )
    assert min(mrr["tuned"], mrr["evidence"]) >= mrr["paper"] - 0.01
    worst = rows.groupby("method")["unendorsed_leaders"].max()
    assert max(worst["tuned"], worst["evidence"]) <= 0.05 < worst["paper"]
