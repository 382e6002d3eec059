"""Likeness by letters: the cosine of TF-IDF vectors of character n-grams.

The postings are plain NumPy arrays, since importing SciPy would take longer than a search.
"""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vouchrank.names import skill_key

Scores = NDArray[np.float32]

GRAM_SIZES = (2, 3, 4)
STEM, LONG_WORD = 5, 9
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_ACCENTS = re.compile("[\u0300-\u036f]")
# Signs stay at the end of a word, so that C, C++ and C# differ. Scripts such as Devanagari write
# vowels as marks, which \w lacks.
LETTER = r"(?:[^\W_]|[\u0300-\u036f\u0900-\u0dff\u0e31-\u0e4e\u3099\u309a])"
_WORD = re.compile(rf"{LETTER}+[+#]*")
# Unicode does not take a stroke or a hook off its letter, but the letter's name tells how.
_PLAIN = {
    code: found[1].lower()
    for code in range(0xDF, 0x2B0)
    if (found := re.match(r"LATIN SMALL LETTER (\w) WITH ", unicodedata.name(chr(code))))
} | str.maketrans({"æ": "ae", "œ": "oe", "ð": "d", "þ": "th", "\u0131": "i", "ə": "e", "ŋ": "n"})
_SPOKEN = (
    {"+": " plus ", "#": " sharp ", ".": " dot ", "&": " and "},
    {"+": "p", "#": "sharp", "&": "n"},
    {"&": " and "},
)


def words(text: str) -> list[str]:
    """In lower case, without accents, strokes or punctuation."""
    if text.isascii():
        return _WORD.findall(text.lower())
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", skill_key(text)))
    return _WORD.findall(bare.translate(_PLAIN))


def spellings(name: str) -> set[str]:
    """A name as one word, also with its signs spelled out: c++, cplusplus and cpp."""
    spoken = _SPOKEN if re.search("[+#.&]", name) else ()
    forms = [name, *(name.translate(str.maketrans(signs)) for signs in spoken)]
    return {"".join(words(form)) for form in forms} - {""}


def short_forms(name: str) -> set[str]:
    """ml for Machine Learning, js for JavaScript, and k8s for Kubernetes."""
    parts = words(name)
    if len(parts) == 1:
        (word,), parts = parts, words(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))
        if len(parts) == 1:
            return {f"{word[0]}{len(word) - 2}{word[-1]}"} if len(word) >= LONG_WORD else set()
    return {"".join(part[0] for part in parts)} - {""}


def share_a_stem(query: Sequence[str], label: Sequence[str]) -> bool:
    """Whether the two have more in common than chance gives: a word's start, or a long run."""
    text = f" {' '.join(label)}"
    # Beside longer words, "a" and "of" say nothing.
    telling = [word for word in query if len(word) > 2 or not word.isascii()] or query
    return any(
        f" {word[: STEM - 1]}" in text
        or any(word[at : at + STEM] in text for at in range(1, len(word) - STEM + 1))
        # Scripts without spaces say as much in two letters.
        or (word[0] >= "\u2e80" and any(word[at : at + 2] in text for at in range(len(word) - 1)))
        for word in telling
    )


class LetterIndex:
    """No n-gram spans two words, so their order does not matter."""

    def __init__(self, labels: Sequence[Sequence[str]]) -> None:
        self.size = len(labels)
        grams, owners = _grams(labels)
        self._grams, numbers = np.unique(grams, return_inverse=True)
        postings = np.sort(numbers * self.size + owners)
        postings = postings[np.diff(postings, prepend=-1) > 0]
        gram, self._labels = np.divmod(postings, max(self.size, 1))
        self._starts = gram.searchsorted(np.arange(len(self._grams) + 1))
        self._weights = self._idf(np.diff(self._starts)) ** 2
        lengths = np.sqrt(np.bincount(self._labels, self._weights[gram], self.size))
        self._lengths = np.maximum(lengths, 1)

    def scores(self, query: Sequence[str]) -> Scores:
        """From 0 to 1 for each label. N-grams that no label has count against all of them."""
        grams = np.unique(_grams([query])[0])
        at = self._grams.searchsorted(grams)
        at = at[at < len(self._grams)]
        at = at[self._grams[at] == grams[: len(at)]]
        if not len(at):
            return np.zeros(self.size, np.float32)
        starts, ends = self._starts[at], self._starts[at + 1]
        labels = np.concatenate([self._labels[a:b] for a, b in zip(starts, ends, strict=True)])
        shared = np.bincount(labels, self._weights[at].repeat(ends - starts), self.size)
        unseen = (len(grams) - len(at)) * self._idf(np.ones(1))[0] ** 2
        length = np.sqrt(self._weights[at].sum() + unseen)
        return np.asarray(shared / (length * self._lengths), np.float32)

    def _idf(self, labels: NDArray[np.number]) -> NDArray[np.float64]:
        return np.asarray(1 + np.log((1 + self.size) / (1 + labels)), np.float64)


def _grams(texts: Sequence[Sequence[str]]) -> tuple[NDArray[np.uint64], NDArray[np.int64]]:
    """A hash of each n-gram of each padded word, and the number of its text."""
    padded = ["".join(f" {word} \0" for word in text) for text in texts]
    letters = np.frombuffer("".join(padded).encode("utf-32-le"), np.uint32).astype(np.uint64)
    owners = np.arange(len(padded)).repeat([len(text) for text in padded])
    hashes, whole, grams, of = letters, letters > 0, [], []
    for size in range(2, max(GRAM_SIZES) + 1):
        last = letters[size - 1 :]
        hashes, whole = hashes[:-1] * _MULTIPLIER + last, whole[:-1] & (last > 0)
        if size in GRAM_SIZES:
            grams.append(hashes[whole])
            of.append(owners[: len(whole)][whole])
    return np.concatenate(grams), np.concatenate(of)
