"""`forget` and `unforget`."""

import sys

from vouchrank.cli.arguments import Member, Wait, Yes, prefect_ready
from vouchrank.cli.messages import confirm, say
from vouchrank.load_options import WAIT_SECONDS
from vouchrank.text import listed

STILL_HELD = """These may still hold the person, and vouchrank cannot clean them:
- Your input files.
- Backups and exports made before now.
- The run logs of a Prefect server of your own: file names, and what older versions wrote there.
- Neo4j's transaction logs and freed space, until it overwrites them."""

RETURNS = "A load or a restore of those brings the person back, unless you add --forever."
STAYS_OUT = "Loads and restores into this graph leave them out, until `vouchrank unforget ID`."


def forget(
    member: Member,
    /,
    *,
    forever: bool = False,
    absent: bool = False,
    yes: Yes = False,
    wait: Wait = WAIT_SECONDS,
) -> None:
    """Remove a person with their arcs, and rank again what they affected. Asks on a terminal.

    Parameters
    ----------
    forever
        Leave them out of later loads and restores too. Only keyed hashes of their names are kept.
    absent
        With --forever, take MEMBER as an id although the graph does not have it.
    """
    from vouchrank.actions.forget import remove_person

    asks = not yes and sys.stdin and sys.stdin.isatty()
    person, forgotten = remove_person(
        member, wait, confirm if asks else None, forever=forever, absent=absent
    )
    say(f"Removed {person}.\n{STILL_HELD}")
    for element in forgotten.shared_nodes:
        say(
            f"- The node with elementId {element}. It has labels or relationships that are not "
            "vouchrank's, so it stays, without id, name and scores."
        )
    say(STAYS_OUT if forever else RETURNS)
    if forgotten.unranked:
        say(
            f"Warning: they were the only trusted member, so {listed(forgotten.unranked)} lost all "
            "scores. Run `vouchrank rank` with another --trusted file, or with none."
        )
    # The flow comes apart from the removal so that Prefect never learns who was forgotten.
    with prefect_ready():
        from vouchrank.flows.pipeline import rank_as_before

        rank_as_before(wait)


def unforget(member: str, /, *, wait: Wait = WAIT_SECONDS) -> None:
    """Lift `forget --forever`, so that the next load brings the person back.

    Parameters
    ----------
    member
        Their id exactly as your files have it, or a name or address that they had.
    """
    from vouchrank.actions import people

    people.unforget(member, wait)
    say("Loads and restores no longer leave them out, under any of their ids and names.")
