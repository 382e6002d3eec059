"""The skills that someone's own words may mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.names import skill_key
from vouchrank.search.letters import (
    LetterIndex,
    Scores,
    share_a_stem,
    short_forms,
    spellings,
    words,
)
from vouchrank.search.meaning import RELATED, MeaningIndex
from vouchrank.search.model import sentence_model
from vouchrank.search.vocabulary import Vocabulary

FIND_COLUMNS = {"text": "str", "skill": "str", "score": "float64"}
MOST_WORDS = 64
"""Of a longer text, only so many words are read."""

EXACT, SAME_WORDS, INEXACT = 1.0, 0.99, 0.98
NEARLY = 0.8
"""From this cosine on, letters alone settle a match: an alias, or a name with a slip in it."""
INITIALS = 0.6
"""The least score of a skill whose short form was typed, such as ML."""
FAINT = 0.12
"""Below this cosine, a shared stem is too small a part of the text."""
TAIL = 0.35
"""A match is left out if it has less than this share of the best one's score."""


class Found(NamedTuple):
    skill: str
    score: float


class SkillIndex:
    """Built once for many searches, which may come from several threads."""

    def __init__(
        self,
        skills: Iterable[str],
        aliases: Mapping[str, Iterable[str]] | None = None,
        model: str | None = None,
    ) -> None:
        """Of two equal matches, the skill that is given first comes first."""
        self.skills = list(dict.fromkeys(skills))
        self._exact: dict[str, int] = {}
        self._labels: list[list[str]] = []
        self._by_spelling: dict[str, int] = {}
        owners, plain = [], []
        for at, skill in enumerate(self.skills):
            self._exact.setdefault(skill_key(skill), at)
            # Taxonomies write "Java (computer programming)".
            plain.append(re.sub(r"(?<=\S) \([^()]*\)$", "", skill))
            for label in dict.fromkeys([skill, plain[-1], *_texts((aliases or {}).get(skill, ()))]):
                self._labels.append(words(label))
                owners.append(at)
                for spelling in spellings(label):
                    self._by_spelling.setdefault(spelling, at)
        self._owners = np.array(owners, np.int64)
        self._firsts = self._owners.searchsorted(np.arange(len(self.skills)))
        self._by_words: dict[tuple[str, ...], list[int]] = {}
        for named, at in zip(self._labels, owners, strict=True):
            self._by_words.setdefault(tuple(sorted(named)), []).append(at)
        self._by_initials: dict[str, list[int]] = {}
        for at, name in enumerate(plain):
            for short in short_forms(name):
                self._by_initials.setdefault(short, []).append(at)
        self._letters, self._vocabulary = LetterIndex(self._labels), Vocabulary(self._labels)
        # Of two names with as many of the text's letters, the one with fewer words is likelier.
        counts = [max(len(self._labels[first]), 1) for first in self._firsts]
        self._brevity = np.array(counts, np.float32) ** np.float32(-0.1)
        self.meaning: MeaningIndex | None = None
        if self.skills and (embedder := sentence_model(model)):
            self.meaning = MeaningIndex(embedder, self.skills, list(map(words, plain)))

    def find(self, text: str, top: int = 10) -> list[Found]:
        """Best first. Only the skill's own name scores 1."""
        if top < 1:
            raise InputError(f"top is {top}; use 1 or more.")
        query = words(text)[:MOST_WORDS]
        scores = np.zeros(len(self.skills))
        if query and self.skills:
            scores[:] = np.minimum(self._scores(query), INEXACT)
            short_for = self._short_for(text)
            scores[short_for] = np.maximum(scores[short_for], INITIALS)
            scores[scores < TAIL * scores.max()] = 0
            scores[self._owners_of(query)] = SAME_WORDS
        if (exact := self._exact.get(skill_key(text))) is not None:
            scores[exact] = EXACT
        matching = np.flatnonzero(scores > 0)
        best = matching[np.argsort(-scores[matching], kind="stable")[:top]]
        return [Found(self.skills[at], float(scores[at])) for at in best]

    def rows(self, texts: str | Iterable[str], top: int = 10) -> pd.DataFrame:
        found = [(text, *match) for text in _texts(texts) for match in self.find(text, top)]
        return pd.DataFrame(found, columns=list(FIND_COLUMNS)).astype(FIND_COLUMNS)

    def exactly(self, text: str) -> str | None:
        """The skill whose own name this is, in any case."""
        at = self._exact.get(skill_key(text))
        return None if at is None else self.skills[at]

    def named(self, query: Sequence[str]) -> str | None:
        """The skill of which these words are a name or an alias: in any order, or spelled out."""
        owners = self._owners_of(query)
        return self.skills[owners[0]] if query and owners else None

    def nearly_named(self, typed: str) -> str | None:
        """As ``named``, but for a slip. Or the one skill that the text is short for."""
        if len(short_for := self._short_for(typed)) == 1:
            return self.skills[short_for[0]]
        return self.named(self._vocabulary.corrected(words(typed)))

    def has_word(self, word: str) -> bool:
        return word in self._vocabulary

    def completing(self, typed: str, top: int) -> list[str]:
        """The skills whose name or alias someone may be in the middle of typing.

        The very name comes first, then the names that begin with the text.
        """
        owners = np.unique(self._owners[self._vocabulary.completing(words(typed))])
        start, exact = typed.strip().casefold(), self.exactly(typed)
        found = [self.skills[at] for at in owners.tolist()]
        found.sort(key=lambda skill: (skill != exact, not skill.casefold().startswith(start)))
        return found[:top]

    def _short_for(self, text: str) -> list[int]:
        """Three small letters or more are likelier a word."""
        is_word = (text := text.strip()).isalpha() and len(text) > 2 and not text.isupper()
        return [] if is_word else self._by_initials.get(text.casefold(), [])

    def _owners_of(self, query: Sequence[str]) -> list[int]:
        spelled = self._by_spelling.get("".join(query))
        return self._by_words.get(tuple(sorted(query)), [] if spelled is None else [spelled])

    def _scores(self, query: list[str]) -> Scores:
        by_label = as_typed = self._letters.scores(query)
        if (corrected := self._vocabulary.corrected(query)) != query:
            # Most words that no label has are no slips, so a correction must give nearly a name.
            better = self._letters.scores(corrected)
            by_label = np.maximum(by_label, np.where(better >= NEARLY, NEARLY * better, 0))
            by_label = by_label.astype(np.float32)
        best = np.argsort(-by_label)[:10]
        spelled = any(
            by_label[at] >= NEARLY**2
            or (by_label[at] >= FAINT and share_a_stem(query, self._labels[at]))
            for at in best
        )
        letters: Scores = np.maximum.reduceat(by_label, self._firsts)
        if self.meaning is None:
            return letters * self._brevity * spelled

        known = self.meaning.model.familiarity
        query = [
            mended if mended != word and known([mended]) > known([word]) else word
            for word, mended in zip(query, corrected, strict=True)
        ]
        familiarity = known(query)
        meaning = self.meaning.scores(query)
        if not spelled and meaning.max() < self.meaning.least(familiarity):
            return 0 * letters
        # The model is trusted as far as it knows the words: an English one hurts in German.
        weight = 0.35 + 0.5 * familiarity
        blend = weight * meaning + (1 - weight) * letters
        blend[(meaning < NEARLY * RELATED) & (letters < FAINT)] = 0
        # It has seen neither the aliases nor the correction.
        unseen = letters > as_typed[self._firsts]
        settled = np.where(unseen & (letters >= NEARLY**2), NEARLY * letters, 0)
        return np.asarray(np.maximum(blend, settled), np.float32)


def find_skills(
    texts: str | Iterable[str],
    skills: Iterable[str],
    top: int = 10,
    *,
    aliases: Mapping[str, Iterable[str]] | None = None,
    model: str | None = None,
) -> pd.DataFrame:
    """``text, skill, score``: the ``top`` skills that each text may mean, best first.

    A skill's own name comes first, and a text that fits no skill has no rows. ``aliases`` gives
    skills further names. With the extra ``meaning``, ``model`` is a sentence model's name on the
    hub or its folder; "none" matches by letters alone.
    """
    if top < 1:
        raise InputError(f"top is {top}; use 1 or more.")
    return SkillIndex(_texts(skills), aliases, model).rows(texts, top)


def _texts(given: str | Iterable[str]) -> list[str]:
    """One text or several. The blanks of a table's column are left out."""
    several = [given] if isinstance(given, str) else given
    return [str(text) for text in several if not pd.isna(text)]
