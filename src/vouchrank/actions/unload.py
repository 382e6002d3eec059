"""Taking an origin's rows out of the graph, by replacing them with nothing."""

import logging
from collections.abc import Callable

from vouchrank.actions.rank import RankSteps, rank_again
from vouchrank.actions.summaries import LoadSummary
from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.load.aliases import write_aliases
from vouchrank.graph.load.loading import Changes, load_network
from vouchrank.graph.load.origins import drop_origin, find_origin
from vouchrank.graph.load.path_rules import write_path_rules
from vouchrank.graph.stored.state import read_state
from vouchrank.graph.writing.lease import Writer
from vouchrank.network import COLUMNS, IMPLICATION_SOURCES, Network, TableReport
from vouchrank.services.local import Services
from vouchrank.settings import Neo4jLogin
from vouchrank.text import counted, quoted

log = logging.getLogger(__name__)


def agree_to_unload(
    wanted: str, confirm: Callable[[str], None] | None, login: Neo4jLogin | None = None
) -> str:
    """Returns the origin's name. ``confirm`` raises to say no, and is asked with no lease held."""
    with Database(login or Services().neo4j_login()) as database:
        read_state(database)
        origin = find_origin(database, wanted)
    if confirm:
        kinds = "endorsement", "claim", "contact", "member"
        holds = ", ".join(counted(origin[f"{kind}s"], kind) for kind in kinds)
        confirm(
            f"The origin {quoted(origin['origin'])} holds {holds}. "
            "Delete all of it that no other origin holds?"
        )
    return str(origin["origin"])


def remove_rows(writer: Writer, origin: str) -> Changes:
    nothing = Network(reports=tuple(TableReport("", it, 0) for it in COLUMNS | IMPLICATION_SOURCES))
    writer.receipts.drop(f"load {origin}")
    changes = load_network(writer, nothing, replace=True, origin=origin)
    write_aliases(writer, nothing, replace=True, origin=origin)
    write_path_rules(writer, nothing, replace=True, origin=origin)
    return changes


def unload(
    writer: Writer,
    origin: str,
    remove: Callable[[Writer, str], Changes] = remove_rows,
    steps: RankSteps | None = None,
) -> Changes:
    """The origin stays listed until the ranking ends, so that a killed unload can be repeated."""
    changes = remove(writer, origin)
    removed = any(any(counts.values()) for counts in changes.values())
    said = LoadSummary((), (), changes, {}, {}).describe() if removed else "it held nothing"
    log.info("Unloaded %s: %s.", quoted(origin), said)
    if unfinished := read_state(writer.database).unfinished:
        log.warning("%s Nothing is ranked until it has.", unfinished[0].describe())
    else:
        try:
            rank_again(writer, steps)
        except InputError as error:  # The stored options may need what has gone, such as contacts.
            log.warning("The scores are out of date: %s Then run `vouchrank rank`.", error)
    drop_origin(writer, origin)
    return changes
