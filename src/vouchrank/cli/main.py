"""The `vouchrank` command: which commands there are, and how each one ends."""

import gc
import logging
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, cast

from cyclopts import App, CycloptsError, Group, Parameter

from vouchrank.cli.commands.ask import (
    audit,
    experts,
    explain,
    export,
    profile,
    query,
    risks,
    skills,
)
from vouchrank.cli.commands.backup_restore import backup, restore
from vouchrank.cli.commands.check import check
from vouchrank.cli.commands.config import config
from vouchrank.cli.commands.decide import changes, fairness, team
from vouchrank.cli.commands.evaluate import evaluate
from vouchrank.cli.commands.find import find
from vouchrank.cli.commands.forget import forget, unforget
from vouchrank.cli.commands.generate import generate
from vouchrank.cli.commands.hide import hidden, hide, unhide
from vouchrank.cli.commands.init import init
from vouchrank.cli.commands.invite import invite
from vouchrank.cli.commands.mcp import mcp
from vouchrank.cli.commands.merge import merge, merges, unmerge
from vouchrank.cli.commands.origins_unload import origins, unload
from vouchrank.cli.commands.reviewers import reviewers
from vouchrank.cli.commands.run_load_rank import load, rank, run
from vouchrank.cli.commands.schedule import schedule
from vouchrank.cli.commands.serve import serve
from vouchrank.cli.commands.tune_learn import learn, tune
from vouchrank.cli.commands.up_status_down import down, status, up
from vouchrank.cli.history import files_for_skills
from vouchrank.cli.messages import log_to_stderr, say
from vouchrank.cli.saved_flags import fill_in
from vouchrank.errors import InputError, plain_error

app = App(
    name="vouchrank",
    help="Who is really good at X? Expert ranking from peer endorsements.",
    help_epilogue="Add --debug to any command to see the traceback of an error.",
    help_format="plaintext",
    default_parameter=Parameter(negative=(), json_dict=False, json_list=False),
    suppress_keyboard_interrupt=False,
    result_action="return_value",
    config=(fill_in, files_for_skills),
)
COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Load and rank": [init, run, load, check, rank, schedule, config, origins, unload],
    "Ask": [serve, mcp, experts, reviewers, find, profile, explain, skills, audit, export, query],
    "Decide": [team, risks, changes, fairness],
    "People": [invite, hide, unhide, hidden, forget, unforget, merge, unmerge, merges],
    "Evidence": [evaluate, tune, learn, generate],
    "Servers and data": [up, status, down, backup, restore],
}
for place, (title, commands) in enumerate(COMMANDS.items()):
    group = Group(title, sort_key=place)
    for order, command in enumerate(commands):
        if isinstance(command, App):
            command.group, command.sort_key = group, order
            app.command(command)
        else:
            app.command(command, group=group, sort_key=order)


class _Dash(str):
    """A lone -, for standard input. The parser would take it for the start of a flag."""

    def startswith(self, *_: object) -> bool:
        return False


def execute(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code: 2 for bad input or usage, 1 for other failures."""
    flags = arguments.index("--") if "--" in arguments else len(arguments)
    debug = "--debug" in arguments[:flags]
    tokens = [each for at, each in enumerate(arguments) if each != "--debug" or at > flags]
    tokens = [_Dash(each) if each == "-" else each for each in tokens]
    log_to_stderr(logging.DEBUG if debug else logging.INFO)
    try:
        app(tokens, print_error=False, exit_on_error=False)
        sys.stdout.flush()
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        say("Interrupted. Run the command again to finish; what was already written is kept.")
        return 1
    except Exception as error:
        if debug:
            traceback.print_exc()
        return _report(error)
    return 0


def _report(error: Exception) -> int:
    if isinstance(error, CycloptsError) and isinstance(error.__cause__, InputError):
        error = error.__cause__
    if isinstance(error, CycloptsError):
        error.verbose = False
        command = " ".join(["vouchrank", *(error.command_chain or ())])
        error = InputError(f"{error} See `{command} --help`.")
    if (plain := plain_error(error)) is None:
        say(
            f"Error: vouchrank has a fault ({type(error).__name__}: {str(error)[:300]}). "
            "Run the command with --debug, and report what it prints."
        )
        return 1
    say(f"Error: {plain}")
    return 2 if isinstance(plain, InputError) else 1


def _import_driver_alone() -> None:
    """Neo4j's driver imports pandas if it can, to take its types as parameters. We pass none."""
    unneeded = {"pandas", "pyarrow"} - sys.modules.keys()
    sys.modules.update(cast(Any, dict.fromkeys(unneeded)))
    try:
        import vouchrank.graph.connection.database  # noqa: F401
    finally:
        for name in unneeded:
            del sys.modules[name]


def main() -> NoReturn:
    # Imports and query results make millions of objects and hardly a cycle. Searching them as
    # often as Python does by default, and again at exit, takes a third of a short command.
    gc.set_threshold(200_000, 20, 20)
    if sys.argv[1:2] in (["experts"], ["reviewers"]):
        _import_driver_alone()
    code = execute(sys.argv[1:])
    gc.freeze()
    sys.exit(code)
