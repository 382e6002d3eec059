"""Ranges and intervals, against invented surveys. With -s, the slow tests print their figures."""

from dataclasses import replace

import numpy as np
import pytest
from surveys import Company

from vouchrank.ranking.analysis.ranges import rank_ranges
from vouchrank.ranking.analysis.shares import group_shares, top_places
from vouchrank.ranking.data.arrays import Arcs
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.score.scoring import score_arcs
from vouchrank.ranking.solvers.personalisation import EVEN

PAPER, EVIDENCE = RankOptions(), RankOptions(weights="evidence")
slow = pytest.mark.slow


def ranks_of(arcs, members, options=PAPER):
    scores = score_arcs(arcs, options, EVEN)
    return scores.tie_groups().rank(scores.of(members))


def coverage(company, options, surveys):
    """For those whose median is in the top 20, and for those whom each survey puts there."""
    everyone = np.arange(company.members)
    answers = [next(company.survey()) for _ in range(200)]
    ranks = np.array([ranks_of(arcs, everyone, options) for arcs in answers])
    median = np.median(ranks, axis=0)
    ranges = np.array([rank_ranges(arcs, options, EVEN, everyone) for arcs in answers[:surveys]])
    held = (ranges[:, 0] <= median) & (median <= ranges[:, 1])
    return held[:, np.argsort(median)[:20]].mean(), held[ranks[:surveys] <= 20].mean()


def test_a_range_holds_the_median_rank_about_four_times_in_five():
    assert all(0.7 <= each <= 0.9 for each in coverage(Company(0, members=200), PAPER, 15))


@slow
@pytest.mark.parametrize("options", [PAPER, EVIDENCE], ids=["paper", "evidence"])
@pytest.mark.parametrize(
    "kind",
    [{}, {"answering": 1, "named": 5}, {"answering": 0.3, "named": 2}, {"discernment": 0.6}],
    ids=["usual", "thorough", "sparse", "vague"],
)
def test_ranges_in_several_companies(kind, options):
    held = np.mean([coverage(Company(seed, **kind), options, 20) for seed in range(5)], axis=0)
    print(f"\n{kind} {options.weights}: {held[0]:.0%}, and of the listed {held[1]:.0%}")
    assert 0.7 <= held[0] <= 0.9


def test_a_clear_leader_is_sure_and_one_endorsement_says_little():
    endorsee = np.repeat([0, 1, 2, 3], [60, 12, 11, 1])
    arcs = Arcs(np.arange(4, 88), endorsee, np.ones(84))
    low, high = rank_ranges(arcs, PAPER, EVEN, np.arange(4))
    assert [*zip(low, high, strict=True)] == [(1, 1), (2, 3), (2, 3), (4, 5)]


def test_own_work_is_resampled_piece_by_piece():
    nobody = np.empty(0, np.int64)
    arcs = Arcs(nobody, nobody, np.empty(0), np.empty(0))
    arcs = replace(arcs, work=(np.arange(4), np.array([300.0, 50, 48, 1e-90])))
    low, high = rank_ranges(arcs, EVIDENCE, EVEN, np.arange(3))
    assert [*zip(low, high, strict=True)] == [(1, 1), (2, 3), (2, 3)]


def alarms(companies, **kind):
    """How often any group's interval misses its share of the members."""
    raised = []
    for seed in range(companies):
        company = Company(seed, **kind)
        scored = [score_arcs(arcs, PAPER, EVEN) for arcs in company.survey()]
        ranked = [(each.members, each.tie_groups().rank(each.authority)) for each in scored]
        shares = group_shares(top_places(ranked, 10, company.members), company.office)
        raised.append(((shares.of_members < shares.low) | (shares.of_members > shares.high)).any())
    return float(np.mean(raised))


def test_a_planted_bias_is_found_and_a_fair_network_is_left_alone():
    assert alarms(60, members=120, skills=10) <= 0.05
    assert alarms(20, members=120, skills=10, favour=1.5) >= 0.9


@slow
@pytest.mark.parametrize(
    "offices", [(0.68, 0.32), (0.5, 0.3, 0.2), (0.3, 0.3, 0.2, 0.1, 0.05, 0.05)]
)
def test_alarms_in_many_companies(offices):
    false = alarms(400, skills=20, offices=offices)
    found = [alarms(100, skills=20, offices=offices, favour=np.log(it)) for it in (1.5, 2, 3)]
    print(f"\n{offices}: {false:.1%} false alarms; found at odds of 1.5, 2 and 3: {found}")
    assert false <= 0.05 < 0.8 <= found[-1]


def test_leading_many_skills_makes_a_person_no_more_evidence():
    places, group = np.repeat([1.0, 0.0], [8, 192]), np.arange(200) // 100
    once, often = group_shares(places, group), group_shares(50 * places, group)
    assert once.low == pytest.approx(often.low)
    # Eight heads in a row, as Clopper and Pearson have it; a little more, as nobody is drawn twice.
    assert once.low[0] == pytest.approx(0.005 ** (1 / (8 * 199 / 192)))


def test_those_who_tie_for_the_last_places_share_them():
    skill = np.array([4, 0, 1, 2, 3]), np.array([3, 7, 7, 7, 20])
    assert top_places([skill, skill], 3, 6) == pytest.approx([4 / 3, 4 / 3, 4 / 3, 0, 2, 0])
