"""vouchrank.toml as flags: the command's own parser reads and checks each setting."""

from collections.abc import Mapping, Sequence
from contextvars import ContextVar
from dataclasses import asdict
from typing import Any

from cyclopts import App, ArgumentCollection, CycloptsError, Parameter, Token

from vouchrank.cli.arguments import LOAD, RANK, READ, Dask, Loading, Ranking, Reading, Wait
from vouchrank.cli.messages import say
from vouchrank.errors import InputError
from vouchrank.load_options import WAIT_SECONDS
from vouchrank.names import nearest
from vouchrank.text import quoted

COMMANDS = ("run", "load", "check", "rank", "schedule")
"""Those that take settings from the file. An evaluation rests on its own flags alone."""
_FLAGS: ContextVar[frozenset[str]] = ContextVar("flags", default=frozenset())


def _options(
    *,
    read: Reading = READ,
    load: Loading = LOAD,
    rank: Ranking = RANK,
    wait: Wait = WAIT_SECONDS,
    dask: Dask = None,
) -> dict[str, Any]:
    values = asdict(read) | asdict(load) | asdict(rank) | {"wait": wait, "dask": dask}
    return {name.replace("_", "-"): value for name, value in values.items()}


def require_option(name: str) -> None:
    if name not in _options():
        similar = ", ".join(nearest(name, _options(), 3))
        raise InputError(
            f"{quoted(name)} is no option of `load` or `rank`. The nearest are {similar}."
        )


def parsed(settings: Mapping[str, object]) -> dict[str, Any]:
    """The value of each setting, with the errors that its flag would give."""
    flags = []
    for name, value in settings.items():
        require_option(name)
        flags += [f"--{name}={word}" for word in _words(name, value)]
    plain = Parameter(negative=(), json_dict=False, json_list=False)
    try:
        values = App(
            default_command=_options, default_parameter=plain, result_action="return_value"
        )(flags, print_error=False, exit_on_error=False)
    except CycloptsError as error:
        error.verbose = False
        raise InputError(
            str(error.__cause__ if isinstance(error.__cause__, InputError) else error)
        ) from None
    return {name: values[name] for name in settings}


def saved_settings() -> dict[str, Any]:
    from vouchrank.actions.config import config_file, read_config

    settings = read_config()
    try:
        return parsed(settings) if settings else {}
    except InputError as error:
        raise InputError(
            f"{config_file()}: {error} Correct the file, or use `vouchrank config unset NAME`."
        ) from None


def fill_in(app: App, commands: Sequence[str], arguments: ArgumentCollection) -> None:
    """Give each option that has no flag its saved value, and say so."""
    _FLAGS.set(frozenset(it.name.removeprefix("--") for it in arguments if it.tokens))
    if not commands or commands[0] not in COMMANDS:
        return
    settings, taken = saved_settings(), []
    for argument in arguments:
        if argument.name == "PATH" and not argument.tokens:  # The saved inputs stand in.
            argument.append(Token(implicit_value=[]))
        if (name := argument.name.removeprefix("--")) in settings and not argument.tokens:
            words = _words(name, settings[name])
            for word in words:
                argument.append(Token(keyword=argument.name, value=word, source="vouchrank.toml"))
            taken.append(f"{name} {', '.join(words)}")
    if taken:
        say(f"From vouchrank.toml: {'; '.join(taken)}.")


def has_flag(name: str) -> bool:
    """Whether the command was given this flag, even if with its default value."""
    return name in _FLAGS.get()


def given_flags() -> list[str]:
    return sorted(_FLAGS.get() & _options().keys())


def _words(name: str, value: object) -> list[str]:
    values = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str | int | float) for each in values):
        raise InputError(f"{name} is {quoted(value)}; use text, a number, true or false.")
    return [str(each).lower() if isinstance(each, bool) else str(each) for each in values]
