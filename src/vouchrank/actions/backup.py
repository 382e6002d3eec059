"""Backup and restore. With no ``login``, the graph is the one that the environment names."""

import logging
from collections.abc import Callable, Mapping
from pathlib import Path

from vouchrank.errors import InputError
from vouchrank.files import require_writable
from vouchrank.graph.admin import backups
from vouchrank.graph.admin.backup_file import Backup, is_backup
from vouchrank.graph.admin.inbox import apply_inbox
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.state import count_graph, read_state
from vouchrank.graph.writing.lease import holding, take_lease
from vouchrank.services.local import Services
from vouchrank.settings import Neo4jLogin
from vouchrank.text import counted

log = logging.getLogger(__name__)


def backup(file: Path, wait: float, login: Neo4jLogin | None = None) -> dict[str, int]:
    """Returns the counts saved. It replaces only a backup, and never with an empty one."""
    require_writable(file)
    occupied = file.is_file() and file.stat().st_size > 0
    if occupied and not is_backup(file):
        raise InputError(f"{file} exists and is no vouchrank backup; choose another name.")
    with (
        Database(login or Services().neo4j_login()) as database,
        holding(take_lease(database, "a backup", wait), migrating=False) as writer,
    ):
        if occupied and not any(count_graph(database).values()):
            raise InputError(
                f"The graph is empty, so {file} was left as it is. "
                "Did you mean `vouchrank restore`?"
            )
        for load in read_state(database).unfinished:
            log.warning("%s The backup records that.", load.describe())
        apply_inbox(writer)
        return backups.back_up(writer, file)


def restore(
    file: Path, wait: float, confirm: Callable[[str], None] | None, login: Neo4jLogin | None = None
) -> Backup:
    """``confirm`` is asked before anything is overwritten, and raises to say no."""
    saved = Backup(file)

    def agreed_counts(database: Database) -> dict[str, int]:
        counts = count_graph(database)
        if any(counts.values()) and confirm:
            confirm(
                f"The graph holds {contents(counts)}. "
                f"Overwrite them with {contents(saved.counts)}, saved {saved.made}?"
            )
        return counts

    with Database(login or Services().neo4j_login()) as database:
        read_state(database)
        agreed = agreed_counts(database)  # An open question should not hold up other runs.
        with holding(take_lease(database, "a restore", wait)) as writer:
            if count_graph(database) != agreed:
                agreed_counts(database)
            apply_inbox(writer)
            overruled = backups.restore(writer, saved)
            apply_inbox(writer, readmit=False)
    if overruled.hidden:
        log.info("Still hidden: %s whom the backup lists.", counted(overruled.hidden, "member"))
    for kind, now_so in (("hide", "hidden"), ("forget", "forgotten forever")):
        if count := overruled.withdrawn.get(kind):
            log.warning(
                "The backup has %s as %s, and the graph did not. That holds again: if the request "
                "was withdrawn, repeat `vouchrank un%s`.",
                *(counted(count, "member"), now_so, kind),
            )
    if overruled.forgotten:
        from vouchrank.actions.rank import rank_as_stored  # It brings SciPy along.

        left_out = counted(overruled.forgotten, "member")
        log.info("Left out %s forgotten forever, so the skills are ranked again.", left_out)
        if not any("unfinished" in row["values"] for row in saved.rows("state")):
            rank_as_stored(database.login, wait)
    return saved


def contents(counts: Mapping[str, int]) -> str:
    members, skills = counted(counts["members"], "member"), counted(counts["skills"], "skill")
    return f"{members}, {skills} and {counted(counts['endorsements'], 'endorsement')}"
