"""The origins of a graph: what each holds, and when it was loaded."""

import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored import kinds
from vouchrank.graph.writing.lease import Writer
from vouchrank.names import nearest
from vouchrank.text import listed, quoted

COUNTED = (kinds.ENDORSEMENTS, kinds.CLAIMS, kinds.CONTACTS)


def list_origins(database: Database) -> pd.DataFrame:
    """A row that several origins hold counts for each. Earlier formats kept no ``loaded_at``."""
    found = {kind.name: database.read("origins/count_rows", type=kind.type) for kind in COUNTED}
    found["members"] = database.read("origins/count_members")
    counts = {kind: {row["origin"]: row["rows"] for row in rows} for kind, rows in found.items()}
    loaded = {row["origin"]: row["loaded_at"] for row in database.read("origins/read")}
    names = sorted(set(loaded).union(*counts.values()))
    rows = pd.DataFrame({"origin": pd.Series(names, dtype="str")})
    for kind, sizes in counts.items():
        rows[kind] = pd.Series([sizes.get(name, 0) for name in names], dtype="int64")
    moments = pd.to_datetime(rows["origin"].map(loaded).astype("float64"), unit="ms", utc=True)
    return rows.assign(loaded_at=moments.astype("datetime64[ms, UTC]"))


def find_origin(database: Database, wanted: str) -> Row:
    """Its row of ``list_origins``."""
    rows = list_origins(database).set_index("origin", drop=False)
    if (name := wanted.strip().lower()) not in rows.index:
        names = nearest(name, rows.index)
        cure = f"The nearest are {listed(names)}." if names else "Nothing is loaded."
        raise InputError(f"There is no origin {quoted(wanted)}. {cure}")
    return {column: rows.loc[name, column] for column in rows.columns}


def record_origin(writer: Writer, origin: str) -> None:
    with writer.transaction() as transaction:
        transaction.run("origins/record", origin=origin)


def drop_origin(writer: Writer, origin: str) -> None:
    with writer.transaction() as transaction:
        transaction.run("origins/drop", origin=origin)
