"""The arguments that several commands share."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from cyclopts import Parameter, validators

from vouchrank.cli.flag_groups import SHARED
from vouchrank.load_options import LoadOptions
from vouchrank.loaders.options import ReadOptions
from vouchrank.ranking.options import RankOptions

Paths = Annotated[
    list[str],
    Parameter(
        name="PATH", help="Files, folders or archives. A - reads standard input.", required=True
    ),
]
Inputs = Annotated[
    list[str],
    Parameter(
        name="PATH",
        required=False,
        help="Files, folders or archives. A - reads standard input. With none, the inputs that "
        "`init` saved are read, or with --origin only those of that origin.",
    ),
]
Sources = Annotated[
    tuple[str, ...],
    Parameter(name="PATH", help="Files, folders or archives. With none, the loaded graph is read."),
]
Reading = Annotated[ReadOptions, Parameter(name="*", group=SHARED)]
Loading = Annotated[LoadOptions, Parameter(name="*", group=SHARED)]
Ranking = Annotated[RankOptions, Parameter(name="*", group=SHARED)]
Wait = Annotated[
    float,
    Parameter(
        help="Seconds to wait if another run is writing to the graph. 0 refuses at once.",
        validator=validators.Number(gte=0),
        group=SHARED,
    ),
]
Member = Annotated[str, Parameter(help="A member's id, or their name if nobody shares it.")]
Dask = Annotated[
    str | None,
    Parameter(
        help="Rank on the workers of this Dask scheduler, such as tcp://host:8786.", group=SHARED
    ),
]
Yes = Annotated[bool, Parameter(alias="-y", help="Do not ask first.")]
READ, LOAD, RANK = ReadOptions(), LoadOptions(), RankOptions()


@contextmanager
def prefect_ready(console: str = "CRITICAL") -> Iterator[None]:
    """Import and call flows inside this block: Prefect reads its settings when it is imported.

    ``console`` is the lowest level of Prefect's own messages that reaches the terminal.
    """
    from vouchrank.services.local import Services

    Services().point_prefect_here()
    if not logging.getLogger("vouchrank").isEnabledFor(logging.DEBUG):
        os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = console

    from vouchrank.flows.policy import reaching_prefect

    with reaching_prefect():
        yield
