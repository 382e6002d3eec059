"""Who has left. ``vouchrankLeft`` follows from members' details and from each origin's rules."""

import logging
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

from vouchrank.details import NO_DAY
from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.version import new_revision
from vouchrank.graph.load.listing import renew_leaders
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.writing.batches import STATEMENT_ROWS, Batches, batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import LoadOptions
from vouchrank.network import Network
from vouchrank.text import counted, listed

log = logging.getLogger(__name__)

YEAR = 365


@dataclass(frozen=True)
class Rules:
    """Those of one origin. They hold until a load that replaces the rows which they are about."""

    others_left: bool = False
    inactive_after: int = 0
    newest: str | None = None
    """The day of its latest endorsement."""

    def after(self, network: Network, options: LoadOptions) -> "Rules":
        replaced = network.kinds if options.replace else frozenset()
        old = Rules() if "endorsements" in replaced else self
        newest = network.newest()
        days = [old.newest, min(newest, _today()).isoformat() if newest else None]
        rules = replace(
            old,
            others_left=options.others_left or (self.others_left and "members" not in replaced),
            newest=max(filter(None, days), default=None),
        )
        if options.others_left and not len(network.staff):
            raise InputError(
                "--others-left needs a table of the members who are here, and this load has "
                "none with rows. Nothing was changed. Give the staff list, or leave the flag out."
            )
        if options.inactive_after and not rules.newest:
            raise InputError(
                "--inactive-after needs endorsements with dates, and this load has none. Nothing "
                "was changed. Name their column with --columns date=HEADER, or leave the flag out."
            )
        given = options.inactive_after
        return rules if given is None else replace(rules, inactive_after=given)

    def stored(self) -> Row:
        values = self.others_left, self.inactive_after, self.newest
        keys = "othersLeft", "inactiveAfter", "newest"
        return {key: value or None for key, value in zip(keys, values, strict=True)}


def read_rules(rows: list[Row]) -> dict[str, Rules]:
    """From the query `origins/rules`."""
    return {row["origin"]: Rules(**row["rules"]) for row in rows}


def refuse_exodus(
    database: Database, network: Network, options: LoadOptions, absorbed: Collection[str]
) -> None:
    """A staff list that was cut short would empty the directory."""
    if not options.others_left or options.max_removed is None:
        return
    found = database.one("people/present", origin=options.origin)
    going = len(set(found["members"]).difference(network.staff["member"], absorbed))
    if going > options.most_removed(present := found["present"]):
        raise InputError(
            f"--others-left would take {going:,} of {counted(present, 'member')} "
            f"({going / present:.0%}) as having left, and --max-removed allows "
            f"{options.max_removed}. Nothing was changed. See whether the table of members is "
            "whole. If so, raise the limit."
        )


def settle_leavers(
    batch: Batches, database: Database, members: Collection[str], everyone: bool = False
) -> None:
    """Bring these ids, or ``everyone``, up to date in the open transaction."""
    (state,) = batch.run("state/read")
    if not (state["state"] or {}).get("leavers"):
        return
    rules = read_rules(batch.run("origins/rules"))
    timed = any(it.inactive_after for it in rules.values())
    ids = [*{*members, *(Roster(database).table["member"] if everyone or timed else ())}]
    today, changed, gone, back = _today().isoformat(), [], [], []
    for start in range(0, len(ids), STATEMENT_ROWS):
        some = ids[start : start + STATEMENT_ROWS]
        for row in batch.run("people/presence", members=some, timed=timed)[0]["rows"]:
            day = min(_days_of_leaving(row, rules, min(row["was"] or today, today)), default=None)
            if day != row["was"]:
                changed.append([row["member"], day])
                had_left, has_left = (bool(it and it <= today) for it in (row["was"], day))
                gone += [row["member"]] * (has_left and not had_left)
                back += [row["member"]] * (not has_left and bool(row["was"]))
    for start in range(0, len(changed), STATEMENT_ROWS):
        batch.run("people/set_left", rows=changed[start : start + STATEMENT_ROWS])
    if changed:
        batch.run("state/update", changes={"revision": new_revision()})
    renew_leaders(batch, database, [*gone, *back])
    if gone:
        log.info("%s left, and no list shows them now.", counted(len(gone), "member"))


def _days_of_leaving(row: Row, rules: dict[str, Rules], noticed: str) -> Iterator[str]:
    """By each rule that takes the member as gone. Any staff list that has them as here wins."""
    if not row["here"] and row["left"]:
        yield noticed if row["left"] == NO_DAY else row["left"]
    elif not row["here"] and any(it.others_left for it in rules.values()):
        yield noticed
    for origin in row["origins"]:
        its = rules.get(origin, Rules())
        # An endorsement with no date may be of yesterday.
        if its.inactive_after and its.newest and not row["undated"] and {*row["here"]} <= {origin}:
            first = date.fromisoformat(its.newest) - timedelta(its.inactive_after)
            if not row["active"]:
                yield noticed
            elif (last := date.fromisoformat(row["active"])) < first:
                yield (last + timedelta(its.inactive_after + 1)).isoformat()


def review_leaders(writer: Writer) -> None:
    """Unlist those whose day has come. Where nobody is known to leave, point to the long silent."""
    found = writer.database.one("people/leaders", days=YEAR)
    if found["left"]:
        with batches(writer) as batch:
            renew_leaders(batch, writer.database, found["left"])
    if skills := found["silent"]:
        log.info(
            "In %s of %s, such as %s, the leader has been inactive for a year. Load with "
            "--inactive-after %s to list only those who are still active.",
            f"{len(skills):,}",
            counted(found["skills"], "skill"),
            listed(sorted(skills)[:2]),
            YEAR,
        )


def _today() -> date:
    return datetime.now(UTC).date()
