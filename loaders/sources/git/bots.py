"""Which names and addresses are those of tools: by bots.txt, and by what the user says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from vouchrank.loaders.sources.git.addresses import is_shared, login_in

_LIKE_A_SURNAME = re.compile(r"([^\W\d_]+)(?: \w\.)? (Bot|BOT|Ci)")
_JOB = re.compile(
    r"build|release|deploy|merge|test|docs?|lint|sync|update|review|dev|ops|code|git(hub|lab)?"
    r"|translations?|auto\w*|renovate|snyk|weblate|crowdin|jenkins|travis|circle|the",
    re.I,
)


@dataclass(frozen=True)
class Bots:
    more: Sequence[str] = ()
    people: Sequence[str] = ()
    """Names, logins or addresses, in which * stands for anything. They overrule all else."""

    def include(self, name: str, address: str, *, declared: bool = False) -> bool:
        """``declared`` is for an account that its site calls a bot."""
        texts = name, address, login_in(address)
        if self.people and any(map(_wildcards(*self.people).fullmatch, texts)):
            return False
        if declared or (self.more and any(map(_wildcards(*self.more).fullmatch, texts))):
            return True
        if _listed("address").fullmatch(address):
            return True
        return bool(_listed("name").fullmatch(name)) and not _is_surname(name, address)


def _is_surname(name: str, address: str) -> bool:
    """Bot and Ci are also surnames. Their bearers have a first name, and an address to match."""
    if not (found := _LIKE_A_SURNAME.fullmatch(name)):
        return False
    first, (local, _, domain) = found[1], address.lower().partition("@")
    if not first.istitle() or _JOB.fullmatch(first) or not address or is_shared(address):
        return False
    return not re.search(r"[_-](bot|ci)\b", local) and first.lower() not in domain.split(".")


@cache
def _listed(kind: str) -> re.Pattern[str]:
    lines = files(__package__).joinpath("bots.txt").read_text("utf-8").splitlines()
    patterns = (line.partition(" ")[2] for line in lines if line.startswith(f"{kind} "))
    return re.compile("|".join(f"(?:{it})" for it in patterns), re.I)


@cache
def _wildcards(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(re.escape(it.strip()).replace(r"\*", ".*") for it in patterns), re.I)
