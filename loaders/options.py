"""How files are read. Each field is a flag of `check`, `load` and `run`."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple, get_args

from vouchrank.details import DETAILS, PRIVATE
from vouchrank.errors import InputError
from vouchrank.names import column_key, tidy_skill
from vouchrank.text import quoted

GitSkills = Literal["owners", "folders", "languages"]


class Condition(NamedTuple):
    """What a row must have in a column. The value * is any value."""

    header: str
    sign: str
    values: tuple[str, ...]


def parse_condition(text: str) -> Condition:
    found = re.fullmatch(r"(?s)\s*(\S.*?)\s*(!=|=|>(?=\s*-?[0-9]+(?:\.[0-9]+)?\s*$))(.*)", text)
    if not found:
        raise InputError(
            f'--only is {quoted(text)}; write it like "kind=Advice|Help", "state!=Draft" or '
            '"points>0".'
        )
    return Condition(found[1], found[2], tuple(found[3].split("|")))


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How files are read.

    Parameters
    ----------
    columns
        Which header holds which column, such as "endorser=Giver,endorsee=Taker,skill=Topic".
        Of a table of members it also stores email, title, link and left: a day, or a status.
    headerless
        The tables have no header row. Give --columns by position: "endorser=1,endorsee=2,skill=3".
    encoding
        Text encoding of files that are not UTF-8 and do not mark their own, such as cp1252.
    delimiter
        The character between cells, if it is not a comma, semicolon, tab or bar.
    skill_separator
        Split cells that hold several skills at this text, such as ";".
    date_order
        How to read 03/04/2024: day first (dmy), month first (mdy) or, for 24/04/03, ymd.
    numeric_ids
        Member ids are whole numbers, so 12.0, 012 and 1.2E+01 are all member 12.
    site_prefix
        Write Stack Exchange ids as SITE:ID, to keep apart sites that are loaded one by one.
        Likewise, put a repository's name before its folders.
    taxonomy_probability
        The probability that a skill implies the one directly above it in a taxonomy.
    existing_skills_only
        Taxonomies and synonyms link the network's skills, but add no broader or standard ones.
    skip_bad_rows
        Leave bad rows out instead of stopping, and write them to this CSV file with the reasons.
    keep
        Store this column of the members table, such as Office. Repeat it for more. Columns that
        are not named are never stored.
    keep_private
        Store this column of the members table, such as Gender, for `fairness` alone. No list,
        export or page shows it. Repeat it for more.
    one_skill
        The skill of tables and graphs that say who endorses whom, but not for what.
    member_separator
        Split cells that name several endorsees at this text. With "", none are split.
    choice
        A skill or name that is never split, such as "Health, Safety". Repeat it for more.
    tick
        In a grid, only this answer counts as yes, such as Often or 4. Repeat it for more.
    git_skills
        Read each folder as the history of a git repository. Its skills are its folders, its
        languages, or the sections of its MAINTAINERS or CODEOWNERS file (owners).
    git_depth
        How many levels of a repository's folders are skills. With auto, busy folders are split.
    git_since
        The first day of history to read, such as 2021-01-01.
    git_until
        The last day of history to read. Folders and owners are taken as they stood on it.
    only
        Read only the rows in which a column has some values: "kind=Advice|Help", "state!=Draft"
        or "points>0". It holds in each table that has the column. Repeat it for more.
    git_bot
        A name, login or address that is a tool's, so that it is left out. * stands for anything.
        Repeat it for more.
    git_person
        Likewise one that is a person's, though it looks like a tool's.
    """

    columns: str | None = None
    headerless: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    skill_separator: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    numeric_ids: bool = False
    site_prefix: bool = False
    taxonomy_probability: float = 0.8
    existing_skills_only: bool = False
    skip_bad_rows: str | None = None
    keep: tuple[str, ...] = ()
    keep_private: tuple[str, ...] = ()
    one_skill: str | None = None
    member_separator: str | None = None
    choice: tuple[str, ...] = ()
    tick: tuple[str, ...] = ()
    git_skills: GitSkills | None = None
    git_depth: int | Literal["auto"] = 2
    git_since: str | None = None
    git_until: str | None = None
    only: tuple[str, ...] = ()
    git_bot: tuple[str, ...] = ()
    git_person: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # Python callers and stored settings also give a list, or one name alone.
        for name in ("keep", "keep_private", "choice", "tick", "only", "git_bot", "git_person"):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))
        if not all(map(tidy_skill, self.choice + self.tick)):
            raise InputError("--choice or --tick is blank; spell an answer as the file does.")
        self._check_kept()
        for condition in self.only:
            parse_condition(condition)
        if self.one_skill is not None and not tidy_skill(self.one_skill):
            raise InputError("--one-skill is blank; name the skill, such as SQL.")
        if not 0 < self.taxonomy_probability <= 1:
            raise InputError(
                f"--taxonomy-probability is {self.taxonomy_probability}; use a number above 0, "
                "up to 1."
            )
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise InputError(f"--date-order is {quoted(self.date_order)}; use dmy, mdy or ymd.")
        if self.separator and (len(self.separator) > 1 or self.separator in '"\r\n\0'):
            raise InputError(
                f'--delimiter is {quoted(self.delimiter)}; use one character, "tab" or "space".'
            )
        self._check_history()
        if self.headerless and not self.columns:
            raise InputError(
                "--headerless needs to know what the columns are; add --columns, such as "
                "endorser=1,endorsee=2,skill=3."
            )
        try:
            if self.encoding:
                b"text".decode(self.encoding, "replace")
        except (LookupError, ValueError):
            raise InputError(
                f"--encoding {quoted(self.encoding)} is not known; use a name such as cp1252, "
                "cp1251, gbk or shift_jis."
            ) from None

    def _check_kept(self) -> None:
        if not all(map(tidy_skill, self.keep + self.keep_private)):
            raise InputError("--keep is blank; name a column of the members table, such as Office.")
        shown = [*self.keep, *(it for name, it in self.details.items() if name in DETAILS)]
        for name in self.keep_private:
            if column_key(name) in map(column_key, shown):
                raise InputError(
                    f"--keep-private {quoted(name)} is also named by --keep or --columns, which "
                    "would show it; name it only once."
                )

    def _check_history(self) -> None:
        if self.git_skills not in (None, *get_args(GitSkills)):
            raise InputError(
                f"--git-skills is {quoted(self.git_skills)}; use owners, folders or languages."
            )
        if self.git_depth not in ("auto", *range(1, 101)):
            raise InputError(f"--git-depth is {quoted(self.git_depth)}; use auto, or 1 to 100.")
        if not all(map(tidy_skill, self.git_bot + self.git_person)):
            raise InputError("--git-bot or --git-person is blank; give a name, login or address.")
        for name in ("git_since", "git_until"):
            if (given := getattr(self, name)) is not None:
                try:
                    # Python callers also give a date or a timestamp.
                    day = given if isinstance(given, date) else date.fromisoformat(str(given))
                except ValueError:
                    raise InputError(
                        f"--{name.replace('_', '-')} is {quoted(given)}; use a day such as "
                        "2021-01-01."
                    ) from None
                object.__setattr__(self, name, day.isoformat()[:10])
        if self.git_since and self.git_until and self.git_since > self.git_until:
            raise InputError(
                f"--git-since {self.git_since} is after --git-until {self.git_until}; swap them."
            )

    @property
    def details(self) -> dict[str, str]:
        """The header of each column of the members table that has a meaning, or is private."""
        named = {column: it for column, it in column_pairs(self.columns) if column in DETAILS}
        private = {column_key(it): it for it in reversed(self.keep_private)}.values()
        return named | {PRIVATE + tidy_skill(it): it for it in reversed(private)}

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return tuple(map(parse_condition, self.only))

    @property
    def separator(self) -> str | None:
        """The character that ``delimiter`` stands for."""
        spelled = {"tab": "\t", "\\t": "\t", "space": " "}
        return spelled.get(self.delimiter or "", self.delimiter)


def column_pairs(text: str | None) -> list[tuple[str, str]]:
    """Each column and its header, from the text of --columns."""
    pairs = (pair.partition("=") for pair in (re.split(r",(?=[^,=]*=)", text) if text else ()))
    return [(column.strip().lower().replace("-", "_"), it.strip()) for column, _, it in pairs]
