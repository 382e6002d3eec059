"""`origins` and `unload`."""

from vouchrank.cli.arguments import Wait, Yes, prefect_ready
from vouchrank.cli.messages import confirm
from vouchrank.cli.output import STDOUT, Output
from vouchrank.load_options import WAIT_SECONDS


def origins(*, out: Output = STDOUT) -> None:
    """The feeds that the graph holds, with their counts and their last load."""
    from vouchrank.client import connect

    out.check()
    with connect() as client:
        out.write(client.origins())


def unload(name: str, /, *, yes: Yes = False, wait: Wait = WAIT_SECONDS) -> None:
    """Take an origin's rows away, and rank again. Asks first.

    Parameters
    ----------
    name
        An origin that `vouchrank origins` lists. Rows that another origin holds too stay.
    """
    from vouchrank.actions.unload import agree_to_unload

    origin = agree_to_unload(name, None if yes else confirm)
    with prefect_ready():
        from vouchrank.flows.pipeline import unload_origin

        unload_origin(origin, wait)
