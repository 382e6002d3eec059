"""The backup format: a zip with a manifest, and a file of JSON lines for each part of the graph."""

import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import pytz
from neo4j import spatial, time

from vouchrank.errors import InputError, VouchrankError
from vouchrank.files import replacing
from vouchrank.graph.connection.database import Row
from vouchrank.graph.stored import kinds
from vouchrank.graph.stored.migrations import unreadable
from vouchrank.text import now, printable

MANIFEST = "vouchrank-backup.json"
NODES = {kind.name: kind.key for kind in kinds.NODES if kind.key}
"""With the property that names each."""
RELATIONSHIPS = {kind.name: (kind.start.name, kind.end.name) for kind in kinds.RELATIONSHIPS}
KINDS: dict[str, kinds.Nodes | kinds.Relationships] = {
    kind.name: kind for some in (kinds.NODES, kinds.RELATIONSHIPS) for kind in some
}
SINCE_FORMAT = {part: kind.since for part, kind in KINDS.items() if kind.since > 1}
"""The parts that older backups lack."""
PARTS = (*KINDS, "state")
TEMPORAL: dict[str, Any] = {"date": time.Date, "time": time.Time, "datetime": time.DateTime}


def write_backup(
    path: Path, parts: Mapping[str, Iterable[Row]], version: int = 2
) -> dict[str, int]:
    """Only the owner can read the file, as it holds personal data. Returns each part's count."""
    counts = dict.fromkeys(PARTS, 0)
    encode = json.JSONEncoder(default=_encode, separators=(",", ":")).encode
    with (
        replacing(path, private=True) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
    ):
        for part in PARTS:
            rows = iter(parts.get(part, ()))
            with archive.open(f"{part}.jsonl", "w", force_zip64=True) as file:
                while some := list(islice(rows, 1000)):
                    lines = (encode(row | {"values": _tagged(row["values"])}) for row in some)
                    file.write("".join(f"{line}\n" for line in lines).encode())
                    counts[part] += len(some)
        manifest = {"formatVersion": version, "made": now(), "counts": counts}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=2))
    return counts


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except zipfile.BadZipFile:
        return False


class Backup:
    """A backup that has been read to its end and found whole."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._open() as archive:
            manifest = json.loads(archive.read(MANIFEST))
            if cause := unreadable(manifest["formatVersion"]):
                raise InputError(f"{path} {cause} Upgrade vouchrank.")
            self.made = printable(str(manifest["made"]))
            self._lacks = {
                it for it in SINCE_FORMAT if SINCE_FORMAT[it] > manifest["formatVersion"]
            }
            counts = manifest["counts"] | dict.fromkeys(self._lacks, 0)
            self.counts = {part: int(counts[part]) for part in PARTS}
            self.keys: dict[str, set[str]] = {part: set() for part in NODES}
            for part in PARTS:
                if sum(self._checked(part, row) for row in self.rows(part)) != self.counts[part]:
                    raise ValueError(f"{part} has rows missing or too many")

    def rows(self, part: str) -> Iterator[Row]:
        if part in self._lacks:
            return
        with self._open() as archive, archive.open(f"{part}.jsonl") as file:
            for line in file:
                row = json.loads(line)
                yield row | {"values": {key: _decode(v) for key, v in row["values"].items()}}

    def _checked(self, part: str, row: Row) -> bool:
        if part in NODES:
            if not isinstance(key := row["values"][NODES[part]], str):
                raise ValueError(f"one of the {part} has no {NODES[part]}")
            self.keys[part].add(key)
        elif part in RELATIONSHIPS:
            ends = zip(("start", "end"), RELATIONSHIPS[part], strict=True)
            if any(row[end] not in self.keys[nodes] for end, nodes in ends if nodes in NODES):
                raise ValueError(f"one of the {part} leads nowhere")
        return True

    @contextmanager
    def _open(self) -> Iterator[zipfile.ZipFile]:
        if not self.path.is_file():
            raise InputError(f"{self.path}: there is no such file; check the path.")
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        except InputError:
            raise
        except (
            *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError),
            *(LookupError, ValueError, TypeError, AttributeError),
        ) as error:
            cause = printable(str(error))[:200]
            raise InputError(
                f"{self.path} is damaged, or is no vouchrank backup ({cause}). "
                "Use another copy. To read tables, use `vouchrank load`."
            ) from error


def _tagged(values: Row) -> Row:
    """Durations and points are tuples, which JSON would write as plain lists without asking."""

    def tag(value: object) -> object:
        if isinstance(value, list):
            return list(map(tag, value)) if value and isinstance(value[0], tuple) else value
        return _encode(value) if isinstance(value, tuple) else value

    return {key: tag(value) for key, value in values.items()}


def _encode(value: object) -> Row:
    """A property is never a map, so a map can stand for the types that JSON lacks."""
    if isinstance(value, time.Duration):
        return {"duration": [value.months, value.days, value.seconds, value.nanoseconds]}
    if isinstance(value, spatial.Point):
        return {"wgs84" if isinstance(value, spatial.WGS84Point) else "cartesian": list(value)}
    if isinstance(value, bytes | bytearray):
        return {"bytes": value.hex()}
    for name, kind in TEMPORAL.items():
        if isinstance(value, kind):
            zone = getattr(getattr(value, "tzinfo", None), "zone", None)
            return {name: value.iso_format()} | (
                {"zone": zone} if zone not in (None, "UTC") else {}
            )
    raise VouchrankError(
        f"A property has the type {type(value).__name__}, which a backup cannot hold. "
        "Back this database up with neo4j-admin."
    )


def _decode(value: Any) -> object:
    if isinstance(value, list):
        return list(map(_decode, value)) if value and isinstance(value[0], dict) else value
    if not isinstance(value, dict):
        return value
    kind, content = next(iter(value.items()))
    if kind == "duration":
        months, days, seconds, nanoseconds = content
        return time.Duration(months=months, days=days, seconds=seconds, nanoseconds=nanoseconds)
    if kind in ("wgs84", "cartesian"):
        return (spatial.WGS84Point if kind == "wgs84" else spatial.CartesianPoint)(content)
    if kind == "bytes":
        return bytes.fromhex(content)
    moment = TEMPORAL[kind].from_iso_format(content)
    return moment.as_timezone(pytz.timezone(value["zone"])) if "zone" in value else moment
