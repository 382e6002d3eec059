"""The commands that a list of experts does not answer: a team, what changed, and how fair."""

from typing import Annotated

from cyclopts import Parameter

from vouchrank.cli.commands.ask import IncludeLeft, Where, open_client
from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT, Output
from vouchrank.text import counted, printable

GROWING_SKILLS = 5


def team(
    skills: Annotated[list[str], Parameter(name="SKILL", required=True)],
    /,
    *,
    size: int | None = None,
    where: Where = (),
    include_left: IncludeLeft = False,
    out: Output = STDOUT,
) -> None:
    """A few people who together cover these skills, each by direct evidence.

    Parameters
    ----------
    skills
        Up to 12 skills, in any case.
    size
        The best team of at most this many people. By default, of as few as cover every skill.
    """
    with open_client(out) as client:
        rows = client.team(skills, size=size, where=where, include_left=include_left)
    out.write(rows)
    better = [f"{rank:,} with --size {more}" for more, rank in rows.attrs["larger"].items()]
    say(
        f"A team of {rows['member'].nunique()}, whose worst rank is {rows['rank'].max():,}."
        + (f" It would be {', or '.join(better)}." if better else "")
    )


def changes(
    *,
    since: str,
    until: str | None = None,
    skill: tuple[str, ...] = (),
    top: int = 20,
    where: Where = (),
    include_left: IncludeLeft = False,
    out: Output = STDOUT,
) -> None:
    """Who rose, is new, left or fell since a day, and which skills grow.

    Parameters
    ----------
    since
        Compare with how things stood at the end of this day, such as 2025-03-31.
    until
        The last day that counts. By default, every dated endorsement does.
    skill
        Only this skill. Repeat the flag for several.
    top
        Only members who are among so many of a skill's best on one of the two days.
    """
    with open_client(out) as client:
        rows = client.changes(
            since, until, skill=skill, top=top, where=where, include_left=include_left
        )
    out.write(rows)
    about = rows.attrs
    if about["newest"] <= about["since"]:
        say(f"Nobody was endorsed since then: the newest endorsement is from {about['newest']}.")
    elif rows.empty:
        say("No rank changed.")
    if grown := about["growing"][:GROWING_SKILLS]:
        each = (f"{printable(name)} from {then:,} to {now:,}" for name, then, now in grown)
        say(f"Growing fastest, in endorsements: {'; '.join(each)}.")
    if about["undated"]:
        say(f"Left out of both rankings: {counted(about['undated'], 'undated endorsement')}.")
    say("Endorsements that were deleted since, as --replace does, count on neither day.")


def fairness(
    *,
    by: str,
    skill: tuple[str, ...] = (),
    top: int = 10,
    where: Where = (),
    include_left: IncludeLeft = False,
    out: Output = STDOUT,
) -> None:
    """Each group's share of the top places, beside its share of the members.

    Parameters
    ----------
    by
        A column of --keep or --keep-private, such as office. Groups under five are pooled.
    skill
        Only this skill. Repeat the flag for several.
    top
        How many places of each skill count as its top.
    """
    with open_client(out) as client:
        rows = client.fairness(by, skill=skill, top=top, where=where, include_left=include_left)
    out.write(rows)
    gaps = rows[rows["gap"] != ""]
    for row in gaps.to_dict("records"):
        say(
            f"{printable(row['group'])} has {row['share_of_members']:.0%} of the members and "
            f"{row['share_of_top']:.0%} of the top places ({row['low']:.0%} to {row['high']:.0%})."
        )
    if gaps.empty:
        say("No gap is larger than chance explains. A wide interval may still hide one.")
    if left_out := rows.attrs["left_out"]:
        say(f"Left out, as too few even to pool: {counted(left_out, 'member')}.")
    say(
        "A gap is a reason to look, and no proof of bias: "
        "groups may differ in their work, their experience and how many took part."
    )
