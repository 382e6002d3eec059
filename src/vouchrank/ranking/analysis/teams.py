"""The best team for some skills, found exactly.

A set of skills is a number whose bits say which are in it. A team divides the skills into such
sets, one for each of its people, so the best division follows from the best person for each set.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from vouchrank.ranking.data.arrays import Floats, Ints

MOST_SKILLS = 12
"""Each further skill triples the work."""
MOST_STEPS = 20_000
"""Of the search among equally good teams for the one whose people know one another best."""


class Teams:
    """``ranks`` has a row for each candidate and a column for each skill; inf is no cover.

    Of two teams, the better has the better worst rank, then the lower sum of ranks, and then
    fewer people. Each skill counts with the best rank that anyone in the team has in it.
    """

    def __init__(self, ranks: Floats) -> None:
        self._ranks, self._all = ranks, 2 ** ranks.shape[1] - 1
        self._worst = _divide(_alone(ranks, np.maximum), np.maximum)

    def worst_rank(self, size: int) -> float:
        """In the best team of at most ``size``, or inf if there is none."""
        return float(self._worst[min(size, len(self._worst) - 1), self._all])

    def smallest(self) -> int | None:
        """How many people it takes to cover every skill."""
        sizes = np.flatnonzero(np.isfinite(self._worst[:, self._all]))
        return int(sizes[0]) if len(sizes) else None

    def obstacles(self, size: int) -> list[int]:
        """The fewest skills without which ``size`` people would do; of equals, the rarest."""
        sets = np.flatnonzero(np.isfinite(self._worst[min(size, len(self._worst) - 1)]))
        holders = np.isfinite(self._ranks).sum(axis=0)
        return min(
            (_skills_in(self._all ^ covered) for covered in sets.tolist()),
            key=lambda lacking: (len(lacking), holders[lacking].sum(), lacking),
        )

    def best(self, size: int) -> "EqualTeams":
        """All the best teams of at most ``size``, of which there must be one."""
        ranks = np.where(self._ranks <= self.worst_rank(size), self._ranks, np.inf)
        alone = _alone(ranks, np.add)
        totals = _divide(alone, np.add)[: size + 1]
        fewest = int(np.argmin(totals[:, self._all]))

        ways: dict[tuple[int, int], list[int]] = {}
        waiting = {self._all}
        for people in range(fewest, 0, -1):
            for rest in waiting:
                parts = _divisions(ranks.shape[1]).parts_of(rest)
                total = alone[parts] + totals[people - 1, rest ^ parts]
                ways[people, rest] = parts[total == totals[people, rest]].tolist()
            waiting = {rest ^ part for rest in waiting for part in ways[people, rest]}
        people_for = {
            part: np.flatnonzero(ranks[:, _skills_in(part)].sum(axis=1) == alone[part])
            for part in {part for each in ways.values() for part in each}
        }
        return EqualTeams(self._all, fewest, ways, people_for)


@dataclass(frozen=True, eq=False)
class EqualTeams:
    """Teams that cover the skills equally well, with equally many people."""

    skills: int
    size: int
    ways: dict[tuple[int, int], list[int]]
    """For so many people and the skills left to them, each part that the first may take."""
    people_for: dict[int, Ints]
    """The candidates who are best for such a part."""

    def candidates(self) -> Ints:
        """Everyone who is in any of the teams."""
        return np.unique(np.concatenate([*self.people_for.values()]))

    def closest(self, contacts: Ints) -> list[int]:
        """The team in which most pairs know each other. ``contacts`` has a pair in each row."""
        everyone = self.candidates()
        known: dict[int, set[int]] = {person: set() for person in everyone.tolist()}
        for one, other in contacts[np.isin(contacts, everyone).all(axis=1)].tolist():
            known[one] |= {other} - {one}
            known[other] |= {one} - {other}
        degree, links = np.zeros((2, everyone[-1] + 1), np.int64)
        degree[everyone] = [len(each) for each in known.values()]
        best: tuple[int, list[int]] = -1, []
        steps = 0

        @cache
        def takers(people: int, rest: int) -> list[Ints]:
            """For each person still to be chosen, in order, who it might be."""
            if not rest:
                return []
            parts = self.ways[people, rest]
            each = ([self.people_for[part], *takers(people - 1, rest ^ part)] for part in parts)
            return [np.unique(np.concatenate(place)) for place in zip(*each, strict=True)]

        def search(rest: int, team: list[int], pairs: int) -> None:
            nonlocal best, steps
            steps += 1
            people = self.size - len(team)
            # A pair among those still to be chosen is counted half at each of its ends.
            gains = (links[it] + degree[it].clip(max=people - 1) / 2 for it in takers(people, rest))
            hope = pairs + int(sum(gain.max() for gain in gains))
            if hope <= best[0]:
                return
            if not rest:
                best = pairs, team
                return
            choices = [
                (-links[person], -degree[person], person, rest ^ part)
                for part in self.ways[people, rest]
                for person in self.people_for[part].tolist()
            ]
            for *_, person, left in sorted(choices):
                if steps > MOST_STEPS or hope <= best[0]:
                    return
                links[[*known[person]]] += 1
                search(left, [*team, person], pairs + int(links[person]))
                links[[*known[person]]] -= 1

        search(self.skills, [], 0)
        return sorted(best[1])


def _alone(ranks: Floats, combine: np.ufunc) -> Floats:
    """For each set of skills, the best that one person does in all of them."""
    best = np.full(2 ** ranks.shape[1], np.inf)

    def extend(skills: int, people: Ints, cost: Floats) -> None:
        best[skills] = cost.min()
        for skill in range(skills.bit_length(), ranks.shape[1]):
            rank = ranks[people, skill]
            if (able := np.isfinite(rank)).any():
                extend(skills | 1 << skill, people[able], combine(cost[able], rank[able]))

    if len(ranks):
        extend(0, np.arange(len(ranks)), np.zeros(len(ranks)))
    return best


def _divide(alone: Floats, combine: np.ufunc) -> Floats:
    """For at most 0, 1, 2, ... people, the best that they do in each set of skills."""
    count = len(alone).bit_length() - 1
    divisions, best = _divisions(count), np.full((count + 1, len(alone)), np.inf)
    best[:, 0], taken = 0, alone[divisions.part]
    for people in range(1, count + 1):
        each = combine(taken, best[people - 1, divisions.rest])
        best[people, 1:] = np.minimum.reduceat(each, divisions.starts[1:-1])
    return best


@dataclass(frozen=True, eq=False)
class _Divisions:
    """Each way to divide each set into a part that has its first skill, and the rest."""

    part: Ints
    rest: Ints
    starts: Ints

    def parts_of(self, skills: int) -> Ints:
        return self.part[self.starts[skills] : self.starts[skills + 1]]


@cache
def _divisions(count: int) -> _Divisions:
    part, rest = np.zeros((2, 1), np.int64)
    for skill in range(count):
        part = np.concatenate([part, part | 1 << skill, part])
        rest = np.concatenate([rest, rest, rest | 1 << skill])
    whole = part | rest
    order = np.flatnonzero(part & whole & -whole)
    order = order[np.argsort(whole[order], kind="stable")]
    return _Divisions(part[order], rest[order], whole[order].searchsorted(np.arange(2**count + 1)))


def _skills_in(skills: int) -> list[int]:
    return [skill for skill in range(skills.bit_length()) if skills >> skill & 1]
