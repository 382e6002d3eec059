"""`init`."""

import sys
from dataclasses import replace
from typing import Annotated

from cyclopts import Parameter

from vouchrank.cli.arguments import READ, Reading
from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT
from vouchrank.cli.saved_flags import has_flag
from vouchrank.text import counted, printable

ROWS_SHOWN = 3
Files = Annotated[
    list[str],
    Parameter(name="PATH", help="Files, folders, archives or git repositories.", required=True),
]


def init(
    paths: Files,
    /,
    *,
    yes: Annotated[bool, Parameter(alias="-y")] = False,
    force: bool = False,
    read: Reading = READ,
) -> None:
    """Say how the files are understood, and save that, so that `run` needs no arguments.

    Each file or series of files becomes an input in vouchrank.toml in the home, with its layout
    and an origin of its own. A flag that names a column goes to the inputs that have that column.

    Parameters
    ----------
    yes
        Ask nothing, even on a terminal. Take the best guess, and list the doubts.
    force
        Guess again for files that are inputs already. The earlier settings are kept as a copy.
    """
    from vouchrank.actions.config import config_file
    from vouchrank.actions.init import draft_settings, write_settings

    read = read if has_flag("git-depth") else replace(read, git_depth="auto")
    asking = not yes and sys.stdin is not None and sys.stdin.isatty()
    draft = draft_settings(paths, read, _ask if asking else lambda *_: None, force)
    for origin, network in draft.networks.items():
        print(f"Origin {origin}")
        print("\n".join([*network.understood(), *network.describe()]), flush=True)
        kinds = network.kinds & {"endorsements", "members", "claims", "contacts", "taxonomy"}
        for kind in sorted(kinds or {"implications"}):
            if len(rows := network.rows(kind).head(ROWS_SHOWN)):
                STDOUT.write(rows)
        print(flush=True)
    for doubt in draft.doubts:
        say(f"Doubt: {doubt}")
    backup = write_settings(draft)
    for note in draft.notes:
        say(note)
    say(f"Saved {counted(len(draft.networks), 'origin')} in {config_file()}.")
    if backup:
        say(f"The earlier settings are in {backup}.")
    if draft.doubts:
        say("To settle a doubt, correct that file, or run `init` again with --force and its flag.")
    say("Next: `vouchrank run`, and then `vouchrank serve`.")


def _ask(question: str, likeliest: str) -> str | None:
    """At the end of input there is nobody to ask any more."""
    print(printable(f"{question} [{likeliest}] "), end="", file=sys.stderr, flush=True)
    line = sys.stdin.readline()
    return (line.strip() or likeliest) if line else None
