"""LinkedIn data exports. Each holds its owner's connections, endorsements and skills."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.errors import InputError
from vouchrank.loaders.clean.dates import parse_dates
from vouchrank.loaders.clean.validation import Rows, validate_as
from vouchrank.loaders.columns import Layout, header_key
from vouchrank.loaders.errors import UnrecognisedError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.linkedin_people import Export, Mention, join_people
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table, text_array
from vouchrank.loaders.unpack.files import Dump, short_name
from vouchrank.names import skill_key, tidy_skill
from vouchrank.text import listed

# People also write their address into their name, so it is removed from every cell.
_EMAIL = r"[(<\[]?[^\s@,;/()<>]+@[^\s@,;/()<>]+\.[^\s@,;/()<>]+[)>\]]?"
_PROFILE = re.compile(r"linkedin\.com/(in/[^/?#\s]+|pub/[^?#\s]*[^/?#\s])", re.I)
_ABOUT_OTHERS = ("connections", "received", "given")


def _endorsement(other: str) -> dict[str, str]:
    return {
        "first": f"{other}firstname",
        "last": f"{other}lastname",
        "skill": "skillname",
        "url?": f"{other}publicurl",
        "date?": "endorsementdate",
        "status?": "endorsementstatus",
    }


_PERSON = {"first": "firstname", "last": "lastname"}


class LinkedIn(Source):
    signatures: ClassVar = {
        "linkedin received": _endorsement("endorser"),
        "linkedin given": _endorsement("endorsee"),
        "linkedin connections": _PERSON | {"url?": "url", "date": "connectedon"},
        "linkedin profile": _PERSON | {"maiden": "maidenname", "headline": "headline"},
        "linkedin invitations": {"from": "from", "to": "to", "direction": "direction"}
        | {"inviter": "inviterprofileurl", "invitee": "inviteeprofileurl"},
    }
    kinds: ClassVar = dict.fromkeys([*signatures, "linkedin skills"]) | {
        "linkedin received": "endorsements",
        "linkedin given": "endorsements",
        "linkedin connections": "contacts",
    }
    is_export = lenient = True
    rule = "part of a LinkedIn export, about the person who downloaded it."

    def recognise(
        self, header: Sequence[str], name: str, below: Sequence[Sequence[str]]
    ) -> Layout | None:
        keys = [header_key(cell) for cell in header]
        # Its header is just "Name", so this one file is told by what it is called.
        if list(filter(None, keys)) == ["name"] and name.lower().startswith("skills"):
            return Layout("linkedin skills", {"skill": keys.index("name")})
        return super().recognise(header, name, below)

    def set_aside(self, tables: Sequence[Located]) -> dict[Located, UnrecognisedError]:
        """Address books and logs resemble tables of members. Skills alone have no owner."""
        folders = {one.folder for one in tables if one.layout.kind in self.signatures}

        def is_doubtful(one: Located) -> bool:
            if one.folder not in folders:
                return one.layout.kind == "linkedin skills"
            return one.layout.kind in ("members", "contacts", "claims") and (
                skill_key(one.header[next(iter(one.layout.columns.values()))]) != "member"
            )

        why = "it does not say whose rows these are", 'Add a column "member".'
        return {one: UnrecognisedError(one.sheet.place, *why) for one in tables if is_doubtful(one)}

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        load.add(*read_exports(tables, load.options, load.findings))


@dataclass(frozen=True)
class _File:
    table: Table
    cells: dict[str, list[str]]

    def column(self, name: str, default: str = "") -> list[str]:
        return self.cells.get(name, [default] * len(self.table))


def read_exports(
    tables: Sequence[Located], options: ReadOptions, findings: Findings
) -> tuple[list[Rows], dict[str, str]]:
    """The rows of all exports as one network, and the name of each member."""
    folders: dict[str, dict[str, _File]] = {}
    for located in tables:
        files = folders.setdefault(located.folder, {})
        kind = located.layout.kind.removeprefix("linkedin ")
        if kind in files:
            raise InputError(
                f"{located.sheet.place}: {files[kind].table.place} is the same kind of LinkedIn "
                "file, so it is unclear whose each is; put each export in a folder of its own."
            )
        files[kind] = _read(located)
    exports = [_export(folder, files) for folder, files in folders.items()]
    names = join_people(exports, findings)
    parts = [
        _rows(kind, file, export, options, findings)
        for export, files in zip(exports, folders.values(), strict=True)
        for kind, file in files.items()
        if kind not in ("profile", "invitations")
    ]
    if exports and not parts:
        raise InputError(
            f"{exports[0].folder}: this LinkedIn export has no connections, endorsements or "
            "skills; ask LinkedIn for the larger data archive."
        )
    return parts, names


def profile_address(url: str) -> str:
    """What all spellings of a profile's address share, or "" if this is not one."""
    found = _PROFILE.search(url)
    path = unicodedata.normalize("NFC", unquote(found[1])).lower() if found else ""
    return path and f"linkedin.com/{path}"


