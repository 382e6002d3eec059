"""What the command line does for code history: evidence weights, and files in place of skills."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from cyclopts import App, ArgumentCollection, Token

from vouchrank.cli.messages import say
from vouchrank.cli.saved_flags import has_flag
from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.ranking.options import RankOptions


def files_for_skills(app: App, commands: Sequence[str], arguments: ArgumentCollection) -> None:
    """`experts` needs no SKILL if it has --path."""
    if tuple(commands) == ("experts",):
        by_name = {argument.name: argument for argument in arguments}
        if by_name["--path"].tokens and not by_name["SKILL"].tokens:
            by_name["SKILL"].append(Token(implicit_value=[]))


def file_names(given: Sequence[str], dash: str) -> list[str]:
    """With the lines of standard input in place of a -, which messages call ``dash``."""
    if "-" not in given:
        return list(given)
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError(
            f"{dash}: nothing is piped to standard input; pipe names in, or give them."
        )
    lines = sys.stdin.buffer.read().removeprefix(b"\xef\xbb\xbf").replace(b"\0", b"\n").splitlines()
    piped = [os.fsdecode(line) for line in lines if line.strip()]
    return [file for each in given for file in (piped if each == "-" else [each])]


@contextmanager
def history_weights(
    paths: Sequence[str], read: ReadOptions, rank: RankOptions
) -> Iterator[RankOptions]:
    """``rank``, with evidence weights saved and set if a repository is the home's first data."""
    from vouchrank.actions.config import change_config, config_file, read_config
    from vouchrank.actions.networks import graph_is_empty
    from vouchrank.loaders.sources.git.source import is_history

    chosen = has_flag("weights") or "weights" in read_config()
    if chosen or not any(is_history(path, read) for path in paths):
        yield rank
    elif not graph_is_empty():
        if not rank.counts_repeats:
            say(
                "Warning: only evidence weights count a repository's repeats and unreviewed work. "
                "This home has other data, so its weights stay; to change them, use "
                "`vouchrank config set weights evidence`."
            )
        yield rank
    else:
        change_config({"weights": "evidence"})
        say(f'History needs evidence weights: saved weights = "evidence" in {config_file()}.')
        try:
            yield replace(rank, weights="evidence")
        except InputError:
            if graph_is_empty():
                change_config({"weights": None})
                say("Nothing was loaded, so that setting was taken out again.")
            raise
