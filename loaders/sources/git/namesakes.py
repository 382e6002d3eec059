"""Which names and addresses are surely one person's, and which only may be."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

from vouchrank.loaders.sources.git.addresses import accounts_in, is_private, is_shared, login_in

# Letters that Unicode does not take for a plain one with an accent.
_PLAIN = str.maketrans(
    dict(zip("łøđðħıŧ", "loddhit", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
)
_MOST_NAMES = 12
"""An address with more is a shared one, whatever it looks like."""


class Signature:
    """One name at one address. A placeholder such as root has no ``member``."""

    def __init__(self, name: str, address: str, member: str) -> None:
        self.name, self.address, self.member = name, address.lower(), member
        self.words = member.translate(_PLAIN).split("-") if member else []

    @cached_property
    def is_full(self) -> bool:
        """Several words, or a script that puts no space in a name."""
        spaced = " " in re.sub(r"\(.*\)", "", self.name).strip() or "," in self.name
        return (spaced and len(self.words) > 1) or self.member[1:2] >= "\u2e80"

    @cached_property
    def is_telling(self) -> bool:
        """Whether two people are unlikely to share the name, as they would share David."""
        is_long = len(self.member) > (11 if self.name.istitle() else 6)
        invented = is_long or re.search(r"[\d_.]|[a-z][A-Z-]", self.name)
        return bool(self.member) and (self.is_full or bool(invented))

    @property
    def short(self) -> str:
        """As a login is often made: apark for Ada Park."""
        return self.words[0][:1] + self.words[-1] if self.is_full else "".join(self.words)

    def owns_address(self) -> bool:
        """Whether the address is plainly one person's: a private mailbox, or made of this name."""
        letters = unicodedata.normalize("NFKD", self.address.rpartition(".")[0])
        is_named = any(word in letters for word in self.words if len(word) > 2)
        return is_named or is_private(self.address)


class Groups:
    """Disjoint sets of signatures, by their places. The first in each stands for it."""

    def __init__(self, signatures: Sequence[Signature], pairs: Iterable[tuple[int, int]]) -> None:
        """``pairs`` are known to be one person."""
        self._all, self._parents = signatures, list(range(len(signatures)))
        for pair in pairs:
            self._join(pair)
        for same in self._by((key, at) for at, it in enumerate(signatures) for key in _keys(it)):
            self._join(same)
        self._at_addresses = self._by(
            (it.address, at) for at, it in enumerate(signatures) if not is_shared(it.address)
        )
        for some in self._at_addresses:
            self._join_at_address(some)
        self._join_handles()

    def first(self, at: int) -> int:
        while (parent := self._parents[at]) != at:
            self._parents[at] = at = self._parents[parent]
        return at

    def doubts(self) -> Iterator[list[int]]:
        """Signatures of several groups that share an address, or a name but for its form."""
        named = (("".join(it.words), at) for at, it in enumerate(self._all) if it.words)
        short = self._by((it.short, at) for at, it in enumerate(self._all) if it.words)
        lone = (
            some
            for some in short
            if any(not (self._all[at].address or self._all[at].is_full) for at in some)
            and len(set(map(self.first, some))) == 2
        )
        for some in (*self._at_addresses, *self._by(named), *lone):
            if 1 < len(set(map(self.first, some))) <= _MOST_NAMES:
                yield some

    def _join(self, places: Iterable[int]) -> None:
        firsts = set(map(self.first, places))
        for each in firsts:
            self._parents[each] = min(firsts)

    @staticmethod
    def _by(pairs: Iterable[tuple[Hashable, int]]) -> list[list[int]]:
        found = defaultdict(list)
        for key, at in pairs:
            found[key].append(at)
        return [some for some in found.values() if len(some) > 1]

    def _join_at_address(self, places: Sequence[int]) -> None:
        """Forms of one name are one person. Any short name is too, at that person's own address."""
        named = [at for at in places if self._all[at].words]
        if len(named) > _MOST_NAMES:
            return
        full = [at for at in named if self._all[at].is_full]
        is_own = any(self._all[at].owns_address() for at in named)
        for pair in combinations(full or named, 2):
            one, other = (self._all[at] for at in pair)
            is_handle = not (full or (one.name.istitle() and other.name.istitle()))
            is_alike = is_handle or one.words[0] == other.words[0] or one.short == other.short
            if _are_forms(one.words, other.words) or (is_own and is_alike):
                self._join(pair)
        if len(set(map(self.first, full))) == 1:
            for at in named:
                if is_own or _are_forms(self._all[at].words, self._all[full[0]].words):
                    self._join((at, full[0]))
        if len(set(map(self.first, named))) <= 1:
            self._join(places)

    def _join_handles(self) -> None:
        """A lone word with no address is the one person whose login, name or mailbox it is."""
        owners: defaultdict[tuple[int, str], set[int]] = defaultdict(set)
        for at, it in enumerate(self._all):
            if it.address:
                mailbox = "" if is_shared(it.address) else it.address.partition("@")[0]
                spelled = "".join(it.words), it.short if len(it.short) > 6 else ""
                texts = login_in(it.address), it.name.lower(), mailbox, *spelled
                for key in enumerate(texts):
                    owners[key].add(self.first(at))
        for at, it in enumerate(self._all):
            if it.words and not it.is_full:
                # With an address, only as a login, which nobody writes with a capital for a name.
                ways = range(it.name.islower() or it.is_telling if it.address else 5)
                found = next(filter(None, (owners.get((n, it.name.lower())) for n in ways)), ())
                if len(set(map(self.first, found))) == 1:
                    self._join((at, *found))


def _keys(signature: Signature) -> Iterator[Hashable]:
    """Signatures that share one of these are one person's."""
    yield from accounts_in(signature.address)
    if signature.words:
        yield tuple(signature.words), "" if signature.is_telling else signature.address


def _are_forms(one: Sequence[str], other: Sequence[str]) -> bool:
    """Each word of the shorter name is one of the other's or its start, as in A. Park."""
    fewer, more = sorted((one, other), key=len)
    rest = list(more)
    for word in sorted(fewer, key=len, reverse=True):
        like = [it for it in rest if it.startswith(word) or word.startswith(it)]
        if not like:
            return "".join(one) == "".join(other)
        rest.remove(word if word in like else like[0])
    return True
