"""The commands that ask the graph. They import neither Prefect nor SciPy, to answer quickly."""

import json
import sys
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from vouchrank.audit.kinds import Kind
from vouchrank.cli.arguments import Member
from vouchrank.cli.history import file_names
from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT, Output
from vouchrank.cli.saved_flags import has_flag
from vouchrank.errors import InputError
from vouchrank.text import counted, listed, printable, quoted

if TYPE_CHECKING:
    from vouchrank.client import Client

Where = Annotated[
    tuple[str, ...],
    Parameter(
        help="Only members with this in a kept column: office=Oslo, 'office=Oslo|Lisbon' for "
        "either, or 'office!=Oslo' for any other. Repeat it for more columns."
    ),
]
IncludeLeft = Annotated[bool, Parameter(help="Also those who have left.")]


def experts(
    skills: Annotated[list[str], Parameter(name="SKILL", required=True)],
    /,
    *,
    top: int | None = None,
    match: Literal["all", "any"] = "all",
    percentile: float | None = None,
    near: str | None = None,
    within: int = 2,
    where: Where = (),
    direct: bool = False,
    include_left: IncludeLeft = False,
    range: bool = False,
    path: Annotated[tuple[str, ...], Parameter(consume_multiple=True)] = (),
    out: Output = STDOUT,
) -> None:
    """The best members for one skill or several.

    Parameters
    ----------
    skills
        One or more skills, in any case.
    top
        How many members: 20 by default, and no limit with --percentile.
    match
        With several skills, whether a member must score in all of them or in any.
    percentile
        Only members who outscore at least this share of everyone, from 0 to 100.
    near
        Only members within reach of this one through contacts, with the path to each.
    within
        How many steps --near may take.
    direct
        Only members who are endorsed for the skills themselves, or have own work in them.
    range
        Add the ranks between which each would likely stand, had other colleagues been asked.
    path
        Files of a loaded repository, in place of skills. The best for each file come first.
        A - reads their names from standard input, one on each line.
    """
    # Not through the client, which imports pandas.
    from vouchrank.graph.ask.experts import list_experts
    from vouchrank.graph.ask.lookup import warn_of_writing
    from vouchrank.graph.connection.database import Database
    from vouchrank.services.local import Services

    if skills and path:
        raise InputError("Give either skills or --path with files, not both.")
    files = file_names(path, "--path -")
    out.check()
    covered = {}
    with Database(Services().neo4j_login()) as database:
        warn_of_writing(database)
        if path:
            from vouchrank.graph.ask.path_skills import skills_of_files

            covered = skills_of_files(database, files)
            skills, match = [*covered], match if has_flag("match") else "any"
        options = top, match, percentile, near, within, where, direct, include_left, range
        rows = list_experts(database, skills, *options)
    for skill, some in covered.items():
        say(f"{printable(skill)} covers {listed(some, 3)}.")
    if not rows:
        say("No endorsed member matches.")
    out.write(rows)


def profile(member: Member, /, *, everything: bool = False, out: Output = STDOUT) -> None:
    """A member's standing in every skill that they claim or are endorsed for.

    Parameters
    ----------
    everything
        List all that is stored about them instead, for a request of access.
    """
    with open_client(out) as client:
        rows = client.profile(member, everything=everything)
    if rows.empty:
        say("This member has no endorsements and claims no skills.")
    out.write(rows)


def explain(member: Member, skill: str, /, *, out: Output = STDOUT) -> None:
    """Who stands behind a score, and each one's share. --output x.html draws it.

    Parameters
    ----------
    skill
        The skill whose score is to be explained.
    """
    with open_client(out, html=True) as client:
        rows = client.explain(member, skill)
    about = rows.attrs
    endorsers = int((rows["weight"] > 0).sum())
    giving = "".join(f" and their {credit}" for credit in rows["via"][rows["weight"] == 0])
    say(
        f"{printable(about['name'])} has authority {about['authority']:.6g} in "
        f"{printable(about['skill'])}: {about['base']:.6g} to start with, and "
        f"{rows['contribution'].sum():.6g} from {counted(endorsers, 'endorser')}{giving}."
    )
    if out.is_html:
        from vouchrank.render.pages import explanation_page

        out.write_page(explanation_page(rows))
    else:
        out.write(rows)


