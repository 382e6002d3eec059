"""What a graph holds, and what is being done to it."""

from datetime import UTC, datetime

from vouchrank.graph.ask.vouching import taken_part
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.state import count_graph, read_state
from vouchrank.graph.writing.inbox import waiting
from vouchrank.load_options import SITE_ORIGIN
from vouchrank.services.dead_runs import close_dead_runs
from vouchrank.services.local import Services
from vouchrank.services.prefect_api import prefect_api
from vouchrank.services.schedule_health import ScheduleHealth, schedules_of
from vouchrank.settings import Neo4jLogin


def graph_facts(login: Neo4jLogin) -> dict[str, object]:
    with Database(login) as database:
        state = read_state(database)
        facts: dict[str, object] = {**count_graph(database)}
        from_site = _site_facts(database)
    if state.settings:
        facts["settings"] = ", ".join(f"{k} {v}" for k, v in state.settings.items() if v)
    if state.writer:
        facts["writer"] = state.writer
    elif state.unfinished:
        facts["unfinished"] = " ".join(load.describe() for load in state.unfinished)
    return facts | from_site


def _site_facts(database: Database) -> dict[str, object]:
    """None until a member has written on the site."""
    inbox = waiting(database)
    count = inbox.unapplied + inbox.unranked
    if not count and all(row["origin"] != SITE_ORIGIN for row in database.read("origins/read")):
        return {}
    found = taken_part(database)
    facts = {"taken_part": found["members"], "vouches": found["vouches"], "waiting": count}
    if inbox.oldest is not None:
        since = datetime.fromtimestamp(inbox.oldest / 1000, UTC)
        facts["waiting_since"] = f"{since:%Y-%m-%d %H:%M:%S} UTC"
        facts["waiting_for"] = "the writer's lease" if inbox.unapplied else "a ranking"
    return facts


def schedule_health(services: Services) -> list[ScheduleHealth]:
    """Runs that have died are marked first, so that they count as failures."""
    own, local = services.settings.prefect_api_url, services.prefect
    with prefect_api(own) if own else prefect_api(local.api_url, local.login) as post:
        close_dead_runs(post)
        return schedules_of(post, services.graph_key)
