"""`config set`, `config unset` and `config show`."""

from pathlib import Path
from typing import Annotated

from cyclopts import App, Parameter

from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT, Output
from vouchrank.cli.saved_flags import parsed, require_option, saved_settings
from vouchrank.errors import InputError
from vouchrank.load_options import DEFAULT_ORIGIN

PATHS = ("trusted", "skip-bad-rows")
RESTART = "A schedule that is running takes this when it is started again."

config = App(name="config", help="Keep options of `load` and `rank` for every later run.")


@config.command(name="set")
def set_option(name: str, /, *values: Annotated[str, Parameter(allow_leading_hyphen=True)]) -> None:
    """Save an option. A flag still wins over it.

    Parameters
    ----------
    name
        The option without its dashes, such as weights.
    values
        Its value, such as evidence. A switch takes true or false, and a repeatable option several.
    """
    from vouchrank.actions.config import change_config, config_file, flag_name, read_config

    if (name := flag_name(name)) in PATHS:
        values = tuple(str(Path(value).expanduser().absolute()) for value in values)
    require_option(name)
    if not values:
        raise InputError(f"{name} needs a value, as in `vouchrank config set weights evidence`.")
    value = parsed(read_config() | {name: values})[name]
    change_config({name: list(value) if isinstance(value, tuple) else value})
    say(f"Saved {name} in {config_file()}. {RESTART}")


@config.command(name="unset")
def unset_option(name: str, /) -> None:
    """Take an option out again.

    Parameters
    ----------
    name
        The option without its dashes, such as weights.
    """
    from vouchrank.actions.config import change_config, flag_name, read_config

    if (name := flag_name(name)) in read_config():
        change_config({name: None})
        say(f"Removed {name}. {RESTART}")
    else:
        require_option(name)
        say(f"{name} was not set.")


@config.command(name="show")
def show_options(*, out: Output = STDOUT) -> None:
    """The saved options, and the paths of the saved inputs."""
    import pandas as pd

    from vouchrank.actions.config import config_file, read_settings
    from vouchrank.actions.inputs import entries_of

    settings = saved_settings()
    for entry in entries_of(read_settings(file := config_file()), file):
        say(f"Input of the origin {entry.get('origin', DEFAULT_ORIGIN)}: {entry.get('path')}")
    say(
        f"In {config_file()}:"
        if settings
        else "Nothing is saved. Try `vouchrank config set weights evidence`."
    )
    values = [list(value) if isinstance(value, tuple) else value for value in settings.values()]
    out.write(
        pd.DataFrame(
            {"option": pd.array([*settings], "str"), "value": pd.Series(values, dtype=object)}
        )
    )