def skills(*, out: Output = STDOUT) -> None:
    """Every skill with its counts, and when it was ranked."""
    with open_client(out) as client:
        out.write(client.skills())


def risks(
    *,
    by: str | None = None,
    all_groups: bool = False,
    without: tuple[str, ...] = (),
    where: Where = (),
    include_left: IncludeLeft = False,
    out: Output = STDOUT,
) -> None:
    """The skills that rest on one or two people.

    Parameters
    ----------
    by
        Count for each value of this kept column, such as each office.
    all_groups
        With --by, also list the groups in which nobody covers a skill.
    without
        Show what would go with this member, and who could follow. Repeat the flag for several.
    """
    with open_client(out) as client:
        rows = client.risks(
            by, without, where=where, include_left=include_left, all_groups=all_groups
        )
    if rows.empty:
        theirs = "They lead no skill, and none of theirs would rest"
        say(f"{theirs if without else 'No skill rests'} on two people or fewer.")
    out.write(rows)


def audit(*, kind: tuple[Kind, ...] = (), top: int | None = None, out: Output = STDOUT) -> None:
    """Inconsistent endorsements, likely synonyms, and rings that endorse one another.

    Parameters
    ----------
    kind
        Only findings of this kind. Repeat the flag for several.
    top
        At most this many of each kind. With neither flag, the table is a summary.
    """
    if not kind and top is None and out in (STDOUT, Output(format="table")):
        from vouchrank.audit.summary import SHOWN, kind_counts, notable_findings

        with open_client(out) as client:
            rows = client.audit(top=SHOWN)
        out.write(kind_counts(rows))
        if len(notable := notable_findings(rows)):
            print()
            out.write(notable)
        say("--kind KIND lists the findings of one kind, and --format csv all of them.")
        return
    brief = top is None and out == STDOUT and sys.stdout.isatty()
    with open_client(out) as client:
        rows = client.audit(kind, top=10 if brief else top)
    out.write(rows.dropna(axis="columns", how="all") if brief and len(rows) else rows)
    found = ", ".join(f"{count:,} {name}" for name, count in rows.attrs["found"].items())
    say(f"Found: {found}." + (" --top N shows more of each." if brief else ""))


def export(
    *,
    skill: tuple[str, ...] = (),
    all_members: bool = False,
    where: Where = (),
    columns: Annotated[tuple[str, ...], Parameter(name="--with")] = (),
    include_left: IncludeLeft = False,
    out: Output = STDOUT,
) -> None:
    """Every score, as rows.

    Parameters
    ----------
    skill
        Only this skill. Repeat the flag for several.
    all_members
        A row for every member, not only for those who score above an unendorsed one.
    columns
        Add this kept column, or email, title or link, and the evidence. Repeat it for more.
    """
    with open_client(out) as client:
        parts = client.export_parts(
            skill, all_members=all_members, where=where, columns=columns, include_left=include_left
        )
        out.write(parts)


def query(
    cypher: str, /, *, param: tuple[str, ...] = (), write: bool = False, out: Output = STDOUT
) -> None:
    """Run Cypher on the graph. It may only read, unless you add --write.

    Parameters
    ----------
    cypher
        The query. Write $name in it for a parameter.
    param
        name=text, or name:=JSON for a number or list. Repeat the flag for several.
    write
        Let the query change the graph.
    """
    parameters = dict(map(_parameter, param))
    with open_client(out) as client:
        rows = client.query(cypher, parameters, write=write)
    if len(rows.columns) or out != STDOUT:
        out.write(rows)


def _parameter(given: str) -> tuple[str, object]:
    name, equals, value = given.partition("=")
    if not equals or not name.rstrip(":"):
        raise InputError(f"--param {quoted(given)} needs a name and a value, as in skill=Python.")
    try:
        return (name[:-1], json.loads(value)) if name.endswith(":") else (name, value)
    except ValueError:
        raise InputError(
            f"--param {quoted(given)}: what follows := is not JSON; use = for text."
        ) from None


def open_client(out: Output, *, html: bool = False) -> "Client":
    from vouchrank.client import connect

    out.check(html=html)
    return connect()
