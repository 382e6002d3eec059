"""Forms and grids: tables in which one row holds several endorsements or claims."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, product
from pathlib import PurePath

from vouchrank.loaders.clean.marks import pieces, share_of_people
from vouchrank.loaders.columns import HEADERS, Answer, Layout
from vouchrank.loaders.layouts.claims import Answers, claims_in, people_across
from vouchrank.loaders.layouts.kept import stored_columns
from vouchrank.loaders.layouts.questions import Question, halves, is_other, topics_of
from vouchrank.loaders.layouts.roles import Roles
from vouchrank.loaders.layouts.vocabulary import ASKS_WHO
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.sheets import Sheet
from vouchrank.names import skill_key
from vouchrank.text import quoted


def form_layout(roles: Roles, sheet: Sheet, options: ReadOptions, joined: bool) -> Layout | None:
    """The layout as a form. None if it is none, or if the plain layout reads all that there is."""
    plain = roles.plain
    if plain and plain.kind not in ("endorsements", "claims", "members"):
        return None
    notes: list[str] = []
    if not roles.respondents:
        answers = [] if plain else people_across(roles)
    elif people := roles.people():
        answers = _endorsements(roles, people, sheet, options.one_skill, notes)
    else:
        answers = claims_in(roles, sheet, options, notes)
    if not answers:
        return replace(plain, notes=tuple(notes)) if plain and notes else None
    kind = "endorsements" if "endorsee" in answers[0] else "claims"
    cells = {name: answer.column for name, answer in answers[0].items() if answer.label is None}
    if plain and len(answers) == 1 and not (joined or roles.is_answered):
        constant = "skill" not in plain.columns and answers[0]["skill"].column is None
        if kind == plain.kind and (constant or len(cells) == len(answers[0])):
            return None
    columns = {} if roles.date is None or kind == "claims" else {"date": roles.date}
    if plain and plain.kind == "endorsements":
        notes += plain.notes
        columns |= {name: at for name, at in plain.columns.items() if name in ("times", "weight")}
    cells_read = {it.column for each in answers for it in each.values() if it.label is None}
    unheaded = [at for at in cells_read if at and not roles.header[at].strip()]
    if len(unheaded) == 1:
        notes.append(
            f"{sheet.place}: column {unheaded[0] + 1} has no header, and was read as one more "
            "choice of the question before it. If it is something else, give it a header."
        )
    members = {}
    if kind == "claims" and (member := cells.get("member")) is not None:
        if (names := roles.stated("name")) and names[0].index != member:
            columns["name"] = names[0].index
        kept = stored_columns(sheet.place, roles.header, options.keep, options.details)
        if kept or (plain and plain.kind == "members"):
            members = {"member": member} | columns | kept
    return Layout(kind, columns, tuple(notes), answers=tuple(answers), members=members)


def skill_from_name(sheet: Sheet, notes: list[str]) -> str:
    """For a grid of people by people, which has no place for a skill."""
    name = re.sub(r"(?i)\.(xls.?|ods) (sheet|tabelle|feuil|hoja) ?\d*$", ".x", sheet.name)
    skill = re.sub(r"(?i).*\.(xls.?|ods) ", "", name)
    skill = (PurePath(skill).stem if skill == name else skill) or "endorsed"
    notes.append(
        f"{sheet.place}: read as people by people, in which the row endorses the column. It names "
        f"no skill, so that is {quoted(skill)}; --one-skill NAME gives another."
    )
    return skill


def _endorsements(
    roles: Roles, people: list[Question], sheet: Sheet, one_skill: str | None, notes: list[str]
) -> Answers:
    skills = [q for q in roles.skills() if q not in people]
    headed = [skill_key(roles.header[q.index]) for q in skills if roles.header[q.index].strip()]
    if len(people) == 1 and len(set(headed)) < len(headed):
        return []  # Two columns under one header may be a copy, and are refused as such.
    stated = bool(skills) and (
        "skill" in roles.chosen.values() or (roles.plain is not None and len(people) == 1)
    )
    named: dict[Question, dict[str, Answer]] = {}
    for _, some in groupby(people, lambda q: q.stem if q.part else ""):
        named |= _named(roles, list(some))
    # Where a column's header says what its people are good at, no column of skills has to.
    stems = {q: q.stem for q in people if "skill" not in named[q] and _asks(q, named[q], people)}
    topics = topics_of(list(stems.values()))
    own = {q: topics[stem] for q, stem in stems.items() if topics[stem]}
    if own and len(set(stems.values())) > 1:
        own |= {q: stem for q, stem in stems.items() if q not in own and q.index in roles.chosen}
    if len(set(own.values())) > 1 or not (skills or one_skill):
        for question in () if stated else own:
            named[question]["skill"] = Answer(None, own[question])
    answers = [answer for answer in named.values() if "skill" in answer]
    if not answers:
        skills = skills or ([] if one_skill else roles.grid(people))
        if skills:
            marked = roles.as_skills(skills)
            answers = [named[p] | {"skill": marked[s]} for p, s in _paired(people, skills)]
        elif one_skill or all(answer["endorsee"].label for answer in named.values()):
            skill = Answer(None, one_skill or skill_from_name(sheet, notes))
            answers = [answer | {"skill": skill} for answer in named.values()]
    return [{"endorser": Answer(q.index)} | each for q in roles.respondents for each in answers]


def _asks(question: Question, answer: dict[str, Answer], people: Sequence[Question]) -> bool:
    if answer["endorsee"].label:
        return bool(question.part)
    usual = question.key in HEADERS["endorsee"]
    return not usual and (len({q.stem for q in people}) > 1 or bool(ASKS_WHO.match(question.stem)))


def _named(roles: Roles, questions: list[Question]) -> dict[Question, dict[str, Answer]]:
    """Whom the columns of one question name. Its parts may be the people or the skills."""
    pairs = {q: halves(q) for q in questions}
    if all(len(pair) == 2 for pair in pairs.values()) and roles.are_ticks(questions):
        who = max(
            (0, 1), key=lambda at: sum(skill_key(it[at]) in roles.known for it in pairs.values())
        )
        return {
            q: {"endorsee": Answer(q.index, pair[who]), "skill": Answer(None, pair[1 - who])}
            for q, pair in pairs.items()
        }
    labels = {q: roles.spelled(q.part or q.text) for q in questions if not is_other(q)}
    cells = [cell for q in labels for cell in roles.values(q.index)]
    roster = not roles.known.isdisjoint(map(skill_key, labels.values()))
    parted = bool(questions[0].part)
    numbered = not roles.known.isdisjoint(pieces(cells)) and not roster
    usual = any(q.key in HEADERS["endorsee"] or ASKS_WHO.match(q.stem) for q in questions)
    if (roster or parted or (questions[1:] and not usual)) and not numbered:
        ticks = roles.are_ticks(questions) or roles.is_scale(questions)
        roster = roster or (
            parted
            and "endorsee" not in roles.chosen.values()
            and share_of_people(labels.values()) > max(share_of_people(cells), 0.7)
        )
        if ticks and (cells or roster):
            return {q: {"endorsee": Answer(q.index, labels.get(q))} for q in questions}
        if roster:
            return {
                q: {"endorsee": Answer(None, label), "skill": Answer(q.index)}
                for q, label in labels.items()
            } | {q: {"endorsee": Answer(q.index)} for q in questions if q not in labels}
    # With a part for each person, SurveyMonkey repeats the name in the cell.
    topical = parted and any(c != q.part for q in labels for c in roles.values(q.index))
    if roles.plain and "skill" in roles.plain.columns and len(questions) == 1:
        topical = False
    return {
        q: {"endorsee": Answer(q.index)} | ({"skill": Answer(None, q.part)} if topical else {})
        for q in questions
    }


def _paired(people: list[Question], skills: list[Question]) -> list[tuple[Question, Question]]:
    """Person 1 goes with skill 1, whether the columns alternate or not. Else each with each."""
    in_order = sorted([*people, *skills], key=lambda question: question.index)
    runs = [list(run) for _, run in groupby(in_order, people.__contains__)]
    if len(runs) > 2 and len(runs) % 2 == 0:
        blocks = zip(runs[::2], runs[1::2], strict=True)
        return [
            pair for a, b in blocks for pair in product(*((a, b) if a[0] in people else (b, a)))
        ]
    headed = len({q.text for q in skills if not q.part}) == len(skills)
    if len(people) == len(skills) and headed and people[-1].numbered and skills[-1].numbered:
        return list(zip(people, skills, strict=True))
    return list(product(people, skills))
