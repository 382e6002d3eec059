"""The steps of a round: a few questions, a few suggestions, and a claim of one's own.

Nothing here reads a score or counts endorsements. Among those who fit, a seeded draw decides, so a
round stays the same from page to page, and those who lead come up no more often than others.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, zip_longest

from vouchrank.graph.ask import vouching
from vouchrank.web.answers import Answers, kept
from vouchrank.web.visitor import Visitor

ASKED, SUGGESTED, DRAWN = 3, 5, 200
OPEN_QUESTIONS = (
    "Whose skill deserves to be better known?",
    "Who has taught you something lately?",
    "Whom do you ask when you are stuck?",
)
PHASES = {"q": "Whom you ask", "o": "Whom you ask", "s": "Suggestions", "c": "Your skills"}
"""By the first letter of a step's key."""


@dataclass(frozen=True)
class Step:
    key: str
    member: str = ""
    skill: str = ""
    because: str = ""
    """For a gap, the skill that they were vouched for."""


class Round:
    def __init__(self, who: Visitor, seed: str, seen: Iterable[str]) -> None:
        assert who.person
        self._who, self._me, self._seed, self._seen = who, who.person.member, seed, set(seen)
        self._answers, self._database = who.answers, who.answers.source
        self._near = vouching.colleagues(self._database, self._me, [*who.answers.filters()])

    def next_step(self) -> Step | None:
        """A phase that has been left is not entered again."""
        done = [key[0] for key in self._seen]
        if "c" in done:
            return None
        if not {"o", "s"} & {*done} and done.count("q") < ASKED:
            step = self._unseen(self._questions())
            if step:
                return step
        if "s" not in done and done.count("o") < max(ASKED - done.count("q"), 1):
            return Step(f"o{done.count('o')}")
        step = self._unseen(self._suggestions()) if done.count("s") < SUGGESTED else None
        return step or Step("c", self._me)

    def _unseen(self, steps: Iterable[Step]) -> Step | None:
        return next((step for step in steps if step.key not in self._seen), None)

    def _lot(self, *names: str) -> str:
        return hashlib.sha256(ascii((self._seed, self._me, names)).encode()).hexdigest()[:8]

    def _drawn(self, members: Iterable[str]) -> list[str]:
        return sorted(members, key=self._lot)[:DRAWN]

    def _questions(self) -> Iterator[Step]:
        """Skills that they or their colleagues claim come first, and those they answered last."""
        around = vouching.claims_of(self._database, [self._me, *self._drawn(self._near)])
        familiar = {skill for _, skill in around}
        familiar.update(vouching.received(self._database, self._me))
        answered = {it.skill for it in self._who.own.of("endorsements")}
        for skill in sorted(
            self._answers.skill_index().skills,
            key=lambda it: (it in answered, it not in familiar, self._lot(it)),
        ):
            yield Step(f"q{self._lot(skill)}", skill=skill)

    def _suggestions(self) -> Iterator[Step]:
        """Claims of colleagues and gaps take turns. Anyone's claims fill up a round."""
        given = [it for it in self._who.own.of("endorsements") if it.member]
        implied: dict[str, list[str]] = {}
        for source, skill in vouching.implied_by(self._database, {it.skill for it in given}):
            implied.setdefault(source, []).append(skill)
        gaps = [
            (str(it.member), gap, it.skill) for it in given for gap in implied.get(it.skill, ())
        ]
        turns = zip_longest(self._claimed(self._near), self._one_each(gaps))
        yield from filter(None, chain.from_iterable(turns))
        yield from self._claimed(_claimants(self._answers))

    def _claimed(self, members: Iterable[str]) -> list[Step]:
        claims = vouching.claims_of(self._database, self._drawn(members))
        return self._one_each([(member, skill, "") for member, skill in claims])

    def _one_each(self, candidates: list[tuple[str, str, str]]) -> list[Step]:
        """A person comes up once in a round, however many skills they have."""
        steps, barred = {}, self._answers.unlisted()
        for member, skill, because in sorted(candidates, key=lambda it: self._lot(*it[:2])):
            is_open = not self._who.own.find("endorsements", skill, member)
            if is_open and member != self._me and member not in barred.members(skill):
                steps[member] = Step(f"s{self._lot(member)}", member, skill, because)
        return sorted(steps.values(), key=lambda step: step.key)


@kept
def _claimants(answers: Answers) -> list[str]:
    return vouching.claimants(answers.source)
