"""`check`."""

import logging
from dataclasses import replace
from functools import partial
from typing import Literal

from vouchrank.cli.arguments import LOAD, READ, Inputs, Reading
from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT, Output
from vouchrank.cli.saved_flags import given_flags

log = logging.getLogger(__name__)
Table = Literal["endorsements", "contacts", "members", "implications", "claims", "taxonomy"]


def check(
    paths: Inputs,
    /,
    *,
    table: Table | None = None,
    origin: str | None = None,
    read: Reading = READ,
    out: Output = STDOUT,
) -> None:
    """Say how the files are understood, with no database. With --format, print the clean rows.

    Parameters
    ----------
    table
        Print only this kind of row. Otherwise several kinds are told apart by a `table` column.
    origin
        Of the saved inputs, read only those of this origin.
    """
    from vouchrank.actions import inputs
    from vouchrank.loaders.inputs import as_one
    from vouchrank.loaders.reading import read_network

    out.check()
    if file := inputs.settings_among(paths := inputs.or_saved(paths)):
        load = LOAD if origin is None else replace(LOAD, origin=origin)
        inputs.report_uncovered(file, read)
        network = as_one(inputs.read_origins(inputs.saved_origins(file, read, load, given_flags())))
    else:
        network = read_network(paths, read)
    only_report = out == STDOUT and table is None
    tell = partial(print, flush=True) if only_report else say
    for line in network.understood():
        tell(line)
    for warning in network.warnings:
        log.warning("%s", warning)
    tell("\n".join([*network.describe(), f"In all: {network.totals()}."]))
    if not only_report:
        out.write(network.rows(table))
