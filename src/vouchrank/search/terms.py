"""A request cut into terms: names of skills, values of kept columns, and English grammar."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from vouchrank.search.letters import LETTER, words
from vouchrank.search.skills import NEARLY, SkillIndex
from vouchrank.search.vocabulary import Vocabulary

LONGEST_NAME, LONGEST_GUESS = 16, 4
"""In tokens: of a name that is typed rightly, and of one with a slip."""

# No word that could change the answer belongs under "asking", "noun" or "link": those go
# unmentioned. A noun may still help to name a skill, as in "managing people".
_ROLES = {
    "who": "who|whos|whom|which|what|whats|anybody|anyone|somebody|someone|everybody|everyone|that",
    "asking": "i|im|id|we|me|us|you|am|is|are|be|has|have|can|could|would|should|do|does|please|"
    "find|show|give|get|tell|ask|talk|need|want|like|looking|look|know|knows|knowing|understand|"
    "understands|uses|good|great|best|top|really|well|experts|experienced|skilled|familiar|folks|"
    "here|there|works|worked|based|located|sits|any|all|some|both|also|too|only|just|but|not only|"
    "not just|anything|something",
    "noun": "list|needs|search|help|advice|knowledge|use|expert|expertise|specialist|specialists|"
    "experience|skill|skills|people|person|colleague|colleagues|staff|work|working",
    "link": "a|an|the|my|our|of|for|to|on|about",
    "place": "in|at|from|within|inside",
    "and": "and|&|+|plus|as well as",
    "with": "with",
    "or": "or|/|and / or",
    "either": "either|any of|one of|at least one of",
    "comma": ",|;",
    "not": "not|no|non|nor|neither|never|without|except|excluding|exclude|minus|outside|"
    "other than|apart from|rather than|instead of|isnt|arent|dont|doesnt|hasnt|havent|cant|cannot|"
    "anywhere but|anyone but|anybody but|everywhere but|everyone but|everybody but|all but",
    "near": "near|close to",
    "me": "near me|close to me|in my network",
}
GRAMMAR = {phrase: role for role, phrases in _ROLES.items() for phrase in phrases.split("|")}
GRAMMAR["|"] = "or"
_TOKEN = re.compile(
    rf"(?P<word>(?:(?<!\S)\.)?{LETTER}+(?:['’]{LETTER}+)*(?:\+\++|[+#](?!\w))?)"
    r"|(?P<minus>(?<!\S)[-!](?=[^\W\d])|!=)|\S"
)

Value = tuple[str, str]
"""A column, and one of its values."""


@dataclass
class Term:
    """Some words of a request, with all that they could be. ``role`` is what they are taken for."""

    start: int
    end: int
    words: list[str]
    role: str = "unknown"
    """A key of the grammar, or else skill, value or column."""
    skill: str | None = None
    values: list[Value] = field(default_factory=list)
    column: str | None = None
    score: float = 1.0
    """Below 1 if the words are not the very name."""


class ValueIndex:
    """The values of kept columns. Those of the ``usual`` columns are also found despite a slip."""

    def __init__(self, columns: Mapping[str, Sequence[str]], usual: Collection[str]) -> None:
        self.usual = usual
        self.columns = {
            "".join(words(column)) + ending: column for ending in ("s", "") for column in columns
        }
        self._by_words: dict[str, list[Value]] = defaultdict(list)
        for column in sorted(columns, key=lambda column: column not in usual):
            for value in columns[column]:
                self._by_words["".join(words(value))].append((column, value))
        self._usual = [(column, value) for column in usual for value in columns[column]]
        self._vocabulary = Vocabulary([words(value) for _, value in self._usual])

    def named(self, query: Sequence[str]) -> list[Value]:
        return self._by_words.get("".join(query), [])

    def nearly_named(self, query: Sequence[str]) -> list[Value]:
        return self.named(self._vocabulary.corrected(query))

    def completing(self, query: Sequence[str]) -> list[Value]:
        return [self._usual[at] for at in self._vocabulary.completing(query)]


def cut(text: str, skills: SkillIndex, values: ValueIndex) -> list[Term]:
    """From left to right, the longest term first. Signs that say nothing are left out."""
    tokens, terms, at = list(_TOKEN.finditer(text)), [], 0
    while at < len(tokens):
        for length in range(min(len(tokens) - at, LONGEST_NAME), 0, -1):
            if term := _term(tokens[at : at + length], skills, values):
                terms.append(term)
                break
        at += length
    return terms


def _term(tokens: list[re.Match[str]], skills: SkillIndex, values: ValueIndex) -> Term | None:
    first, last = tokens[0], tokens[-1]
    typed = first.string[first.start() : last.end()]
    term = Term(first.start(), last.end(), words(typed), skill=skills.exactly(typed))
    keys = ["not" if it["minus"] else "".join(words(it[0])) or it[0] for it in tokens]
    if first["word"] and last["word"]:
        # Joined up or in another order, "in form" and "SQL, Server" would be names by accident.
        plain = not any(key in GRAMMAR for key in keys)
        skill = skills.named(term.words)
        if skill and (plain or keys[0] not in GRAMMAR or words(skill) == term.words):
            term.skill = term.skill or skill
        term.values = [
            each for each in values.named(term.words) if plain or words(each[1]) == term.words
        ]
        term.column = values.columns.get("".join(term.words))
        known = term.skill or term.values or term.column
        if plain and not known and len(tokens) <= LONGEST_GUESS:
            term.skill, term.score = skills.nearly_named(typed), NEARLY
            if not term.skill and not all(map(skills.has_word, term.words)):
                term.values = values.nearly_named(term.words)
    names = [term.skill, *(value for _, value in term.values)]
    # In capitals, US is an office and CAN a skill.
    if (role := GRAMMAR.get(" ".join(keys))) and not (typed.isupper() and typed in names):
        term.role = role
    elif term.skill:
        term.role = "skill"
    elif not (term.values or term.column or (len(tokens) == 1 and first["word"])):
        return None
    return term
