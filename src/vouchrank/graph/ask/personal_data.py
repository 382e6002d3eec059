"""All that the graph holds about one person, for a request of access."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from vouchrank.graph.ask.lookup import find_person
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.stored import kinds
from vouchrank.graph.stored.decisions import Merges, hidden_members
from vouchrank.graph.stored.scores import PREFIX
from vouchrank.names import HIDDEN
from vouchrank.paths.work import in_words

DATA_COLUMNS = dict.fromkeys(["what", "subject", "value", "member", "name"], "str")
RELATIONSHIPS = {
    (kind.type, given): words
    for kind in kinds.RELATIONSHIPS
    for given, words in zip((True, False), kind.told, strict=False)
}
"""By type, and by whether it starts at the person. Any other goes by its type."""


def read_personal_data(database: Database, wanted: str) -> pd.DataFrame:
    """What other applications have put on the node is included. Hidden others stay hidden."""
    person = find_person(database, wanted)
    nodes = [row["node"] for row in database.read("forget/nodes", member=person.member)]
    merges, hidden = Merges.read(database, "member"), hidden_members(database) - {person.member}
    rows = [row for node in database.read("ask/everything", nodes=nodes) for row in _rows(node)]
    rows += [
        ("merged id", old, merges.decisions[old]["name"], None, None)
        for old in merges.old_names(person.member)
    ]
    data = pd.DataFrame(rows, columns=[*DATA_COLUMNS]).astype(DATA_COLUMNS)
    data.loc[data["member"].isin(hidden), ["member", "name"]] = HIDDEN
    first = data["what"] != "property"
    return (
        data.assign(later=first)
        .sort_values(["later", *DATA_COLUMNS], ignore_index=True)
        .drop(columns="later")
    )


def _rows(node: Row) -> Iterator[tuple[object, ...]]:
    for key, value in node["values"].items():
        what = "authority" if key.startswith(PREFIX) else "property"
        yield what, key.removeprefix(PREFIX), _text(value), None, None
    for label in set(node["labels"]) - {"Member"}:
        yield "label", label, None, None, None
    for trusted in node["trusted"]:
        yield "trusted" if trusted else "head start", None, None, None, None
    for each in node["relationships"]:
        what, other = RELATIONSHIPS.get((each["type"], each["given"]), each["type"]), each["other"]
        subject = each["values"].pop("skill", None)
        details = _listed(each["values"])
        if each["type"] == "ENDORSES" and other["id"] == node["values"].get("id"):
            yield "own work", subject, details or None, None, None
        elif each["type"] == kinds.DETAILS.type:
            column, value = each["values"].pop("column"), each["values"].pop("value")
            yield "detail", column, value, None, None
            if details := _listed(each["values"]):
                yield "origins of a detail", column, details, None, None
        elif each["type"] == kinds.WORK_LOGS.type:
            for path, done in in_words(each["values"]["log"]):
                yield what, f"{each['values']['repository']}/{path}", done, None, None
        elif what == "kept column":
            yield what, other["column"], other["value"], None, None
            if details:
                yield "origins of a kept column", other["column"], details, None, None
        elif "Member" in each["labels"]:
            yield what, subject, details or None, other["id"], other["name"]
        else:
            yield what, other["name"], details or None, None, None


def _listed(values: Row) -> str:
    return "; ".join(f"{key} {_text(it)}" for key, it in sorted(values.items()))


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return value.to_native().isoformat() if hasattr(value, "to_native") else str(value)
