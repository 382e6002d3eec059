import tracemalloc

import numpy as np
import pytest

import vouchrank
from vouchrank.ranking.data.arrays import Endorsements
from vouchrank.ranking.deduce import learning
from vouchrank.ranking.options import LearnOptions

from networks import column, endorsed, implies, numbered, random_endorsements


def learned(table, **options):
    network = numbered(table)
    rows = learning.learn_implications(
        network.endorsements, network.skills, LearnOptions(**options)
    )
    return rows.set_index(["from_skill", "to_skill"])["probability"].to_dict()


def ratios(table, shrinkage):
    holders = table.groupby("skill")["endorsee"].agg(set).to_dict()
    return {
        (a, b): len(holders[a] & holders[b]) / (len(holders[a]) + shrinkage)
        for a in holders
        for b in holders
        if a != b and holders[a] & holders[b]
    }


def test_the_ratio_counts_members_and_not_endorsements():
    table = endorsed("a x Java", "b x Java", "a y Java", "c x S", "y y S")
    assert learned(table, method="ratio") == {("Java", "S"): 0.5, ("S", "Java"): 1}
    assert learned(table) == pytest.approx({("Java", "S"): 1 / 7, ("S", "Java"): 1 / 6})


@pytest.mark.parametrize("block", [7, 10**6])
def test_each_target_keeps_its_strongest_sources_whatever_the_block_size(monkeypatch, block):
    monkeypatch.setattr(learning, "BLOCK_PAIRS", block)
    table = random_endorsements(4, members=60, skills=30, rows=300)
    assert learned(table, method="ratio") == pytest.approx(ratios(table, 0))
    shrunk, expected = ratios(table, 2), {}
    for target in set(table["skill"]):
        sources = sorted((-p, a) for (a, b), p in shrunk.items() if b == target and p >= 0.3)
        expected |= {(source, target): -p for p, source in sources[:3]}
    assert learned(table, shrinkage=2, per_target=3, min_probability=0.3) == pytest.approx(expected)


@pytest.mark.parametrize("block", [7, 10**6])
@pytest.mark.parametrize("catch_all", [0, 3, 10])
@pytest.mark.parametrize(
    "options",
    [
        LearnOptions(),
        LearnOptions(method="ratio"),
        LearnOptions(shrinkage=0, per_target=1, min_probability=0),
        LearnOptions(shrinkage=2, per_target=3, min_probability=0.3),
        LearnOptions(min_probability=1),
    ],
)
def test_catch_alls_change_no_row_and_no_order(monkeypatch, options, catch_all, block):
    random, names = np.random.default_rng(1), [f"s{number:02}" for number in range(45)]
    endorsee = np.append(random.integers(1, 40, 90), np.repeat([40, 41, 42], [80, 30, 20]))
    skill = random.integers(40, size=len(endorsee))
    endorsements = Endorsements(0 * skill, endorsee, skill)
    pair_by_pair = learning.learn_implications(endorsements, names, options)
    monkeypatch.setattr(learning, "CATCH_ALL_SKILLS", catch_all)
    monkeypatch.setattr(learning, "BLOCK_PAIRS", block)
    assert learning.learn_implications(endorsements, names, options).equals(pair_by_pair)


def test_a_member_with_every_skill_costs_no_pair_for_each_two_of_them(monkeypatch):
    weighed, strongest = [], learning._strongest
    monkeypatch.setattr(
        learning, "_strongest", lambda *pairs: weighed.append(len(pairs[0])) or strongest(*pairs)
    )
    skill, names = np.arange(3000), [f"s{number:04}" for number in range(3000)]
    rows = learning.learn_implications(Endorsements(0 * skill, 0 * skill + 1, skill), names)
    assert sum(weighed) < 25 * len(names)
    assert (len(rows), set(rows["probability"])) == (20 * len(names), {1 / 6})
    assert rows["from_skill"].tolist()[:20] == names[1:21]
    assert rows["from_skill"].tolist()[-20:] == names[:20]


def test_a_given_entry_wins_and_a_given_0_removes_a_learned_one():
    table, given = endorsed("a x A", "b x B", "c x C", "d x"), implies("A S 0.9", "B S 0")
    rows = vouchrank.rank(table, given, deduce="both", weights="confidence")
    assert column(rows) == pytest.approx({"x": 1 + 0.85 * (0.9 + 0 + 1 / 6 + 1)})


@pytest.mark.slow
def test_50_000_skills_fit_in_2_gb_even_if_some_members_hold_thousands():
    random = np.random.default_rng(0)
    endorsee = np.append(random.integers(1, 50_000, 500_000), np.repeat([1, 2], 4000))
    skill = random.integers(50_000, size=len(endorsee))
    names = [f"s{number:05}" for number in range(50_000)]
    tracemalloc.start()
    try:
        rows = learning.learn_implications(Endorsements(0 * skill, endorsee, skill), names)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2**30
    assert rows["to_skill"].value_counts().max() == 20
