"""Teams, against trying every one."""

from itertools import combinations

import numpy as np
import pytest

from vouchrank.ranking.analysis.teams import Teams

NOBODY = np.empty((0, 2), np.int64)


def random_case(seed):
    """Few distinct ranks make many ties, which the contacts then decide."""
    random = np.random.default_rng(seed)
    people, skills = random.integers(1, 10), random.integers(1, 13)
    ranks = random.integers(1, random.choice([2, 4, 30]), (people, skills)).astype(float)
    ranks[random.random(ranks.shape) < random.choice([0.2, 0.5, 0.7])] = np.inf
    pairs = [pair for pair in combinations(range(people), 2) if random.random() < 0.3]
    return ranks, pairs


def badness(team, ranks, pairs):
    covered = ranks[list(team)].min(axis=0)
    knowing = sum(pair in pairs for pair in combinations(team, 2))
    return covered.max(), covered.sum(), len(team), -knowing


def every_team(people, size):
    return [team for count in range(1, size + 1) for team in combinations(range(people), count)]


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(2000), marks=pytest.mark.slow)])
def test_the_team_is_the_best_of_all_or_the_obstacles_are_the_fewest(seeds):
    found = refused = 0
    for seed in seeds:
        ranks, pairs = random_case(seed)
        teams, possible = Teams(ranks), []
        for size in (1, 2, 3, 5, 13):
            every = every_team(len(ranks), size)
            best = min(badness(team, ranks, pairs) for team in every)
            assert teams.worst_rank(size) == best[0]
            if best[0] < np.inf:
                team = teams.best(size).closest(np.array(pairs, np.int64).reshape(-1, 2))
                assert badness(team, ranks, pairs) == best, seed
                found += 1
            else:
                lacking = [np.flatnonzero(np.isinf(ranks[list(it)].min(axis=0))) for it in every]
                assert teams.obstacles(size) in [each.tolist() for each in lacking]
                assert len(teams.obstacles(size)) == min(map(len, lacking))
                refused += 1
        possible = [len(team) for team in every if badness(team, ranks, [])[0] < np.inf]
        assert teams.smallest() == min(possible, default=None)
    assert min(found, refused) > len(seeds)


def test_taking_the_broadest_person_first_would_need_one_more():
    covers = ["111100", "110010", "001101"]
    ranks = np.array([[1 if bit == "1" else np.inf for bit in row] for row in covers])
    teams = Teams(ranks)
    assert teams.best(teams.smallest()).closest(NOBODY) == [1, 2]


def test_colleagues_are_found_among_trillions_of_equal_teams():
    ranks = np.where(np.arange(240)[:, None] // 20 == np.arange(12), 1.0, np.inf)
    colleagues = list(range(7, 240, 20))
    others = np.random.default_rng(0).integers(240, size=(600, 2))
    contacts = np.vstack([others, list(combinations(colleagues, 2))])
    assert Teams(ranks).best(12).closest(contacts) == colleagues
    assert Teams(ranks).best(12).closest(NOBODY) == list(range(0, 240, 20))
