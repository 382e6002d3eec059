"""A page of experts, a member at a time, with the evidence for each score."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from vouchrank.names import column_key, skill_key
from vouchrank.search.needs import Condition
from vouchrank.web.answers import Answers, Wanted, kept

PAGE = 20

Scores = list[dict[Any, Any]]


@dataclass(frozen=True)
class Expert:
    member: str
    name: str
    about: list[str]
    """Their title, and their values in the first few columns that are filters."""
    scores: list[dict[str, Any]] = field(default_factory=list)
    """Their rows of ``experts``, with ``latest``, and with ``strength``: what endorsements add to
    the score, as a share of the most that they add in this list."""
    last_active: str | None = None


@kept
def experts_page(answers: Answers, wanted: Wanted, without: tuple[str, ...] = ()) -> list[Expert]:
    """The last ``PAGE`` places of the ``top`` that is wanted."""
    top, start = wanted.top or PAGE, answers.status().unendorsed
    ordered = _in_order(answers, wanted, without)
    members = tuple(ordered)[max(top - PAGE, 0) : top]
    about = answers.about(members)
    best: dict[str, float] = defaultdict(float)
    for row in (row for rows in ordered.values() for row in rows):
        best[row["skill"]] = max(best[row["skill"]], row["authority"] - start)
    latest = {skill: answers.last_endorsed(skill, members) for skill in best}
    return [
        Expert(
            member,
            ordered[member][0]["name"],
            about.get(member, []),
            [
                row
                | {"latest": latest[row["skill"]].get(member)}
                | {"strength": (row["authority"] - start) / (best[row["skill"]] or 1)}
                for row in ordered[member]
            ],
            ordered[member][0]["last_active"],
        )
        for member in members
    ]


def has_more(answers: Answers, wanted: Wanted, without: tuple[str, ...] = ()) -> bool:
    top, found = wanted.top or PAGE, len(_in_order(answers, wanted, without))
    if _is_stored(wanted, without):
        return found == top < answers.status().experts[wanted.skills[0]]
    return found > top


def _is_stored(wanted: Wanted, without: tuple[str, ...]) -> bool:
    """A skill's first page is stored with it. One place more would take a look at every member."""
    plain = Wanted(wanted.skills[:1], PAGE, wanted.match, within=wanted.within)
    return wanted == plain and not without


@kept
def _in_order(answers: Answers, wanted: Wanted, without: tuple[str, ...]) -> dict[str, Scores]:
    """One member more than is wanted. Those with direct evidence for all of several skills lead.

    Whoever is endorsed for a skill of ``without`` is left out.
    """
    enough = (wanted.top or PAGE) + (not _is_stored(wanted, without))
    left_out = answers.endorsed_for(without) if without else set()
    tiers = [replace(wanted, match="all", direct=True)] * (len(wanted.skills) > 1)
    ordered: dict[str, Scores] = {}
    for tier in dict.fromkeys([*tiers, wanted]):
        top = enough
        while len(ordered) < enough:
            rows: dict[str, Scores] = defaultdict(list)
            for row in answers.expert_rows(replace(tier, top=top)).rows:
                rows[row["member"]].append(row)
            ordered |= {member: own for member, own in rows.items() if member not in left_out}
            if len(rows) < top:
                break
            top *= 4
    return ordered


@dataclass(frozen=True)
class Choice:
    column: str
    options: list[str]
    chosen: str | None
    """What is asked of the column, in words."""
    condition: str = ""
    """The same, as it stands in an address."""


@kept
def filter_choices(answers: Answers, where: tuple[str, ...]) -> list[Choice]:
    """One for each condition, and for each filter that has none."""
    options = {name: sorted(values, key=str.casefold) for name, values in answers.filters().items()}
    choices = []
    for text in where:
        condition = _condition(answers, text)
        said = "not " * condition.negated + " or ".join(condition.values)
        column = condition.column
        choices.append(Choice(column, options.get(column, []), said, str(condition)))
    free = options.keys() - {choice.column for choice in choices}
    choices += [Choice(column, options[column], None) for column in free]
    return sorted(choices, key=lambda choice: choice.column)


def _condition(answers: Answers, text: str) -> Condition:
    """In the stored spellings. One that no listed member meets stays as it was written."""
    columns = {column_key(column): column for column in answers.kept_columns()}
    for at in (at for at, sign in enumerate(text) if sign == "="):
        name, wanted = text[:at], text[at + 1 :]
        negated = name.endswith("!") and column_key(name) not in columns
        if column := columns.get(column_key(name[: len(name) - negated])):
            known = {skill_key(value): value for value in answers.kept_columns()[column]}
            parts = [wanted] if skill_key(wanted) in known else wanted.split("|")
            if all(skill_key(part) in known for part in parts):
                return Condition(column, tuple(known[skill_key(it)] for it in parts), negated)
    name, _, wanted = text.partition("=")
    return Condition(name.removesuffix("!"), (wanted,), name.endswith("!"))
