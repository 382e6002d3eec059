"""What a reader's words are taken to mean in this graph, and what to suggest while they type."""

import re
from dataclasses import dataclass, field

from vouchrank.graph.ask.lookup import Person
from vouchrank.search.letters import words
from vouchrank.search.needs import ME, Need, parse
from vouchrank.search.skills import SAME_WORDS
from vouchrank.search.terms import GRAMMAR, ValueIndex
from vouchrank.web.answers import Answers, kept

MATCHES, SUGGESTIONS, LONGEST_FRAGMENT = 8, 6, 4
WEAK = 0.35
"""Below this score, the page admits that no skill is close."""
CLOSE = 0.6
"""Another match is offered if it has this share of the best one's score."""


@dataclass(frozen=True)
class Reading:
    skills: list[str] = field(default_factory=list)
    matches: list[str] = field(default_factory=list)
    """All the skills that might be meant."""
    weak: bool = False
    where: tuple[str, ...] = ()
    match: str = "all"
    without: list[str] = field(default_factory=list)
    people: list[Person] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    """This and ``unknown`` are the words that were passed over: see ``Need``."""
    doubtful: list[str] = field(default_factory=list)
    """If the reading is ``weak``, the words that no skill is close to."""
    near: str = ""


@kept
def read_request(answers: Answers, text: str) -> Reading:
    """A person's name is not guessed at."""
    index, need, people = answers.skill_index(), _need(answers, text), answers.people(text)
    if index.exactly(text):
        return Reading(need.skills, people=people)
    guesses = [term for term in need.guesses if term.role == "skill"]
    doubtful = [text[term.start : term.end] for term in guesses]
    matches = []
    for phrase in [*doubtful, *need.unknown] or [text] * (len(need.skills) == 1):
        found = index.find(phrase, MATCHES)
        least = max(CLOSE * found[0].score, WEAK * (phrase in need.unknown)) if found else 0
        matches += [match.skill for match in found if match.score >= least]
    matches = list(dict.fromkeys([*need.skills, *matches]))
    scores = {term.skill: term.score for term in guesses}
    best = max((scores.get(skill, 1) for skill in need.skills), default=0)
    if best < SAME_WORDS and not need.conditions:
        # "Who is Kirsten Dahl?" is about her as well.
        name = " ".join(word for word in text.split() if "".join(words(word)) not in GRAMMAR)
        if named := _named(answers, text) or _named(answers, name):
            return Reading([], matches, people=people or named)
        if people and best < WEAK:
            return Reading([], matches, people=people)
    unused, without = need.unused, need.without
    near = need.near
    if near and not (
        need.skills and answers.version.contacts and (near == ME or answers.people(near))
    ):
        near, unused = "", [*unused, f"near {near}"]
    if not need.skills:
        unused, matches = [*unused, *(f"not {skill}" for skill in without)], [*without, *matches]
    return Reading(
        need.skills,
        matches,
        0 < best < WEAK,
        tuple(map(str, need.conditions)),
        need.match,
        without if need.skills else [],
        people or [person for phrase in need.unknown for person in _named(answers, phrase)],
        need.unknown,
        unused,
        doubtful if 0 < best < WEAK else [],
        near,
    )


def suggest_skills(answers: Answers, text: str, guess: bool) -> dict[str, str]:
    """The skills that someone may be typing, each with the request that picking it would make."""
    index = answers.skill_index()
    starts = [word.start() for word in re.finditer(r"[^\s,;/]+", text)]
    for start in dict.fromkeys([0, *starts[-LONGEST_FRAGMENT:]]):
        if start and "".join(words(text[start:].split()[0])) in GRAMMAR:
            continue
        if found := index.completing(text[start:], SUGGESTIONS):
            return {skill: text[:start] + skill for skill in found}
    requests: dict[str, str] = {}
    for term in reversed(_need(answers, text).guesses if guess else []):
        if term.role == "skill" and term.skill:
            others = index.find(text[term.start : term.end], SUGGESTIONS // 2)
            for skill in [term.skill, *(match.skill for match in others)]:
                requests.setdefault(skill, text[: term.start] + skill + text[term.end :])
    return dict(list(requests.items())[:SUGGESTIONS])


def _named(answers: Answers, phrase: str) -> list[Person]:
    typed = set(words(phrase))
    return [
        person
        for person in (answers.people(phrase) if phrase else [])
        if (typed and typed <= set(words(person.name))) or phrase == person.member
    ]


def _need(answers: Answers, text: str) -> Need:
    return parse(text, answers.skill_index(), _value_index(answers))


@kept
def _value_index(answers: Answers) -> ValueIndex:
    return ValueIndex(answers.kept_columns(), list(answers.filters()))
