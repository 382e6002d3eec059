"""One row for each item of a cell. Each distinct cell is looked at once."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.loaders.clean.cells import PADDING, as_number
from vouchrank.loaders.clean.marks import tick
from vouchrank.loaders.clean.notations import (
    MAY_BE_LIST,
    Item,
    is_list_of_texts,
    lists_in,
    unquoted,
)
from vouchrank.loaders.clean.people_lists import split_people
from vouchrank.loaders.clean.separators import Warn, split_skills
from vouchrank.loaders.columns import header_key
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.values import as_text
from vouchrank.loaders.tables import Positions, text_array

Columns = dict[str, pa.DictionaryArray]
# For each kind of table, the column of one person each, and the one that may list several.
_PEOPLE = {
    "endorsements": ("endorser", "endorsee"),
    "contacts": ("member", "contact"),
    "claims": ("member", "member"),
}
_NAMES = ("fullname", "displayname", "name", "label", "title", "value", "text")
_IDS = ("id", "userid", "email", "username", "login", *_NAMES)
_SKILL_FIELDS = ("skill", "skillname", *_NAMES, "tag")
_IN_QUOTES = r"""(?s)^\s*(".+"|'.+')\s*$"""
_NEVER_QUOTED = r'(?s)^\s*(|""|null|[-+\d.:TZ ]+|\[.*\])\s*$'


def without_quotes(columns: Columns) -> Columns:
    """The columns in which all text has a second pair of quotes, as from Neo4j Browser, without."""
    counts = {name: quoted_values(column.dictionary) for name, column in columns.items()}
    # One value alone may simply be spelled that way.
    everywhere = None not in counts.values() and sum(filter(None, counts.values())) > 1
    return {
        name: unquoted_column(column)
        for name, column in columns.items()
        if everywhere or (counts[name] or 0) > 1
    }


def quoted_values(texts: pa.Array) -> int | None:
    """How many are in quotes. None if some text is not."""
    if len(_bare_texts(texts[:20])) or len(_bare_texts(texts)):
        return None
    return int(pc.sum(pc.match_substring_regex(texts, _IN_QUOTES), min_count=0).as_py())


def telling_of_quotes(texts: pa.Array) -> pa.Array:
    """A few of the distinct texts, from which ``without_quotes`` concludes the same as from all."""
    in_quotes = texts.filter(pc.match_substring_regex(texts, _IN_QUOTES))
    return pa.concat_arrays([_bare_texts(texts)[:1], in_quotes[:2]])


def unquoted_column(column: pa.DictionaryArray) -> pa.DictionaryArray:
    def bare(text: str) -> str:
        text = text.strip()
        return unquoted(text) if text.startswith(('"', "'")) else "" if text == "null" else text

    texts = text_array([*map(bare, column.dictionary.to_pylist())])
    return pa.DictionaryArray.from_arrays(column.indices, texts)


def _bare_texts(texts: pa.Array) -> pa.Array:
    return texts.filter(pc.invert(pc.match_substring_regex(texts, f"{_IN_QUOTES}|{_NEVER_QUOTED}")))


class Expansion(NamedTuple):
    """What each distinct cell of a column was split into."""

    column: str
    items: pa.LargeListArray
    """For each cell, the places of its items in ``texts``."""
    texts: pa.Array


@dataclass
class Splitter:
    """It decides from the columns' dictionaries alone, so it can do so without any rows."""

    columns: Columns
    positions: Positions
    options: ReadOptions
    warn: Warn
    form: bool = False
    """People gave these answers, so a cell is expected to hold several."""
    labels: Collection[str] = ()
    """Values that came from a header, and so are one each."""
    names: dict[str, str] = field(default_factory=dict)
    """By member, from lists of objects."""
    listing: list[str] = field(default_factory=list)
    """The columns in which some cell held several values."""
    expansions: list[Expansion] = field(default_factory=list)
    """All that it did, in order."""
    compared_cells: bool = False
    """Some cell's reading depended on other cells. Each rule of that kind must set this."""

    def split(self, kind: str) -> None:
        if "alias" in self.columns:
            self._lists("alias")
            self._separate("alias", lambda cells: [re.split(r"[\n|;]", cell) for cell in cells])
        if "parent" in self.columns:
            self._lists("parent")
        if kind not in _PEOPLE:
            return
        single, several = _PEOPLE[kind]
        for name in dict.fromkeys([single, several]):
            self._lists(name, single)
        if single != several and _holds(self._texts(single), r"; \p{Lu}"):
            self.compared_cells = True
            self._separate(single, lambda c: split_people(c, (), self.options, False, self.warn))
        if self.options.member_separator or (
            single != several and (self.form or _holds(self._texts(several), r"[;,|\n]"))
        ):
            self.compared_cells |= self.options.member_separator is None
            singles = self._texts(single).to_pylist()
            self._separate(
                several, lambda c: split_people(c, singles, self.options, self.form, self.warn)
            )
        if "skill" in self.columns:
            given = self.options.skill_separator
            if not self._lists("skill") and (given or self.form):
                self._separate("skill", self._split_skills)

    def _split_skills(self, cells: list[str]) -> list[list[str]]:
        if (self.options.skill_separator or ",").strip() == "," and not self.options.choice:
            self.compared_cells |= any("," in cell for cell in cells)
        return split_skills(cells, self.options, self.warn)

    def _texts(self, name: str) -> pa.Array:
        return self.columns[name].dictionary

    def _lists(self, name: str, like: str | None = None) -> bool:
        """Returns whether lists were all there is. Objects give the field that ``like`` has."""
        texts = self._texts(name)
        if not len(likely := texts.filter(pc.match_substring_regex(texts, MAY_BE_LIST))):
            return False
        self.compared_cells |= not all(map(is_list_of_texts, likely.to_pylist()))
        cells = texts.to_pylist()
        lists = lists_in(cells, tags=like is None)
        if name == "skill":
            lists = [some and [it for item in some for it in _rated(item)] for some in lists]
        items = [item for some in lists for item in some or () if isinstance(item, dict)]
        objects = [{header_key(key): text for key, text in item.items()} for item in items]
        keys: Sequence[str] = _SKILL_FIELDS
        if like and objects:
            others = set(self._texts(like).to_pylist())
            keys = sorted(_IDS, key=lambda key: others.isdisjoint(o.get(key) for o in objects))
            for fields in objects:
                if (full := _first(fields, _NAMES)) and full != (member := _first(fields, keys)):
                    self.names[member] = full

        def value(item: Item) -> str:
            if isinstance(item, str):
                return item
            return _first({header_key(k): text for k, text in item.items()}, keys) or as_text(item)

        separator = None if like else self.options.skill_separator
        rest = [cell for cell, some in zip(cells, lists, strict=True) if some is None]
        if len(rest) == len(cells):
            return False
        split = self._split_skills(rest) if separator else [[c] for c in rest]
        others_split = iter(split)
        self._expand(name, [next(others_split) if s is None else [*map(value, s)] for s in lists])
        return True

    def _separate(self, name: str, split: Callable[[list[str]], list[list[str]]]) -> None:
        cells = self._texts(name).to_pylist()
        parts = iter(split([cell for cell in cells if cell not in self.labels]))
        self._expand(name, [[cell] if cell in self.labels else next(parts) for cell in cells])

    def _expand(self, name: str, parts: Sequence[Sequence[str]]) -> None:
        """``parts`` has the items of each distinct cell. A cell without any gives ""."""
        parts = [[part for part in some if part.strip(PADDING)] or [""] for some in parts]
        flat = text_array([part for some in parts for part in some]).dictionary_encode()
        offsets = np.cumsum([0, *map(len, parts)])
        lists = pa.LargeListArray.from_arrays(offsets, flat.indices)
        self.expand(Expansion(name, lists, flat.dictionary))

    def expand(self, expansion: Expansion) -> None:
        """Its column must have the dictionary that the expansion was made for."""
        name, items, texts = expansion
        self.expansions.append(expansion)
        lists = items.take(self.columns[name].indices)
        if len(items.values) > len(items):
            self.listing.append(name)
            parents = pc.list_parent_indices(lists)
            self.columns = {key: column.take(parents) for key, column in self.columns.items()}
            self.positions = self.positions[parents.to_numpy()]
        self.columns[name] = pa.DictionaryArray.from_arrays(lists.flatten(), texts)


def _rated(item: Item) -> Sequence[Item]:
    """An object may give the level of each skill, as in {"SQL": 3}. A level of 0 says no."""
    if isinstance(item, str) or not {*_SKILL_FIELDS, "id"}.isdisjoint(map(header_key, item)):
        return [item]
    levels = {
        skill: (as_number(level) or 0) > 0 or (bool(level.strip()) and tick(level))
        for skill, level in item.items()
    }
    return [item] if None in levels.values() else [skill for skill in levels if levels[skill]]


def _holds(texts: pa.Array, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(texts, pattern)).as_py())


def _first(fields: dict[str, str], keys: Sequence[str]) -> str:
    return next(filter(None, map(fields.get, keys)), "")
