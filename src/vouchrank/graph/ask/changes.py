"""`changes`: the dated endorsements, ranked as they stood at the end of two days."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.ask.candidates import Candidates
from vouchrank.graph.ask.filters import Where
from vouchrank.graph.ask.lookup import find_rankings
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.extraction import (
    MICROSECONDS_A_DAY,
    Extract,
    extract,
    extract_part,
    extract_skills,
)
from vouchrank.graph.stored.repeats import UNDATED
from vouchrank.names import settle_spellings
from vouchrank.ranking.data.arrays import Flags, Floats
from vouchrank.ranking.data.numbered import counted_endorsements
from vouchrank.ranking.options import RankOptions
from vouchrank.text import listed, quoted

if TYPE_CHECKING:
    from vouchrank.ranking.analysis.history import Standing

EPOCH = date(1970, 1, 1)
CHANGES = ("rose", "new", "left", "fell")
CHANGE_COLUMNS = {
    "skill": "str",
    "member": "str",
    "name": "str",
    "rank_before": "Int64",
    "rank": "Int64",
    "change": "str",
    "endorsers_before": "int64",
    "endorsers": "int64",
}

Day = date | str
Move = tuple[str, int, int | None, int | None, str, int, int]
"""The ``CHANGE_COLUMNS``, with a number in place of the member's id and name."""


def find_changes(
    database: Database,
    since: Day,
    until: Day | None = None,
    skills: Sequence[str] = (),
    top: int = 20,
    where: Where = (),
    include_left: bool = False,
) -> pd.DataFrame:
    """A row for each member who moved in, into or out of a skill's first ``top``."""
    from vouchrank.ranking.analysis.history import growing, standings_from  # It needs SciPy.

    first, last = read_day("since", since), None if until is None else read_day("until", until)
    if last is not None and last <= first:
        raise InputError(f"until is {last}, which is not after {first}; use a later day.")
    if top < 1:
        raise InputError(f"top is {top}; use 1 or more.")
    extracted, ranked = _extract(database, skills)
    network, roster = extracted.network, extracted.roster
    days = network.endorsements.days()
    _require_history(database, days, first, skills)
    candidates = Candidates(database, roster, where, include_left)
    period = {"since": first.isoformat(), "until": last and last.isoformat()}
    leavers = database.one("ask/left_between", members=[*candidates.unlisted.left], **period)
    departed = candidates.flags(leavers["members"])
    ends = _end_of(first), np.inf if last is None else _end_of(last)

    moves: list[Move] = []
    targets = []
    for options, trusted, names in ranked:
        rows = counted_endorsements(network, options.contacts_only)
        group = np.flatnonzero(pd.Index(network.skills).isin(names))
        numbers = None if trusted is None else roster.numbers(trusted)
        # Each day has a Π of its own, and so its own order of the skills.
        before, after = (
            dict(standings_from(network, rows.where(rows.days() < end), options, numbers, group))
            for end in ends
        )
        for skill in group.tolist():
            both = before.pop(skill), after.pop(skill)
            moves += _moves(network.skills[skill], *both, candidates, departed, top)
        targets += group.tolist()

    found = pd.DataFrame(moves, columns=[it for it in CHANGE_COLUMNS if it != "name"])
    people = roster.table.iloc[found["member"].astype("int64")].reset_index(drop=True)
    found = found.assign(**people)[[*CHANGE_COLUMNS]].astype(CHANGE_COLUMNS)
    found = found.sort_values(
        ["skill", "change", "rank", "member"],
        key=lambda column: column.map(CHANGES.index) if column.name == "change" else column,
        ignore_index=True,
    )
    given = network.endorsements
    grown = growing(given.where(days < ends[0]), given.where(days < ends[1]), np.array(targets))
    found.attrs.update(
        since=first,
        until=last,
        newest=_day(np.nanmax(days)),
        undated=int(given.occasions()[np.isnan(days)].sum()),
        growing=[(network.skills[skill], then, now) for skill, then, now in grown],
    )
    return found


