"""The way in: paths or DataFrames to a validated network. Bad input raises ``InputError``."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd

from vouchrank.errors import InputError
from vouchrank.loaders.assembly import assemble
from vouchrank.loaders.columns import KINDS
from vouchrank.loaders.findings import Findings, rejects_path
from vouchrank.loaders.inventory import Inventory
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.frames import frame_table
from vouchrank.loaders.readers.sheets import table_sheet
from vouchrank.loaders.sources.registry import locate, source_of
from vouchrank.loaders.unpack.files import Finder
from vouchrank.network import Network
from vouchrank.spill import scratch_folder

PathLike = str | os.PathLike[str]
Input = pd.DataFrame | PathLike | Sequence[PathLike]
Members = pd.DataFrame | PathLike | Iterable[object]
DEFAULTS = ReadOptions()


def read_network(
    paths: Sequence[PathLike],
    options: ReadOptions = DEFAULTS,
    known_skills: Sequence[str] = (),
    *,
    spill: bool = False,
) -> Network:
    """Read files, folders and archives. "-" is standard input.

    The spelling of ``known_skills`` wins, and taxonomies and synonyms are matched to them too.
    With ``spill``, endorsements and contacts stay on disk, as ``Network.spilled``.
    """
    if not paths:
        raise InputError("There is nothing to read; give a file or folder, or - for a pipe.")
    with taking_inventory(options, Findings()) as inventory:
        for path in [paths] if isinstance(paths, str | os.PathLike) else dict.fromkeys(paths):
            inventory.add(path)
        return _network(inventory, known_skills, spill=spill)


def read_tables(
    endorsements: Input,
    implications: Input | None = None,
    members: Members | None = None,
    *,
    contacts: Input | None = None,
    options: ReadOptions = DEFAULTS,
) -> Network:
    """Read tables that are given as DataFrames or paths. ``members`` may be a list of ids."""
    with taking_inventory(options, Findings()) as inventory:
        _add(inventory, "endorsements", endorsements)
        if implications is not None:
            _add(inventory, "implications", implications)
        if members is not None:
            _add(inventory, "members", _members(members))
        if contacts is not None:
            _add(inventory, "contacts", contacts)
        return _network(inventory)


def read_member_ids(members: Members, options: ReadOptions = DEFAULTS) -> list[str]:
    """The distinct ids in a list, a table of members or a file of one id per line, sorted.

    A bad id always stops it, and the options that describe other tables' columns do not apply.
    """
    own = replace(
        options,
        columns=None,
        headerless=False,
        skip_bad_rows=None,
        keep=(),
        keep_private=(),
        one_skill=None,
        only=(),
    )
    with taking_inventory(own, Findings()) as inventory:
        _add(inventory, "members", _members(members), only=True)
        return _network(inventory, skippable=False).members["member"].tolist()


@contextmanager
def taking_inventory(options: ReadOptions, findings: Findings) -> Iterator[Inventory]:
    """What it unpacks is there until the block ends."""
    if options.skip_bad_rows is not None:
        rejects_path(options.skip_bad_rows)
    try:
        with scratch_folder() as folder:
            yield Inventory(Finder(folder), options, findings)
    except MemoryError:
        raise InputError(
            "The input does not fit in the memory that is available; load it in parts, or allow "
            "more memory."
        ) from None


def _network(
    inventory: Inventory,
    known_skills: Sequence[str] = (),
    skippable: bool = True,
    spill: bool = False,
) -> Network:
    inventory.settle()
    network = assemble(inventory, known_skills, spill)
    inventory.findings.settle(inventory.options.skip_bad_rows, skippable)
    return replace(network, warnings=tuple(inventory.findings.warnings))


def _members(members: Members) -> Input:
    if isinstance(members, pd.DataFrame | str | os.PathLike) or not isinstance(members, Iterable):
        return members
    ids = list(members)
    if ids and len(paths := [one for one in ids if isinstance(one, os.PathLike)]) == len(ids):
        return paths
    return pd.DataFrame({"member": ids}, dtype=object)


def _add(inventory: Inventory, kind: str, given: Input, only: bool = False) -> None:
    """Take in one argument, which must hold its kind of table, or with ``only`` nothing else."""
    tables, dumps = len(inventory.tables), len(inventory.dumps)
    paths = [given] if isinstance(given, str | os.PathLike) else given
    if isinstance(paths, pd.DataFrame):
        sheet = table_sheet(frame_table(paths, kind), "")
        inventory.tables.append(locate([sheet], inventory.options, kind))
    elif isinstance(paths, Sequence) and all(isinstance(p, str | os.PathLike) for p in paths):
        for path in paths:
            inventory.add(path, kind)
    else:
        raise InputError(f"{kind}: cannot read a {type(given).__name__}; give a DataFrame or path.")
    added = inventory.tables[tables:]
    wrong = [one for one in added if not _serves(one.layout.kind, kind, only)]
    if wrong and (only or (len(wrong) == len(added) and len(inventory.dumps) == dumps)):
        raise InputError(
            f"{wrong[0].sheet.place}: this is a table of {wrong[0].layout.kind}, not of {kind}; "
            f"give one with the columns {','.join(KINDS[kind][0])}."
        )


def _serves(found: str, kind: str, only: bool) -> bool:
    lists_members = kind == "members" and found in ("claims", "contacts")
    people = kind == "endorsements" and found == "matrix"
    serves = lists_members or people or source_of(found).kinds[found] == kind
    return found == kind or (serves and not only)
