"""Lists and objects that a program wrote into one cell, and values that it wrapped in quotes."""

import ast
import json
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress

from vouchrank.loaders.readers.values import NESTED, as_text, nested_value

Item = str | dict[str, str]

MAY_BE_LIST = rf"^\s*(?:[\[({{<|{NESTED}]|(?:c|list|array)\()|;#|notion\.so/|^[#@]\S+ +[#@]"
_STRING = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_BRACKETS = re.compile(r"\[(.*)\]|\{(.*)\}|array\(\[(.*)\][^\[\]]*\)|(?:c|list|)\((.*)\)", re.S)
_STRINGS = re.compile(rf"\s*(?:(?:(?:{_STRING})|np\.str_\((?:{_STRING})\))\s*(?:,\s*)?)+", re.S)
_ITEM = re.compile(rf"\s*({_STRING})\s*(?:,|$)|([^,]+)", re.S)
_TAGS = re.compile(r"(?:<[^<>@]+> ?)+|\|(?:[^|]+\|)+")
_MARKED = re.compile(r"#[^\W\d][^\s,;]*(?: +#[^\W\d][^\s,;]*)+|@\w[^\s,;]*(?: +@\w[^\s,;]*)+")
_MENTION = r"<@(\w+)(?:\|[^<>]*)?>"
_CYPHER = re.compile(r"(?:[(\[]\w*(?::[\w`]+)+ ?)?\{(\s*\w+:.*)\}[)\]]?", re.S)
_NOTION_LINK = re.compile(r" \(https://www\.notion\.so/[^()\s]*\)(?:, |$)")
_TERM_ID = re.compile(r"\|[0-9a-f]{8}-[0-9a-f-]{27}$", re.I)
_LONGEST_LITERAL = 100_000


def lists_in(cells: Sequence[str], tags: bool) -> list[list[Item] | None]:
    """The items of each distinct cell of a column, or None where it is no list.

    A value may well be called "[old]" or "<canvas>", so a notation without quotes counts only if
    the whole column is written in it. ``tags`` is for skills, which have more notations than ids.
    """
    texts = [cell.strip() for cell in cells]
    found = list(map(_unmistakable, texts))
    rest = [at for at, text in enumerate(texts) if text and found[at] is None]
    if tags and all(_TAGS.fullmatch(texts[at]) for at in rest):
        for at in rest:
            found[at] = [*re.findall(r"[^<>|]+", texts[at])]
    elif all(texts[at][0] + texts[at][-1] in ("[]", "{}") for at in rest) and (
        (tags and len(rest) > 1) or any("," in text for text in texts)
    ):
        for at in rest:
            found[at] = [unquoted(a) if a else b for a, b in _ITEM.findall(texts[at][1:-1])]
    elif any(re.fullmatch(rf"{_MENTION}(?:,? ?{_MENTION})+", texts[at]) for at in rest):
        for at in rest:
            found[at] = re.findall(_MENTION, texts[at]) or None
    return found


def is_list_of_texts(cell: str) -> bool:
    """Whether it is a list whatever else its column holds, and has no objects to choose from."""
    items = _unmistakable(cell.strip())
    return items is not None and all(isinstance(item, str) for item in items)


def unquoted(text: str) -> str:
    """The value of a string as JSON, Python, R or Cypher write it."""
    with suppress(ValueError):
        return str(json.loads(text))
    return re.sub(r"""\\([\\'"])""", r"\1", text[1:-1])


def _unmistakable(text: str) -> list[Item] | None:
    if isinstance(value := _literal(text), list | dict):
        return [*map(_item, value if isinstance(value, list) else [value])]
    if found := _BRACKETS.fullmatch(text):
        inside = next(part for part in found.groups() if part is not None)
        if _STRINGS.fullmatch(inside):
            return [*map(unquoted, re.findall(_STRING, inside, re.S))]
    if found := _CYPHER.fullmatch(text):
        pairs = re.findall(rf"(\w+): ?(?:({_STRING})|([-\w.]+))", found[1], re.S)
        return [{key: unquoted(string) if string else bare for key, string, bare in pairs}]
    if text.endswith(")") and len(pages := _NOTION_LINK.split(text)) > 1 and not pages[-1]:
        return [*pages[:-1]]
    if _MARKED.fullmatch(text):
        return [*text.split()]
    return _sharepoint(text) if ";#" in text and not text.startswith("#") else None


def _literal(text: str) -> object:
    """The value of a typed cell, of JSON, or of Python's spelling of objects."""
    with suppress(ValueError, RecursionError):
        if text.startswith(NESTED):
            return nested_value(text)
        if re.match(r'\[\s*["{\]]|\{\s*"', text):
            return json.loads(text, parse_int=str)
    if re.match(r"""\[?\{u?['"]|\[u['"]""", text) and len(text) <= _LONGEST_LITERAL:
        errors = ValueError, SyntaxError, TypeError, RecursionError, MemoryError
        with suppress(*errors), warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text)
    return None


def _sharepoint(text: str) -> list[Item] | None:
    """Lookups have an id before or after each value: "7;#Ben Ott;#9;#Cy Pell". Choices do not."""
    parts = text.split(";#")
    for ids in (0, 1):
        if all(re.fullmatch(r"-?\d+", part) for part in parts[ids::2]):
            return [_TERM_ID.sub("", part) for part in parts[1 - ids :: 2]]
    return None if re.search(r";(?!#)", text) else [*parts]


def _item(value: object) -> Item:
    if not isinstance(value, dict):
        return as_text(value)
    own = value.get("properties")
    return {str(k): as_text(v) for k, v in (value | (own if isinstance(own, dict) else {})).items()}