def _read(located: Located) -> _File:
    table = located.counted(located.table())
    cells = {
        name: pc.replace_substring_regex(column, _EMAIL, "").to_pylist()
        for name, column in located.columns_of(table).items()
    }
    return _File(table, cells)


def _names(file: _File) -> list[str]:
    pairs = zip(file.column("first"), file.column("last"), strict=True)
    return [tidy_skill(f"{first} {last}".replace("\0", "")) for first, last in pairs]


def _accepted(file: _File, findings: Findings) -> list[bool]:
    statuses = [skill_key(status) for status in file.column("status", "accepted")]
    if unknown := sorted(set(statuses) - {"accepted", "pending", "rejected", ""}):
        findings.warn(
            f"{file.table.place}: left out the endorsements with the status {listed(unknown)}; "
            "only ACCEPTED counts."
        )
    return [status == "accepted" for status in statuses]


def _mentions(file: _File) -> list[Mention | None]:
    # These days only help to tell people apart, so one that cannot be read does no harm.
    moments, _ = parse_dates(text_array(file.column("date")), "mdy")
    days = moments.cast(pa.timestamp("us")).cast(pa.date32()).to_pylist()
    addresses = map(profile_address, file.column("url"))
    return [
        Mention(name, address, day) if (name or address) and at not in file.table.faults else None
        for at, (name, address, day) in enumerate(zip(_names(file), addresses, days, strict=True))
    ]


def _export(folder: str, files: dict[str, _File]) -> Export:
    owner = Mention("", "", None)
    if file := files.get("invitations"):
        sides = {"OUTGOING": ("from", "inviter"), "INCOMING": ("to", "invitee")}
        owners = Counter(
            (tidy_skill(file.cells[side[0]][at]), profile_address(file.cells[side[1]][at]))
            for at, direction in enumerate(file.cells["direction"])
            if (side := sides.get(direction.strip().upper()))
        )
        if owners:
            owner.name, owner.address = max(owners, key=lambda o: (bool(o[1]), owners[o]))
    if file := files.get("profile"):
        owner.name = next(filter(None, _names(file)), owner.name)
    mentions = {kind: _mentions(files[kind]) for kind in _ABOUT_OTHERS if kind in files}
    return Export(folder, short_name(folder), owner, mentions)


def _rows(kind: str, file: _File, export: Export, options: ReadOptions, findings: Findings) -> Rows:
    owner = text_array([export.owner.member] * len(file.table))
    skills = text_array(file.column("skill"))
    blank = file.table.blank_rows()
    if kind == "skills":
        target, columns, unwanted = "claims", {"member": owner, "skill": skills}, {}
    else:
        mentions = export.mentions[kind]
        other = text_array([mention.member if mention else "" for mention in mentions])
        unwanted = {"nameless row": np.array([mention is None for mention in mentions], bool)}
        if kind == "connections":
            target, columns = "contacts", {"member": owner, "contact": other}
        else:
            ends = (other, owner) if kind == "received" else (owner, other)
            target = "endorsements"
            columns = {"endorser": ends[0], "endorsee": ends[1], "skill": skills}
            columns["date"] = text_array(file.column("date"))
            unwanted["unaccepted endorsement"] = ~np.array(_accepted(file, findings), bool)
    columns = {name: pc.if_else(blank, "", column) for name, column in columns.items()}
    return validate_as(target, file.table.with_columns(columns), options, findings, unwanted)
