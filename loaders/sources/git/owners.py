"""The sections of MAINTAINERS and the rules of CODEOWNERS. The people in them are never read."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from vouchrank.paths.patterns import Pattern, from_gitignore, from_maintainers, from_regex
from vouchrank.paths.rules import Rule

MAINTAINERS = re.compile(rb"(.*/)?MAINTAINERS(\.txt|\.md|\.rst)?|[Mm]aintainers(\.txt)?")
CODEOWNERS = (b".github/CODEOWNERS", b"CODEOWNERS", b"docs/CODEOWNERS", b".gitlab/CODEOWNERS")
"""The first of these that exists counts."""

_ENTRY = re.compile(r"([A-Z]):\s*(.*)")
_SECTION = re.compile(r"\^?\[([^\]]+)\](\[\d+\])?(\s|$)")
_GLOB = re.compile(r"(?:\\.|\S)+")


def maintainers_rules(text: str, unusable: Callable[[str], object]) -> Iterator[Rule]:
    """A title is the last plain line above its entries. ``unusable`` gets each bad ``N:``."""
    sections: list[tuple[str, list[Pattern], list[Pattern]]] = [("", [], [])]
    for line in text.splitlines():
        if entry := _ENTRY.match(line):
            tag, value = entry[1], entry[2].strip()
            _, include, exclude = sections[-1]
            if tag in "FX" and value:
                (include if tag == "F" else exclude).append(from_maintainers(value))
            elif tag == "N" and value:
                if pattern := from_regex(value):
                    include.append(pattern)
                else:
                    unusable(value)
        elif line[:1].strip() and not line.startswith("#") and any(map(str.isalnum, line)):
            sections.append((line.strip(), [], []))
    return (Rule(*section) for section in sections if section[0] and section[1])


def codeowners_rules(text: str, *, gitlab: bool = False) -> Iterator[Rule]:
    """Each pattern is a skill. GitLab's sections are contests of their own, with exclusions."""
    section, lines = "", [line.strip() for line in text.splitlines()]
    translated = partial(from_gitignore, gitlab=gitlab or any(map(_SECTION.match, lines)))
    excluded: dict[str, list[Pattern]] = {}
    for line in lines:
        if heading := _SECTION.match(line):
            section = heading[1].casefold()
        elif not line.startswith("#") and (found := _GLOB.match(line)):
            glob, exclude = found[0], excluded.setdefault(section, [])
            if glob.startswith("!"):
                exclude.append(translated(glob[1:]))
            else:
                yield Rule(re.sub(r"\\(.)", r"\1", glob), [translated(glob)], exclude, section)
