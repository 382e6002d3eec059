"""A network as the files that Neo4j's offline importer reads."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute, csv

from vouchrank.graph.connection.database import Database
from vouchrank.graph.freshness.version import new_revision
from vouchrank.graph.load.plan import Changes, kept_rows, repeats_by_row
from vouchrank.graph.stored.kinds import LOADED, MEMBERS
from vouchrank.graph.stored.migrations import FORMAT_VERSION
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import DEFAULT_ORIGIN
from vouchrank.network import Network, positions

Columns = dict[str, object]

LEAST_RELATIONSHIPS = 500_000
"""With fewer, the importer and the restart take longer than they save."""
IMPORT_SECONDS = 86_400
"""The lease in the new store. Its holder is on this machine, so its death is seen at once."""


def is_worth_importing(network: Network) -> bool:
    """Control characters, line breaks among them, are left to the ordinary way."""
    if sum(map(network.size, ("endorsements", "contacts", "claims"))) < LEAST_RELATIONSHIPS:
        return False
    texts = (
        network.members["member"],
        network.members["name"],
        pd.Series(network.skills, dtype="str"),
        network.kept["value"],
    )
    return not any(text.str.contains(r"[\x00-\x1f]", na=False).any() for text in texts)


def holds_nothing(database: Database) -> bool:
    """No data, and no index or constraint of anyone else's. Our lease does not count."""
    names = [
        row["name"] for kind in ("indexes", "constraints") for row in database.read(f"state/{kind}")
    ]
    return database.one("state/empty")["empty"] and all(n.startswith("vouchrank_") for n in names)


def write_import_files(
    writer: Writer, network: Network, folder: Path, origin: str = DEFAULT_ORIGIN
) -> list[str]:
    """Returns the importer's arguments. The new store holds our lease, so no run slips in."""
    members, skills = network.members, pd.Index(network.skills, dtype="str")
    ids, last = pd.Index(members["member"]), len(members) + len(skills)
    arguments = []

    def write(flag: str, kind: str, columns: Columns | Iterator[Columns]) -> None:
        with (folder / f"{kind}.csv").open("wb") as file:
            for at, share in enumerate([columns] if isinstance(columns, dict) else columns):
                table = pa.table(share)
                if origin != DEFAULT_ORIGIN and (kind in LOADED or kind == MEMBERS.label):
                    held = pa.repeat(origin, len(table))
                    table = table.append_column("vouchrankOrigins:string[]", held)
                csv.write_csv(table, file, csv.WriteOptions(include_header=not at))
        arguments.append(f"--{flag}={kind}=./{kind}.csv")

    def link(kind: str, start: object, end: object, **values: object) -> None:
        write("relationships", kind, {":START_ID": start, ":END_ID": end} | values)

    def member(column: "pd.Series[str]") -> object:
        return positions(ids, column)

    def skill(column: "pd.Series[str]") -> object:
        return positions(skills, column) + len(members)

    names = members["name"].fillna(members["member"])
    write(
        "nodes", "Member", {":ID": np.arange(len(members)), "id": members["member"], "name": names}
    )
    write("nodes", "Skill", {":ID": np.arange(len(members), last), "name": skills})
    state = {":ID": [last], "formatVersion:long": [FORMAT_VERSION], "revision": [new_revision()]}
    write("nodes", "Vouchrank", {**state})
    (held,) = writer.database.read("lease/read")
    lease = {name: [held[name]] for name in ("token", "holder", "machine")}
    lease |= {":ID": [last + 1], "name": ["writer"], "pid:long": [held["pid"]], "commits:long": [0]}
    write(
        "nodes",
        "VouchrankLease",
        {**lease, "expires:long": [int(1000 * (time.time() + IMPORT_SECONDS))]},
    )

    write("relationships", "ENDORSES", map(_endorsements, network.shares("endorsements")))
    contacts = (share.contacts for share in network.shares("contacts"))
    write(
        "relationships",
        "KNOWS",
        ({":START_ID": rows["member"], ":END_ID": rows["contact"]} for rows in contacts),
    )
    link("CLAIMS", member(network.claims["member"]), skill(network.claims["skill"]))
    rows = network.implications
    values = {"probability:double": rows["probability"], "source": rows["source"]}
    link("IMPLIES", skill(rows["from_skill"]), skill(rows["to_skill"]), **values)
    if len(kept := kept_rows(network)):
        distinct = kept.drop_duplicates("key")
        numbers = np.arange(len(distinct)) + last + 2
        write("nodes", "VouchrankKept", {":ID": numbers, **dict(distinct.drop(columns="member"))})
        value = numbers[positions(pd.Index(distinct["key"]), kept["key"])]
        link("VOUCHRANK_KEPT", member(kept["member"]), value)
    return arguments


def _endorsements(share: Network) -> Columns:
    rows, repeats = share.endorsements, repeats_by_row(share)
    dates = pa.array(rows["date"].dt.tz_localize(None).to_numpy("M8[us]"), from_pandas=True)
    return {
        ":START_ID": rows["endorser"],
        ":END_ID": rows["endorsee"],
        "skill": rows["skill"],
        "date:datetime": compute.replace_substring_regex(dates.cast(pa.string()), " (.*)", r"T\1Z"),
        "times:long": pa.array([each and each[0] for each in repeats], pa.int64()),
        "repeatedAt:datetime[]": pa.array([it and _moments(it[1:]) for it in repeats], pa.string()),
    }


def _moments(microseconds: list[int]) -> str | None:
    return ";".join(f"{np.datetime64(each, 'us')}Z" for each in microseconds) or None


def imported_changes(network: Network) -> Changes:
    kinds = "members", "skills", "implications", "claims", "contacts", "endorsements"
    added = {kind: network.size(kind) for kind in kinds}
    added |= {"kept values": len(network.kept)} if len(network.kept) else {}
    return {kind: {"added": count, "changed": 0, "removed": 0} for kind, count in added.items()}