def read_day(name: str, day: Day) -> date:
    if isinstance(day, date):
        return day.date() if isinstance(day, datetime) else day
    try:
        return date.fromisoformat(day.strip())
    except ValueError:
        raise InputError(
            f"{name} is {quoted(day)}, which is no date; write it as in 2025-03-31."
        ) from None


def _end_of(day: date) -> float:
    return (day - EPOCH).days + 1


def _day(number: float) -> date:
    return EPOCH + timedelta(days=np.floor(number))


def _extract(
    database: Database, skills: Sequence[str]
) -> tuple[Extract, list[tuple[RankOptions, list[str] | None, list[str]]]]:
    """The rows that count, and the skills by the options and trusted members that ranked them."""
    outline = extract_skills(database, ())
    network = outline.network
    rankings = find_rankings(
        database, skills or network.skills, ladders=False, skip_unranked=not skills
    )
    if not rankings:
        raise InputError("Nothing is ranked yet. Load and rank with `vouchrank run PATH`.")
    alike: dict[tuple[str, str | None], list[str]] = defaultdict(list)
    for ranking in rankings:
        alike[ranking.record["settings"], ranking.record["base"]].append(ranking.skill)
    ranked = []
    for (settings, base), some in alike.items():
        options = RankOptions.from_stored(json.loads(settings))
        trusted = [
            it for row in database.read("ask/base", digest=base) for it in row["trusted"] or ()
        ]
        ranked.append((options, None if options.trusted is None else trusted, some))

    contacts = any(options.contacts_only for options, _, _ in ranked)
    repeats = any(options.counts_repeats for options, _, _ in ranked)
    if not skills or any(options.needs_whole_network(has_given=True) for options, _, _ in ranked):
        return extract(database, contacts=contacts, dates=True, repeats=repeats), ranked
    spellings = {it: 0 for ranking in rankings for it in ranking.record["sources"]}
    names = settle_spellings(spellings, outline.names)
    sources = np.flatnonzero(pd.Index(network.skills).isin([names[it] for it in spellings]))
    part = extract_part(
        database, names, network.skills, sources, contacts=contacts, dates=True, repeats=repeats
    )
    return replace(part, network=replace(part.network, implications=network.implications)), ranked


def _require_history(database: Database, days: Floats, since: date, skills: Sequence[str]) -> None:
    if np.isnan(days).all():
        raise InputError(
            f"No endorsement{f' for {listed(skills)}' if skills else ''} has a date, so nothing "
            "says how things stood earlier. Load endorsements with a date column."
        )
    start = _day(np.nanmin(days))
    if since < start and skills and (span := date_span(database)):
        start = span[0]  # A skill may be younger than the data.
    if since < start:
        raise InputError(
            f"since is {since}, but the first endorsement is from {start}; "
            "use that day or a later one."
        )


def date_span(database: Database) -> tuple[date, date] | None:
    """The days of the first and the last endorsement, if any has a date."""
    first, last = database.one("ask/date_span", undated=int(UNDATED)).values()
    return (
        None
        if first is None
        else (_day(first / MICROSECONDS_A_DAY), _day(last / MICROSECONDS_A_DAY))
    )


def _moves(
    skill: str,
    before: "Standing",
    after: "Standing",
    candidates: Candidates,
    departed: Flags,
    top: int,
) -> Iterator[Move]:
    members = np.union1d(
        before.best(candidates.admitting(departed).among(skill, before.members), top),
        after.best(candidates.among(skill, after.members), top),
    )
    (then, endorsers_then), (now, endorsers) = before.of(members), after.of(members)
    cases = departed[members], then == 0, (now == 0) | (now > then), now < then
    changes = np.select(cases, ["left", "new", "fell", "rose"], "")
    for at in np.flatnonzero(changes != ""):
        yield (
            *(skill, members[at], then[at] or None, now[at] or None, changes[at]),
            *(endorsers_then[at], endorsers[at]),
        )
