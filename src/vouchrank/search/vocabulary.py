"""The words of many labels: to complete what is being typed, and to forgive a slip."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import OSA

Ints = NDArray[np.int64]

_LAST = "\U0010ffff"


class Vocabulary:
    def __init__(self, labels: Sequence[Sequence[str]]) -> None:
        self.words = sorted({word for label in labels for word in label})
        self._numbers = {word: at for at, word in enumerate(self.words)}
        self.uses: Ints = np.array([self._numbers[w] for label in labels for w in label], np.int64)
        """The number of each word of each label in turn."""
        self.users: Ints = np.arange(len(labels)).repeat([len(label) for label in labels])
        """The label of each of those uses."""
        self._size, self._spelled = len(labels), [word for word in self.words if word.isalpha()]
        order = np.argsort(self.uses, kind="stable")
        self._labels = self.users[order]
        self._starts = self.uses[order].searchsorted(np.arange(len(self.words) + 1))
        self._nearest = lru_cache(1_000)(self._find_nearest)

    def __contains__(self, word: str) -> bool:
        return word in self._numbers

    def completing(self, typed: Sequence[str]) -> Ints:
        """The labels in which each typed word begins a word, in their own order."""
        fitting = np.full(self._size, bool(typed))
        for word in set(typed):
            first, last = bisect_left(self.words, word), bisect_left(self.words, word + _LAST)
            having = np.zeros(self._size, bool)
            having[self._labels[self._starts[first] : self._starts[last]]] = True
            fitting &= having
        return np.flatnonzero(fitting)

    def corrected(self, typed: Sequence[str]) -> list[str]:
        """With each unknown word replaced by a known one that is a slip or two away, if any is."""
        return [word if word in self._numbers else self._nearest(word) for word in typed]

    def _find_nearest(self, word: str) -> str:
        slips = (len(word) >= 4) + (len(word) >= 8)
        if not slips or not word.isalpha():
            return word
        found = process.extractOne(word, self._spelled, scorer=OSA.distance, score_cutoff=slips)
        return found[0] if found else word
