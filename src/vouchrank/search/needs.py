"""What a whole request asks for. Every word of it is either used or reported as passed over.

The request is cut into terms. Then its values are settled, the other words are matched with skills,
and last "not" and "or" are applied.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from typing import Literal

from vouchrank.search.letters import share_a_stem, words
from vouchrank.search.skills import NEARLY, SkillIndex
from vouchrank.search.terms import Term, ValueIndex, cut

MOST_SKILLS = 8
SURE = 0.5
"""A match with a lower score is taken only if the request has no better one."""
ME = "me"
JOINERS = {"and", "with", "or", "comma"}
SMALL = {"link", "place"}
CONTENT = {"skill", "unknown"}


@dataclass(frozen=True)
class Condition:
    """Members must have one of the values, or if it is ``negated`` none of them."""

    column: str
    values: tuple[str, ...]
    negated: bool = False

    def __str__(self) -> str:
        """As ``--where`` takes it."""
        return f"{self.column}{'!' * self.negated}={'|'.join(self.values)}"


@dataclass
class Need:
    skills: list[str] = field(default_factory=list)
    match: Literal["all", "any"] = "all"
    without: list[str] = field(default_factory=list)
    """The skills that follow a "not"."""
    conditions: list[Condition] = field(default_factory=list)
    near: str = ""
    """The words that name whose contacts are wanted, or ``ME``."""
    unknown: list[str] = field(default_factory=list)
    """The phrases that were passed over because they name nothing."""
    unused: list[str] = field(default_factory=list)
    """Those that were understood, but cannot be honoured with the rest."""
    guesses: list[Term] = field(default_factory=list)
    """The skills and values that were not typed by their very name."""


def parse(text: str, index: SkillIndex, values: ValueIndex | None = None) -> Need:
    values = values or ValueIndex({}, ())
    if skill := index.exactly(text):
        return Need([skill])
    terms = cut(text, index, values)
    _settle_values(terms, index, values)
    for stretch in _runs(terms, lambda term: term.role in CONTENT | SMALL | JOINERS | {"noun"}):
        _settle_skills(stretch, index)
    _drop_doubtful(terms)
    return _combined(text, terms)


def skills_meant(index: SkillIndex, text: str) -> list[str]:
    return parse(text, index).skills


def _runs(terms: Sequence[Term], belongs: Callable[[Term], bool]) -> Iterator[list[Term]]:
    """Each run of terms that belong, from its first word of content to its last."""
    for inside, group in groupby(terms, belongs):
        run = list(group)
        ends = [at for at, term in enumerate(run) if term.role in CONTENT | {"noun"}]
        if inside and any(term.role in CONTENT for term in run):
            yield run[ends[0] : ends[-1] + 1]


def _settle_values(terms: list[Term], index: SkillIndex, values: ValueIndex) -> None:
    """Data is a team in "the Data team" and "Python in Data", but not in "data science"."""
    edge = Term(0, 0, [], "who")

    def nearest(side: Sequence[Term], past: Collection[str] = ()) -> Term:
        return next((term for term in side if term.role not in past), edge)

    for at, term in enumerate(terms):
        left, right = terms[:at][::-1], terms[at + 1 :]
        before, after = nearest(left, {"link", "either"}), nearest(right, {"link"})
        labels = nearest(right), nearest(left, {"not"})
        spelled = term.values[0][1] if term.values else " ".join(term.words)
        of_a_skill = bool(index.completing(spelled, 1))
        if term.role == "unknown" and not term.values and not term.column:
            marked = any(it.column for it in labels) or (before.role == "place" and not of_a_skill)
            if marked and len(begun := values.completing(term.words)) == 1:
                term.values, term.score = begun, NEARLY
        # A value takes its column from a label beside it, or from the list that it is part of.
        hints = [(label.column, label) for label in labels]
        for joiner, side in ((before, left), (after, right)):
            if joiner.role in JOINERS and term.role in CONTENT:
                hints += [(column, edge) for column, _ in nearest(side, JOINERS | SMALL).values]
        for column, label in hints:
            if hinted := [each for each in term.values if each[0] == column]:
                term.role, term.values, label.role = "value", hinted, "column"
                break
        if not term.values or term.role not in CONTENT:
            continue
        placed = before.role in ("place", "near", "not")
        if of_a_skill:
            rest = (it for it in terms if it is not term and not it.values and not it.column)
            is_value = (
                any(it.role in CONTENT for it in rest)
                and all(it.role != "unknown" or it.values for it in (before, after))
                and (placed or not JOINERS & {before.role, after.role})
            )
        else:
            is_value = placed or (term.values[0][0] in values.usual and term.end - term.start > 1)
        term.role = "value" if is_value else term.role


def _settle_skills(stretch: list[Term], index: SkillIndex) -> None:
    """The parts of a list each mean a skill. If some do not, and none is a name, it is no list."""
    for run in _runs(stretch, lambda term: term.role == "unknown"):
        _complete(run, index)
    guesses = [_guess(part, index) for part in _runs(stretch, lambda it: it.role not in JOINERS)]
    scores = [NEARLY if guess is None else guess[2] for guess in guesses]
    if len(scores) > 1 and min(scores) < SURE and max(scores) < NEARLY:
        guesses = [_guess(stretch, index)]
    for guess in filter(None, guesses):
        _take(*guess)


def _complete(run: list[Term], index: SkillIndex) -> None:
    """The beginning of a name, such as "mach"."""
    typed = [word for term in run for word in term.words]
    start, fitting = " ".join(typed), index.completing(" ".join(typed), 2)
    if not fitting:
        return
    begins = " ".join(words(fitting[0])).startswith(start)
    if (len(fitting) == 1 and begins) if index.has_word(typed[-1]) else len(start) > 3 - begins:
        _take(run, fitting[0], NEARLY)


def _guess(part: list[Term], index: SkillIndex) -> tuple[list[Term], str, float] | None:
    """The best match of some words, with those of them that speak for it. Names need none."""
    content = [term for term in part if term.role in CONTENT]
    names = [term for term in content if term.role == "skill"]
    if len(names) > 1 or names == content:
        return None

    find = cache(index.find)

    def matches(terms: list[Term]) -> dict[str, float]:
        return dict(find(" ".join(word for term in terms for word in term.words), 100))

    def best(terms: list[Term]) -> tuple[str, float]:
        return next(iter(matches(terms).items()), ("", 0))

    bare = part[part.index(content[0]) : part.index(content[-1]) + 1]
    skill, score = best(bare)
    if bare != part and (wider := best(part))[1] > score and wider[0] in matches(bare):
        bare, (skill, score) = part, wider
    if not skill:
        return None if names else ([], "", 0)
    used = [
        term
        for term in content
        if share_a_stem(term.words, words(skill))
        or matches([other for other in bare if other is not term]).get(skill, 0) < score
    ] or content
    if names and (skill == names[0].skill or names[0] not in used or score < SURE):
        return None
    return used, skill, score if used == content else max(score, matches(used).get(skill, 0))


def _take(terms: list[Term], skill: str, score: float) -> None:
    """The first term stands for all of them."""
    for term in terms:
        term.role = "link"
    if terms:
        first = terms[0]
        first.role, first.skill, first.score, first.end = "skill", skill, score, terms[-1].end


def _drop_doubtful(terms: list[Term]) -> None:
    """Beside Python, Rust is not taken for Java, however much nearer that is than the rest."""
    skills = sorted((term for term in terms if term.role == "skill"), key=lambda it: -it.score)
    for term in skills[1:]:
        if term.score < SURE:
            term.role = "unknown"


def _combined(text: str, terms: list[Term]) -> Need:
    need, joiners = Need(), []
    chosen: dict[tuple[str | None, bool], list[str]] = {}
    gap: list[Term] = []
    last: tuple[str | None, bool] | None = None
    for term in _with_phrases(terms):
        if term.role == "who":  # "I don't know who…"
            need.unused += [text[it.start : it.end] for it in gap if it.role == "not"]
            gap = [it for it in gap if it.role != "not"]
        is_near = term.role == "me" or (term.role == "unknown" and gap and gap[-1].role == "near")
        if is_near and not need.near and all(it.role != "not" for it in gap):
            need.near, gap = ME if term.role == "me" else text[term.start : term.end], []
            continue
        if term.role not in CONTENT | {"value", "me"}:
            gap.append(term)
            continue
        roles = {it.role: it for it in gap}
        column, name = term.values[0] if term.role == "value" else (None, term.skill or "")
        # "Not" holds on through a list of one kind: "not in Oslo or Lisbon".
        through = {"and", "or", "comma", "link", "column", *(["place"] if "or" in roles else [])}
        goes_on = last is not None and last[1] and last[0] in (column, "") and bool(roles)
        negated = "not" in roles or (goes_on and roles.keys() <= through)
        if term.role in ("unknown", "me"):
            passed = need.unused if is_near else need.unknown
            passed.append(text[roles.get("not", roles.get("near", term)).start : term.end])
            last, gap = ("", negated), []
            continue
        names = chosen.setdefault((column, negated), [])
        if "or" in roles and not names and last and last[0] != "":
            need.unused.append(text[roles["or"].start : roles["or"].end])
        if (column, negated) == (None, False):
            joiners += [it for it in gap if names or it.role == "either"]
        if name not in names and column is None and len(names) == MOST_SKILLS:
            need.unused.append(text[term.start : term.end])
        elif name not in names:
            names.append(name)
        if term.score < 1:
            need.guesses.append(term)
        last, gap = (column, negated), []
    need.unused += [text[it.start : it.end] for it in gap if it.role in ("not", "near")]
    need.skills, need.without = chosen.pop((None, False), []), chosen.pop((None, True), [])
    need.conditions = [Condition(str(key[0]), tuple(it), key[1]) for key, it in chosen.items()]
    roles = {it.role: it for it in joiners}
    if len(need.skills) > 1 and roles.keys() & {"or", "either"}:
        need.match = "any"
        if "or" in roles:  # One list cannot have all of some skills and any of others.
            need.unused += [text[it.start : it.end] for it in joiners if it.role in ("and", "with")]
    return need


def _with_phrases(terms: list[Term]) -> Iterator[Term]:
    """Unknown words that stand together are one term."""
    for unknown, group in groupby(terms, lambda term: term.role == "unknown"):
        run = list(group)
        yield from [Term(run[0].start, run[-1].end, [])] if unknown else run
