"""What the graph records about itself: its format, its settings, and work left unfinished."""

import json
import re
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from vouchrank.cypher import statement
from vouchrank.errors import TransientError, VouchrankError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.migrations import FORMAT_VERSION, unreadable
from vouchrank.load_options import DEFAULT_ORIGIN
from vouchrank.text import listed, quoted

SCHEMA = ("lease_name", "member_id", "skill_name", "ranking_skill", "endorses_skill", "kept_key")


@dataclass(frozen=True)
class UnfinishedLoad:
    """A load or restore that has written some of its rows. It stays on record until made good."""

    places: list[str]
    """There are none for an unload."""
    kinds: list[str]
    replace: bool
    digest: str
    started: str
    restore: bool = False
    origin: str = DEFAULT_ORIGIN

    def makes_good(self, earlier: "UnfinishedLoad") -> bool:
        """Whether this load, once finished, leaves nothing of ``earlier`` half done."""
        if self.restore or earlier.restore:
            return self.restore
        if self.origin != earlier.origin:
            return False
        if self.replace and set(earlier.kinds) <= set(self.kinds):
            return True
        return self.digest == earlier.digest and not earlier.replace

    def describe(self) -> str:
        what = "restore" if self.restore else "load with --replace" if self.replace else "load"
        whose = listed(self.places)
        if not self.places:
            what, whose = "unload", quoted(self.origin)
        elif self.origin != DEFAULT_ORIGIN:
            whose += f" into the origin {quoted(self.origin)}"
        return f"The {what} of {whose}, begun {self.started}, did not finish."

    def encode(self) -> str:
        return json.dumps(asdict(self))


@dataclass(frozen=True)
class GraphState:
    unfinished: list[UnfinishedLoad]
    settings: dict[str, Any] | None
    """The options of the last ranking."""
    writer: str | None

    def require_whole(self) -> None:
        if self.unfinished:
            raise VouchrankError(
                f"{self.unfinished[0].describe()} The graph holds only part of it. Run that "
                "command again, or load the whole truth with --replace. If its files are gone, "
                "`vouchrank load PATH --accept-unfinished` takes the graph as it is."
            )


def read_state(database: Database) -> GraphState:
    """Every command begins here, so none goes on with a graph that it does not understand."""
    row = database.one("state/read")
    state = row["state"] or {}
    if cause := unreadable(state.get("formatVersion", FORMAT_VERSION)):
        raise VouchrankError(f"The graph {cause} Nothing was changed. Upgrade vouchrank.")
    return GraphState(
        unfinished=[UnfinishedLoad(**json.loads(each)) for each in state.get("unfinished", [])],
        settings=json.loads(state.get("settings", "null")),
        writer=row["writer"],
    )


def count_graph(database: Database) -> dict[str, int]:
    return database.one("state/counts")


def stored_skills(database: Database) -> dict[str, int]:
    """The node of each Skill, by its name."""
    return {row["skill"]: row["node"] for row in database.read("extract/skills")}


def create_schema(database: Database) -> None:
    """Looks first, since Neo4j asks for the right to create even what is there already."""
    missing = missing_schema(database)
    for rule in missing:
        for attempts_left in (2, 1, 0):
            try:
                with database.transaction() as transaction:
                    transaction.run(f"schema/{rule}")
                break
            except VouchrankError as error:
                # Two runs that begin at once on an empty graph get in each other's way here.
                code = str(getattr(error.__cause__, "code", ""))
                if code.endswith("Security.Forbidden"):
                    raise VouchrankError(
                        f"The Neo4j user {quoted(database.login.username)} may not create "
                        "constraints and indexes. Have an administrator run this once:\n"
                        + "\n".join(f"{_definition(each)};" for each in missing)
                    ) from error
                if code.endswith("ConstraintCreationFailed") and not attempts_left:
                    raise VouchrankError(
                        "Each Member needs its own id and each Skill its own name. Merge the "
                        f"nodes that share one, or use another database. {error}"
                    ) from error
                if not attempts_left or (isinstance(error, TransientError) and not code):
                    raise
                time.sleep(0.5)
    if len(missing) == len(SCHEMA):
        with suppress(VouchrankError), database.transaction() as transaction:
            transaction.run("schema/names")


def missing_schema(database: Database) -> list[str]:
    """An index or constraint under another name counts, as it does for IF NOT EXISTS."""
    present, missing = database.read("state/schema"), []
    for rule in SCHEMA:
        text = _definition(rule)
        covers, unique = re.findall(r"\b\w+[:.](\w+)", text), "CONSTRAINT" in text
        if not any(each["covers"] == covers and each["unique"] >= unique for each in present):
            missing.append(rule)
    return missing


def _definition(rule: str) -> str:
    return " ".join(re.sub("//.*", "", statement(f"schema/{rule}")).split())
