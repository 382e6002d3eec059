"""`reviewers`."""

from typing import Annotated

from cyclopts import Parameter

from vouchrank.cli.arguments import READ, Reading
from vouchrank.cli.history import file_names
from vouchrank.cli.messages import say
from vouchrank.cli.output import STDOUT, Output
from vouchrank.errors import InputError


def reviewers(
    files: Annotated[list[str], Parameter(name="FILE", required=True)],
    /,
    *,
    author: str | None = None,
    top: int = 5,
    paths: Annotated[tuple[str, ...], Parameter(name="--from")] = (),
    read: Reading = READ,
    out: Output = STDOUT,
) -> None:
    """Whom to ask about a change to some files today, and why.

    Parameters
    ----------
    files
        Files or folders, which need not exist yet. A - reads their names from standard input.
    author
        Who wrote the change: an id, name, login or address. They are left out, and their usual
        reviewers count more.
    top
        How many people.
    paths
        Read this repository or export of pull requests instead of the graph, and start no server.
        Repeat it for more.
    """
    if read != READ and not paths:
        raise InputError("The flags for reading need --from: the graph has been read already.")
    if "-" in files and "-" in paths:
        raise InputError("Standard input can give the names of files or --from, not both.")
    names = file_names(files, "-")
    out.check()
    if paths:
        from vouchrank.reviewers import Reviewers

        rows = Reviewers(paths, read).rows(names, author, top)
    else:
        from vouchrank.graph.ask.lookup import warn_of_writing
        from vouchrank.graph.ask.reviewers import list_reviewers
        from vouchrank.graph.connection.database import Database
        from vouchrank.services.local import Services

        with Database(Services().neo4j_login()) as database:
            warn_of_writing(database)
            rows = list_reviewers(database, names, author, top)
    if not rows:
        say("Nobody else who can be listed has worked in this repository.")
    out.write(rows)
