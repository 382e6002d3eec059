"""How a load changes the graph. Each field is a flag of `load`, `run` and `schedule`."""

import re
from dataclasses import dataclass

from vouchrank.errors import InputError
from vouchrank.text import quoted

WAIT_SECONDS = 600.0
DEFAULT_ORIGIN = "files"
"""It also holds what earlier formats stored, and whatever is made in Cypher."""
SITE_ORIGIN = "directory"


@dataclass(frozen=True, kw_only=True)
class LoadOptions:
    """How a load changes the graph.

    Parameters
    ----------
    replace
        Take the files as the whole truth for each kind of table among them, and delete the rest
        of their origin's rows.
    force
        Let --replace go ahead with a table that has no rows.
    accept_unfinished
        Take the graph as whole even though an earlier load of other files did not finish.
    max_removed
        Refuse a --replace that would delete more of any kind of row: a share such as 20%, or a
        count.
    origin
        The feed that these rows belong to, such as hr or survey. --replace and --max-removed see
        only its rows.
    others_left
        The table of members lists everyone who is here, so any other member has left.
        --max-removed guards this too.
    inactive_after
        Take as having left whoever has given no endorsement and done no own work for so many days
        before the newest date in the data. 0 ends that rule.
    """

    replace: bool = False
    force: bool = False
    accept_unfinished: bool = False
    max_removed: str | int | None = None
    origin: str = DEFAULT_ORIGIN
    others_left: bool = False
    inactive_after: int | None = None

    def __post_init__(self) -> None:
        if self.inactive_after is not None and self.inactive_after not in range(36_501):
            raise InputError(
                f"inactive-after is {quoted(self.inactive_after)}; use a number of days up to "
                "36500, such as 365."
            )
        self.most_removed(0)
        name = self.origin.strip().lower() if isinstance(self.origin, str) else ""
        if not re.fullmatch(r"\w[\w.-]{0,63}", name):
            raise InputError(
                f"origin is {quoted(self.origin)}; use a name such as hr or survey-2025: up to 64 "
                "letters, digits, dots, hyphens and underscores, with no dot or hyphen first."
            )
        if name == SITE_ORIGIN:
            raise InputError(
                f"origin is {quoted(self.origin)}, which is reserved for what members enter on the "
                "site; choose another name."
            )
        object.__setattr__(self, "origin", name)

    def most_removed(self, stored: int) -> float:
        """How many of ``stored`` rows may go."""
        if self.max_removed is None:
            return stored
        text = str(self.max_removed).strip()
        if re.fullmatch("[0-9]{1,18}", text):
            return int(text)
        if (share := re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?%", text)) and float(share[1]) <= 100:
            return round(stored * float(share[1]) / 100, 6)
        raise InputError(
            f"max-removed is {quoted(text)}; use a share from 0% to 100%, or a count of rows."
        )
