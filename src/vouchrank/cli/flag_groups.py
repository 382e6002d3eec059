"""The flags that the loading and ranking commands share, in the groups that --help shows."""

from collections.abc import Callable, Iterable
from copy import copy
from typing import TYPE_CHECKING, TypeVar

from cyclopts import Group

if TYPE_CHECKING:
    from cyclopts.help import HelpPanel
    from rich.console import Console, ConsoleOptions

T = TypeVar("T")

_OTHER = "Less usual"
GROUPS = {
    "Everyday": "origin replace max-removed weights half-life skill skip-bad-rows wait",
    "The staff list and leavers": "keep keep-private others-left inactive-after",
    "When a file is misread": "columns only one-skill date-order skill-separator member-separator "
    "choice tick numeric-ids headerless delimiter encoding",
    "Repositories, sites and taxonomies": "git-skills git-depth git-since git-until git-bot "
    "git-person site-prefix taxonomy-probability existing-skills-only",
    _OTHER: "",
    "Research": "deduce tune damping ranker hops blend prior deduced-weight giving max-iterations",
}
"""A flag that is not named here is less usual."""


def grouped(items: Iterable[T], flag_of: Callable[[T], str]) -> dict[str, list[T]]:
    """By title, in the order of ``GROUPS``. A group with no item is left out."""
    left = {flag_of(item).removeprefix("--"): item for item in items}
    found = {
        title: [left.pop(flag) for flag in flags.split() if flag in left]
        for title, flags in GROUPS.items()
    }
    found[_OTHER] = list(left.values())
    return {title: some for title, some in found.items() if some}


def _show(console: "Console", options: "ConsoleOptions", panel: "HelpPanel") -> None:
    """The parser puts all fields of a class of options in one group, so they are parted here."""
    from cyclopts.help import DefaultFormatter

    for title, entries in grouped(panel.entries, lambda entry: entry.names[0]).items():
        part = copy(panel)
        part.title, part.entries = title, entries
        DefaultFormatter()(console, options, part)


SHARED = Group("Shared", help_formatter=_show)
