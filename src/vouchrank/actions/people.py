"""Decisions about members and skills, each under the writer's lease.

With no ``login``, the graph is the one that the environment names. ``confirm`` is asked before the
lease is taken, and raises to say no. After a merge, the skills must be ranked again.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from vouchrank.graph.admin import forgetting, hiding, merging
from vouchrank.graph.admin.inbox import apply_inbox
from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored.decisions import Mergeable
from vouchrank.graph.stored.state import read_state
from vouchrank.graph.writing.lease import Writer, holding, take_lease
from vouchrank.services.local import Services
from vouchrank.settings import Neo4jLogin
from vouchrank.text import counted, quoted

MOST_SHOWN = 10


@contextmanager
def writing(run: str, wait: float, login: Neo4jLogin | None) -> Iterator[Writer]:
    """``run`` names this run to those who wait on it."""
    with (
        Database(login or Services().neo4j_login()) as database,
        holding(take_lease(database, run, wait)) as writer,
    ):
        apply_inbox(writer)
        yield writer


def hide(member: str, wait: float, login: Neo4jLogin | None = None) -> Person:
    with writing("hiding a member", wait, login) as writer:
        return hiding.hide(writer, member)


def unhide(member: str, wait: float, login: Neo4jLogin | None = None) -> Person:
    with writing("listing a member again", wait, login) as writer:
        return hiding.unhide(writer, member)


def unforget(member: str, wait: float, login: Neo4jLogin | None = None) -> None:
    with writing("lifting a ban on loading", wait, login) as writer:
        forgetting.unforget(writer, member.strip())


def merge(
    kind: Mergeable,
    pairs: Sequence[tuple[str, str]],
    wait: float,
    confirm: Callable[[str], None] | None,
    login: Neo4jLogin | None = None,
) -> list[Row]:
    """Returns the decisions that are new."""
    if confirm:
        with Database(login or Services().neo4j_login()) as database:
            read_state(database)
            if new := merging.new_merges(database, kind, pairs):
                confirm(f"Merge {described(new)}? Only a new load can part them again.")
    with writing("a merge", wait, login) as writer:
        return merging.merge(writer, kind, pairs)


def unmerge(kind: Mergeable, name: str, wait: float, login: Neo4jLogin | None = None) -> Row:
    with writing("ending a merge", wait, login) as writer:
        return merging.unmerge(writer, kind, name)


def described(merges: Sequence[Row]) -> str:
    shown = ", ".join(f"{quoted(it['from'])} into {quoted(it['to'])}" for it in merges[:MOST_SHOWN])
    more = len(merges) - MOST_SHOWN
    return shown + (f" and {counted(more, 'more pair')}" if more > 0 else "")
