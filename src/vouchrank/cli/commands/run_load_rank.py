"""`run`, `load` and `rank`."""

import shlex
from collections.abc import Sequence

from vouchrank.cli.arguments import (
    LOAD,
    RANK,
    READ,
    Dask,
    Inputs,
    Loading,
    Ranking,
    Reading,
    Wait,
    prefect_ready,
)
from vouchrank.cli.history import history_weights
from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT, Output
from vouchrank.cli.saved_flags import given_flags
from vouchrank.errors import InputError
from vouchrank.load_options import WAIT_SECONDS

SHOWN_SKILLS, SHOWN_EXPERTS = 6, 3


def run(
    paths: Inputs,
    /,
    *,
    read: Reading = READ,
    load: Loading = LOAD,
    rank: Ranking = RANK,
    wait: Wait = WAIT_SECONDS,
    dask: Dask = None,
    out: Output = STDOUT,
) -> None:
    """Load files, rank every skill that they change, and show the top experts."""
    out.check()
    paths = _validated(paths, read, load)
    with prefect_ready(), history_weights(paths, read, rank) as rank:
        from vouchrank.flows.pipeline import load_and_rank

        load_and_rank(paths, read, load, rank, wait, dask, given_flags())
    _show_leaders(rank.skill, out)


def load(
    paths: Inputs,
    /,
    *,
    read: Reading = READ,
    load: Loading = LOAD,
    wait: Wait = WAIT_SECONDS,
    dry_run: bool = False,
) -> None:
    """Add files to the graph. Loading the same rows twice equals loading them once.

    Parameters
    ----------
    dry_run
        Show how many rows of each kind would be added, changed and removed, and change nothing.
    """
    paths = _validated(paths, read, load)
    if dry_run:
        from vouchrank.actions import load as loading

        STDOUT.write(rows := loading.dry_run(paths, read, load, flags=given_flags()))
        if rows.attrs["refusal"]:
            raise InputError(rows.attrs["refusal"])
        say("This was a dry run. Nothing was changed.")
        return
    with prefect_ready(), history_weights(paths, read, RANK):
        from vouchrank.flows.pipeline import load_files

        load_files(paths, read, load, wait, given_flags())
    say("Next: `vouchrank rank`.")


def rank(*, options: Ranking = RANK, wait: Wait = WAIT_SECONDS, dask: Dask = None) -> None:
    """Rank every skill whose endorsements, implications or options changed."""
    with prefect_ready():
        from vouchrank.flows.pipeline import rank_skills

        rank_skills(options, wait, dask)


def _validated(given: list[str], read: Reading, load: Loading) -> list[str]:
    from vouchrank.actions.inputs import or_saved, saved_origins, settings_among
    from vouchrank.actions.networks import validate_before_starting

    file = settings_among(paths := or_saved(given))
    origins = saved_origins(file, read, load, given_flags()) if file else ()
    validate_before_starting(paths, read, origins)
    return paths


def _show_leaders(wanted: Sequence[str], out: Output) -> None:
    from vouchrank.client import connect
    from vouchrank.ranking.data.rows import stack_rows

    with connect() as client:
        skills = client.skills()
        ranked = skills["skill"][skills["experts"].fillna(0) > 0].tolist()
        shown = wanted or ranked[:SHOWN_SKILLS]
        leaders = stack_rows(client.experts(skill, top=SHOWN_EXPERTS) for skill in shown)
    if leaders.empty:
        say("Nobody is endorsed yet. Load a table with the columns endorser,endorsee,skill.")
    else:
        say("\nTop experts" + (":" if wanted else " in the most endorsed skills:"))
    out.write(leaders)
    if not leaders.empty:
        skill, member = (shlex.quote(leaders[column].iloc[0]) for column in ("skill", "member"))
        dashes = "-- " if skill.startswith("-") or member.startswith("-") else ""
        tips = [f"experts {dashes}{skill}", f"profile {dashes}{member}"]
        tips += [f"explain {dashes}{member} {skill}", "skills", "up --open", "down"]
        say("\nTry next:")
        for tip in tips:
            say(f"  vouchrank {tip}".replace("\n", "\\n"))
