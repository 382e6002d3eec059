"""A large first load, by Neo4j's offline importer. The server runs on until the store is ready."""

import logging

from vouchrank.graph.load.import_files import (
    holds_nothing,
    imported_changes,
    is_worth_importing,
    write_import_files,
)
from vouchrank.graph.load.loading import Changes
from vouchrank.graph.stored.state import create_schema
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import DEFAULT_ORIGIN
from vouchrank.network import Network
from vouchrank.services.local import Services

log = logging.getLogger(__name__)


def import_if_empty(
    writer: Writer, network: Network, origin: str = DEFAULT_ORIGIN
) -> Changes | None:
    """None if the network must be loaded the ordinary way. Then nothing has changed."""
    services, database = Services(), writer.database
    if services.settings.neo4j or not is_worth_importing(network) or not holds_nothing(database):
        return None
    log.info("The local database is empty, so the offline importer fills it. Neo4j will restart.")
    server = services.neo4j
    stores = server.stores
    stores.discard_draft()
    try:
        stores.draft.mkdir()
        if not server.import_draft(write_import_files(writer, network, stores.draft, origin)):
            return None
        with writer.pause(), services.neo4j_restart() as stop:
            before = stores.log_sizes()
            if not (writer.holds_lease() and holds_nothing(database)):
                return None
            stop()
            # Anyone can commit between our last look and the stop. The log would show it.
            if not before or stores.log_sizes() != before:
                return None
            stores.accept_draft()
    finally:
        stores.discard_draft()
    with writer.transaction():  # Renews the lease.
        pass
    create_schema(database)
    writer.count_from_now()
    database.read("schema/await")
    return imported_changes(network)
