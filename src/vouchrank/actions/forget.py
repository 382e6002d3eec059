"""Removing a person. What they affected must then be ranked again, as it was ranked before."""

from collections.abc import Callable

from vouchrank.errors import InputError
from vouchrank.graph.admin.forgetting import Forgotten, find_person, forget, past_request
from vouchrank.graph.admin.inbox import apply_inbox
from vouchrank.graph.ask.details import read_details
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.decisions import Merges, Requests
from vouchrank.graph.stored.state import read_state
from vouchrank.graph.writing.lease import holding, take_lease
from vouchrank.services.local import Services
from vouchrank.services.run_history import erase_from_history
from vouchrank.settings import Neo4jLogin, Settings


def remove_person(
    member: str,
    wait: float,
    confirm: Callable[[str], None] | None,
    login: Neo4jLogin | None = None,
    *,
    forever: bool = False,
    absent: bool = False,
) -> tuple[Person, Forgotten]:
    """``confirm`` is asked first, and raises to say no. ``absent`` takes ``member`` as an id."""
    if absent and not forever:
        raise InputError("--absent is for --forever: there is nothing else to do about them.")
    member = member.strip()
    with Database(login or Services().neo4j_login()) as database:
        read_state(database)
        person, past = _find(database, member, absent)
        if confirm:
            confirm(f"Remove {person}, with all their endorsements, contacts and claims?")
        with holding(take_lease(database, "forgetting a member", wait)) as writer:
            apply_inbox(writer)
            if past and (past["kind"] == "forget" or not forever):
                return person, Forgotten([], [])
            home, merges = Settings.from_environment().home, Merges.read(database, "member")
            erase_from_history(home, person.member, person.name)
            for address in read_details(database, [person.member], hidden_too=True)[
                "email"
            ].dropna():
                erase_from_history(home, address, address)
            for old in merges.old_names(person.member):
                erase_from_history(home, old, merges.decisions[old]["name"])
            forgotten = forget(writer, person.member, forever)
            apply_inbox(writer, readmit=False)
            return person, forgotten


def _find(database: Database, wanted: str, absent: bool) -> tuple[Person, Row | None]:
    """Forgetting twice is no error, so that a run that was cut off can be repeated."""
    member = Merges.read(database, "member").resolve(wanted)
    if absent or Requests.read(database, "forget").among([wanted]):
        return Person(member, member), None
    try:
        return find_person(database, wanted), None
    except InputError:
        if not (past := past_request(database, wanted)):
            raise
    return Person(member, member), past
