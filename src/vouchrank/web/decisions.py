"""The parts of pages that go beyond a list: a team, a close call, who rises, and who stands in."""

from datetime import date, timedelta
from functools import partial
from typing import Any

import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.ask.changes import date_span
from vouchrank.graph.ask.teams import NoTeamError
from vouchrank.graph.ask.view import View
from vouchrank.ranking.solvers.convergence import NotConvergedError
from vouchrank.web.answers import WORTH_WAITING, Answers, Wanted, kept
from vouchrank.web.listing import Expert

SMALL_SKILL = 1_000
"""With at most so many scores, and in a small graph, a page works the ranges out unasked."""
QUARTER, TOP_PLACES = timedelta(days=90), 10
RISERS, GROWING, STAND_IN_SKILLS = 6, 5, 30

Rows = list[dict[Any, Any]]


@kept
def team(
    answers: Answers,
    skills: tuple[str, ...],
    size: int | None = None,
    where: tuple[str, ...] = (),
    include_left: bool = False,
) -> pd.DataFrame:
    named = list(map(answers.skill, skills))
    return answers.client.team(named, size=size, where=where, include_left=include_left)


def ranges(answers: Answers, wanted: Wanted) -> pd.DataFrame:
    """A large skill takes as long as a question about the whole graph, and so waits its turn."""
    work = partial(_with_ranges, answers, wanted)
    if _is_small(answers, tuple(map(answers.skill, wanted.skills))):
        return work()
    return answers.job(("ranges", wanted), work).result()


@kept
def _with_ranges(answers: Answers, wanted: Wanted) -> pd.DataFrame:
    options: dict[str, Any] = vars(wanted) | {"skills": list(map(answers.skill, wanted.skills))}
    options["near"] = wanted.near and answers.person(wanted.near).member
    return answers.client.experts(**options, range=True)


def beside_list(
    answers: Answers, wanted: Wanted, experts: list[Expert], range_asked: bool
) -> dict[str, object]:
    """For the first page of a search: how sure its top is, or a team where nobody has it all."""
    if len(wanted.skills) == 1:
        if len(experts) < 2:
            return {}
        if not (range_asked or _is_small(answers, wanted.skills)):
            return {"offers_range": True}
        try:
            return {"contenders": _contenders(ranges(answers, wanted))}
        except InputError:  # The stored options no longer fit the graph. The list still stands.
            return {}
    if wanted.match == "any" or wanted.near:
        return {}
    if experts and (_has_all(experts[0]) or answers.version.endorsements > WORTH_WAITING):
        return {}
    try:
        rows = team(answers, wanted.skills, where=wanted.where)
    except NoTeamError as error:
        return {"obstacles": error.skills}
    people = [own.to_dict("records") for _, own in rows.groupby("member", sort=False)]
    return {"team": people, "about": answers.about(tuple(rows["member"].unique()))}


def _is_small(answers: Answers, skills: tuple[str, ...]) -> bool:
    scores = sum(answers.status().experts.get(skill, 0) for skill in skills)
    return scores <= SMALL_SKILL and answers.version.endorsements <= WORTH_WAITING


def _has_all(expert: Expert) -> bool:
    return all(row["evidence"] in ("direct", "own work") for row in expert.scores)


def _contenders(rows: pd.DataFrame) -> list[str]:
    """The first, whoever could reach their rank, and the second if their ranges overlap."""
    rank, low, high = (rows[column].to_numpy() for column in ("rank", "rank_low", "rank_high"))
    close = low <= rank[:1]
    close[1:2] |= low[1:2] <= high[:1]
    return rows["name"][close].tolist()


def risks(
    answers: Answers, by: str | None, without: tuple[str, ...], options: dict[str, Any]
) -> pd.DataFrame:
    """With no ``options`` of ``Client.risks``, the work is shared with the overview."""
    if not options:
        return answers.risks(by, without).result()
    leaving = tuple(answers.person(member).member for member in without)
    work = partial(answers.client.risks, by, leaving, **options)
    return answers.job(("risks", by, leaving, repr(options)), work).result()


def changes(
    answers: Answers,
    since: date,
    until: date | None,
    skills: tuple[str, ...],
    top: int,
    where: tuple[str, ...],
) -> pd.DataFrame:
    """Readers see no falls, and no list of who left."""
    skills = tuple(map(answers.skill, skills))
    work = partial(answers.client.changes, since, until, skill=skills, top=top, where=where)
    return _gains(answers.job(("changes", since, until, skills, top, where), work).result())


def _gains(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["change"].isin(["rose", "new"])]


def rising(answers: Answers) -> dict[str, Any] | None:
    """Who rose and what grew in the data's last quarter. None if that is not known, or not yet."""
    rows, _ = answers.so_far("rising", partial(_last_quarter, answers))
    if rows is None or not rows.attrs:
        return None
    people = _still_listed(answers, rows.to_dict("records"))[:RISERS]
    return {
        "since": rows.attrs["since"],
        "people": people,
        "skills": rows.attrs["growing"][:GROWING],
    }


def _last_quarter(answers: Answers) -> pd.DataFrame:
    """Those who gained most endorsers on their way up a skill's top, each in one skill."""
    first, last = date_span(View(answers.source)) or (date.max, date.max)
    if (since := min(last, date.today()) - QUARTER) < first:
        return pd.DataFrame()
    try:
        rows = _gains(answers.client.changes(since, top=TOP_PLACES))
    except (InputError, NotConvergedError):  # The stored options may not suit the earlier day.
        return pd.DataFrame()
    rows = rows.assign(gained=rows["endorsers"] - rows["endorsers_before"])
    rows = rows[rows["gained"] > 0].sort_values(["gained", "rank"], ascending=[False, True])
    return rows.drop_duplicates("member").head(4 * RISERS).fillna({"rank_before": 0})


def _still_listed(answers: Answers, rows: Rows) -> Rows:
    """Rows may be earlier ones, from before someone was hidden, left or was forgotten."""
    listed = {it.member for it in answers.listed(tuple(row["member"] for row in rows))}
    return [
        row for row in rows if row["member"] in listed - answers.unlisted().members(row["skill"])
    ]


def stand_ins(answers: Answers, member: str) -> dict[str, Any]:
    """What `risks --without` finds. The ``skills`` are None while that is being worked out."""
    person = answers.person(member)
    key, work = (person.member,), partial(answers.client.risks, None, person.member)
    rows, _ = answers.so_far(("risks", None, key), work)
    if rows is None:
        return {"person": person, "skills": None}
    unlisted, skills = answers.unlisted(), rows.head(STAND_IN_SKILLS).to_dict("records")
    everyone = tuple(each for row in skills for each in row["successors"])
    listed = {it.member: it for it in answers.listed(everyone)}
    for row in skills:
        left_out = unlisted.members(row["skill"])
        row["next"] = [listed[it] for it in row["successors"] if it in listed.keys() - left_out]
    skills = [it for it in skills if person.member not in unlisted.declined.get(it["skill"], ())]
    return {"person": person, "skills": skills, "more": max(len(rows) - STAND_IN_SKILLS, 0)}
