"""Grids of people by skills, whichever way round."""

import re

from vouchrank.loaders.clean.cells import as_number
from vouchrank.loaders.clean.marks import share_of_people
from vouchrank.loaders.columns import Answer
from vouchrank.loaders.layouts.kept import stored_columns
from vouchrank.loaders.layouts.questions import Question
from vouchrank.loaders.layouts.roles import Roles
from vouchrank.loaders.layouts.vocabulary import is_beside
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.sheets import Sheet
from vouchrank.text import listed, quoted

Answers = list[dict[str, Answer]]
_ABOUT_SKILLS = re.compile("skill|matrix|competenc|expertise|capabilit", re.I)
_FLAG = re.compile("yes|no|y|n|true|false", re.I)
_HIGHEST_LEVEL = 5


def claims_in(roles: Roles, sheet: Sheet, options: ReadOptions, notes: list[str]) -> Answers:
    """The answers of a table in which nobody names anyone else in a cell."""
    who = roles.respondents[0]
    if roles.stated("endorser"):
        return []
    if skills := roles.skills():
        if share_of_people([q.part for q in skills]) > 0.7 and not roles.are_ticks(skills):
            endorser = {"endorser": Answer(who.index)}
            return [
                endorser | {"endorsee": Answer(None, q.part), "skill": Answer(q.index)}
                for q in skills
            ]
        if len(skills) == 1 and not (roles.plain and "skill" in roles.plain.columns):
            return []
    else:
        kept = stored_columns(sheet.place, roles.header, options.keep, options.details).values()
        skills = roles.grid([q for q in roles.questions if q.index in kept])
        down = share_of_people(roles.values(who.index))
        if (
            roles.values(who.index)
            and not who.text
            and down < 0.5
            and share_of_people([q.text for q in skills]) > 0.7
        ):
            notes.append(
                f"{sheet.place}: read as skills by people. If the people are down the side, head "
                'that column "member".'
            )
            return _across(skills, who)
        people = who.key not in ("", "name") or who.index in roles.chosen or down > 0.5
        named = _ABOUT_SKILLS.search(sheet.name)
        if not skills or not (named or (people and _are_levels(roles, skills))):
            return []
        if roles.plain and not (named or roles.chosen or _are_surely_skills(roles, skills)):
            notes.append(
                f"{sheet.place}: read as members, without {listed([q.text for q in skills])}. If "
                "these are skills, give --columns skill=HEADER for each."
            )
            return []
        if roles.plain and not roles.chosen:
            notes.append(
                f"{sheet.place}: read as people by skills, in which each filled cell is a claim. "
                "If it only lists members, say so with --columns member=HEADER,name=HEADER."
            )
        elif all(q.part for q in skills) and share_of_people([q.part for q in skills]) == 1:
            notes.append(
                f"{sheet.place}: read {quoted(skills[0].part)} and the like as skills. If they are "
                "people, give --columns endorser=HEADER,endorsee=QUESTION."
            )
    marked = roles.as_skills(skills).values()
    return [{"member": Answer(who.index), "skill": answer} for answer in marked]


def people_across(roles: Roles) -> Answers:
    """A grid with a column that is headed as the skills."""
    side = roles.stated("skill")
    across = roles.grid(side)
    if len(side) != 1 or share_of_people([q.text for q in across]) < 0.7:
        return []
    return _across(across, side[0])


def _across(people: list[Question], side: Question) -> Answers:
    return [{"member": Answer(q.index, q.text), "skill": Answer(side.index)} for q in people]


def _are_levels(roles: Roles, grid: list[Question]) -> bool:
    """Any table of staff may have a few columns of small numbers, or of yes and no."""
    if len(grid) < 0.6 * sum(not is_beside(q.text) for q in roles.rest):
        return False
    cells = [cell for q in grid for cell in roles.values(q.index)]
    highest = max((as_number(cell) or 0 for cell in cells), default=0)
    return highest <= _HIGHEST_LEVEL * (1 if roles.plain else 10)


def _are_surely_skills(roles: Roles, grid: list[Question]) -> bool:
    """Whether there are levels in words or crosses throughout, or else many columns of levels."""
    cells = [cell for q in grid for cell in roles.values(q.index)]
    marks = not any(_FLAG.fullmatch(cell) or as_number(cell) for cell in cells)
    filled = sum(bool(roles.values(q.index)) for q in grid)
    return marks or (filled > 2 and not any(map(_FLAG.fullmatch, cells)))
