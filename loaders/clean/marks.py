"""What a cell looks like: a tick or a rating, a person, no answer, or a spreadsheet's error."""

import re
from collections.abc import Collection
from functools import lru_cache

from vouchrank.details import EMAIL as EMAIL
from vouchrank.names import skill_key

SPREADSHEET_ERROR = (
    r"^(#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!|NUM!|SPILL!|CALC!|ERROR!|NV|WERT!|BEZUG!)|Err:5\d\d)$"
)
NOBODY = (
    r"anonym\w*( ?\w+)?|anon|an[oó]nim[oa]|unknown( user)?|n/?\.?a\.?|none|null|nan"
    r"|nobody|no[ -]?one"
    r"|not (sure|applicable)|(i )?do(n.t| not) know|\W?deleted( user)?\W?|former \w+|guest"
    r"|\((blank|empty|not set)\)|[-–—?]+|-(?:9+[789]|66+|77+|88+)(?:\.0)?"
)
"""What stands where a person is not known or not named. Surveys have codes for it, such as -99."""
NO_CHOICE = rf"(?i)^\s*(?:others?:?(?: \(.*\))?|none of (?:the above|these|them)|{NOBODY})\s*$"
"""What a form offers beside its real choices."""

_NO = re.compile(
    r"[-–—.?☐✗✘❌○]*|n|f|no|non|nein|nee|nej|não|false|falsch|faux|off|unchecked|unselected|never"
    r"|n/?a|nan|null|nil|(no|not|none|don.t|do not|i don.t|i do not)\b.*|(\w+ )?disagree"
    r"|neutral|neither\b.*|undecided|unsure|(very )?(poor|weak|bad|unlikely)|unfamiliar|nie|jamais"
    r"|nei|ne|nem|ei|нет|ні|否|いいえ|아니요|לא|لا"
)
_YES = re.compile(
    r"[x×*+✓✔☑☒✅●•★⭐\ufe0f]+|y|t|yes\b.*|ja|oui|s[ií]|sim|true|wahr|vrai|on|checked|selected"
    r"|tak|ano|igen|kyllä|evet|да|так|是|はい|예|כן|نعم"
    r"|(very |strongly |somewhat )?(agree|good|likely|high|low|often|strong|familiar|experienced)"
    r"|novice|beginner|basic|learning|aware(ness)?|working|intermediate|medium|competent|fair"
    r"|practitioner|proficient|skilled|advanced|expert|master|excellent|some|trained"
    r"|rarely|sometimes|occasionally|frequently|always|daily|weekly|monthly"
)
_RATING = re.compile(
    r"(?:l|level )?([-+]?\d{1,3}(?:[.,]\d+)?(?:e[-+]?\d\d?)?)"
    r"(?: ?%|/\d+| ?[-–=:(] ?\D.*| \D+)?"
)
_PARTICLES = {"van", "von", "de", "der", "den", "da", "di", "del", "la", "le", "bin", "al", "ten"}


@lru_cache(maxsize=4096)
def tick(cell: str) -> bool | None:
    """Whether a cell of a grid says yes. None if it is neither a tick nor a rating."""
    text = skill_key(cell).replace("−", "-")
    if rating := _RATING.fullmatch(text):
        return float(rating[1].replace(",", ".")) > 0
    if _NO.fullmatch(text):
        return False
    return True if _YES.fullmatch(text) else None


def is_error(cell: str) -> bool:
    return ("#" in cell or "Err:" in cell) and bool(re.match(SPREADSHEET_ERROR, cell.strip()))


def error_reason(column: str, cell: str) -> str:
    return (
        f"{column} is the spreadsheet error {cell.strip()}; correct the formula and save the "
        "table again."
    )


def is_nobody(cell: str) -> bool:
    return bool(re.fullmatch(NOBODY, skill_key(cell)))


def is_email(cell: str) -> bool:
    return len(cell) < 300 and bool(re.search(EMAIL, cell))


def is_person(cell: str) -> bool:
    """Whether it is written like an address or a full name. So is "Machine Learning"."""
    words = [word for word in cell.split() if word not in _PARTICLES]
    return is_email(cell) or (
        2 <= len(words) <= 4
        and all(word.istitle() or (word[0].isupper() and not word.isupper()) for word in words)
        and not re.search(r"[\d;|/&()\[\]+#?:]", cell)
    )


def share_of_people(cells: Collection[str]) -> float:
    return sum(map(is_person, cells)) / max(len(cells), 1)


def pieces(cells: Collection[str]) -> set[str]:
    """The keys of the cells and of all that they may list, to compare one column with another."""
    parts = (part for cell in cells for part in (cell, *re.split(r"[;,|\n]", cell)))
    return set(map(skill_key, parts)) - {""}
