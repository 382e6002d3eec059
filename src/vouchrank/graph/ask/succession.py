"""What some members hold of each skill, and who would follow them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from vouchrank.graph.ask.candidates import Candidates
from vouchrank.graph.ask.lookup import Ranking, find_rankings
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.extraction import Extract
from vouchrank.graph.stored.scores import Stored, read_scores
from vouchrank.ranking.data.arrays import Flags, Ints, pair_keys

SUCCESSORS, RELATED_SKILLS = 3, 5
SUCCESSION_COLUMNS = {
    "successors": "object",
    "successor_names": "str",
    "rank": "Int64",
    "share": "float64",
    "behind": "float64",
}


@dataclass(frozen=True)
class Holding:
    """Of the leaving members, in one skill and group. All but ``rank`` count candidates only."""

    rank: int
    leads: bool
    share: float
    """Of the authority that was earned, which is what lies above an unendorsed member's."""
    behind: float
    """By what part of the best leaver's earned authority the best of the others falls short."""


class Succession:
    """``group`` numbers each member's group, with -1 for none. Skills go by name."""

    def __init__(
        self,
        database: Database,
        extracted: Extract,
        candidates: Candidates,
        group: Ints,
        leaving: Flags,
    ) -> None:
        self._database, self._candidates = database, candidates
        self._group, self._leaving = group, leaving
        network, self._names = extracted.network, extracted.names
        self._numbers = {skill: at for at, skill in enumerate(network.skills)}
        self._endorsed = np.sort(
            pair_keys(network.endorsements.skill, network.endorsements.endorsee)
        )
        theirs = read_scores(
            database.stream, candidates.roster, network.skills, leaving.nonzero()[0]
        )
        held = [skill for skill, (members, _) in theirs.items() if len(members)]
        self._rankings = {it.skill: it for it in find_rankings(database, held, skip_unranked=True)}
        self._scores: dict[str, Stored] = {}
        self._read(held)
        self.holdings = {
            (ranking.skill, at): holding
            for ranking in self._rankings.values()
            for at in np.unique(group[leaving & (group >= 0)]).tolist()
            if (holding := self._holding(ranking, at))
        }

    def columns(self, cases: Sequence[tuple[str, int]]) -> Iterator[Row]:
        """The ``SUCCESSION_COLUMNS`` for each skill and group."""
        self._read([skill for skill, _ in cases])
        related = {
            skill: [
                row["skill"]
                for row in self._database.read(
                    "directory/related", skill=skill, most=RELATED_SKILLS
                )
            ]
            for skill in {skill for skill, at in cases if len(self._next(skill, at)) < SUCCESSORS}
        }
        self._read([other for others in related.values() for other in others])
        table = self._candidates.roster.table
        for skill, at in cases:
            found = dict(islice(self._successors(skill, at, related.get(skill, [])), SUCCESSORS))
            people, holding = table.iloc[[*found]], self.holdings.get((skill, at))
            names = zip(people["name"], found.values(), strict=True)
            yield {
                "successors": people["member"].tolist(),
                "successor_names": ", ".join(
                    name if source == skill else f"{name} (from {source})" for name, source in names
                ),
                **{it: getattr(holding, it, None) for it in ("rank", "share", "behind")},
            }

    def _read(self, skills: Collection[str]) -> None:
        unread = sorted(set(skills) - self._scores.keys())
        self._scores |= read_scores(self._database.stream, self._candidates.roster, unread)

    def _best(self, skill: str, group: int) -> Stored:
        members, authority = self._scores[skill]
        at = np.flatnonzero(
            self._candidates.among(skill, members) & (self._group[members] == group)
        )
        at = at[np.argsort(-authority[at], kind="stable")]
        return members[at], authority[at]

    def _next(self, skill: str, group: int) -> Ints:
        members, _ = self._best(skill, group)
        return members[~self._leaving[members]]

    def _holding(self, ranking: Ranking, group: int) -> Holding | None:
        members, authority = self._best(ranking.skill, group)
        theirs, earned = self._leaving[members], authority - ranking.unendorsed
        if not theirs.any():
            return None
        ranks = ranking.ladder.rank(authority)
        rank, ahead = int(ranks[theirs][0]), earned[~theirs].max(initial=0) / earned[theirs][0]
        share = earned[theirs].sum() / earned.sum()
        return Holding(rank, bool(rank == ranks[0]), float(share), float(max(1 - ahead, 0)))

    def _successors(self, skill: str, group: int, related: list[str]) -> Iterator[tuple[int, str]]:
        """Each with the skill that speaks for them: the next in this one, then in related ones."""
        named = set(self._candidates.declined(skill).tolist())
        for member in self._next(skill, group)[:SUCCESSORS].tolist():
            named.add(member)
            yield member, self._source(skill, member)
        for other in related:
            for member in self._next(other, group).tolist():
                if member not in named and self._is_endorsed(member, other):
                    named.add(member)
                    yield member, other

    def _source(self, skill: str, member: int) -> str:
        """The skill itself, or for a deduced score the strongest that they are listed for."""
        if skill not in self._rankings or self._is_endorsed(member, skill):
            return skill
        record = self._rankings[skill].record
        strongest = sorted(
            zip(record["probabilities"], record["sources"], strict=True), reverse=True
        )
        for _, spelling in strongest:
            source = self._names.get(spelling, spelling)
            if self._is_endorsed(member, source) and member not in self._candidates.declined(
                source
            ):
                return source
        return skill

    def _is_endorsed(self, member: int, skill: str) -> bool:
        if skill not in self._numbers:
            return False
        key = self._numbers[skill] << 32 | member
        return bool(np.diff(self._endorsed.searchsorted([key, key + 1]))[0])
