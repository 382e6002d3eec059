"""Have each source read what it recognised, and put the results together as a network."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import pyarrow as pa

from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.clean.artefacts import join_hashtags, warn_of_artefacts
from vouchrank.loaders.clean.identities import Identities
from vouchrank.loaders.clean.merging import kept_in, merge, settled_skills
from vouchrank.loaders.clean.plausibility import (
    warn_of_details,
    warn_of_ids,
    warn_of_people,
    warn_of_skills,
)
from vouchrank.loaders.clean.spilling import SpilledRows
from vouchrank.loaders.clean.taxonomies import aliases_of, derive
from vouchrank.loaders.clean.validation import Numbers, Rows
from vouchrank.loaders.columns import DETAIL
from vouchrank.loaders.inventory import Inventory
from vouchrank.loaders.layouts.conditions import columns_named
from vouchrank.loaders.layouts.kept import require_details, require_kept
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.git.source import work_table
from vouchrank.loaders.sources.registry import SOURCES, source_of
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.unpack.files import Dump
from vouchrank.names import nearest, tidy_skill
from vouchrank.network import COLUMNS, Network
from vouchrank.spill import Spill
from vouchrank.spilled_arcs import LONG_KINDS
from vouchrank.text import listed, quoted


def assemble(inventory: Inventory, known_skills: Sequence[str], spill: bool = False) -> Network:
    """Bad rows are left out of the result, and wait in the inventory's findings."""
    return assemble_origins([[inventory]], known_skills, spill)[0]


def assemble_origins(
    origins: Sequence[Sequence[Inventory]], known_skills: Sequence[str], spill: bool = False
) -> list[Network]:
    """A network for each origin. People and skills are spelled as if all were one load."""
    findings, identities = origins[0][0].findings, Identities()
    loads, declared, parts = list[Load](), list[range](), list[Rows]()
    store: Spill[Numbers] | None = Spill() if spill else None
    for inventories in origins:
        load = Load(inventories[0].options, findings, identities=identities, spill=store)
        load.known_skills, load.earlier, start = known_skills, tuple(parts), identities.count()
        loads.append(read_sources(inventories, load))
        declared.append(range(start, identities.count()))
        parts += load.parts
    for inventory in (each for inventories in origins for each in inventories):
        _require_named_columns(inventory.options, [it for some in origins for it in some], parts)
    identities.resolve([*parts, *(rows for load in loads for rows in load.work)], findings)
    join_hashtags([rows for rows in parts if rows.kind in COLUMNS], known_skills, findings)
    spellings = list(known_skills)
    if origins[1:]:
        spellings += settled_skills([it for it in parts if it.kind in COLUMNS], spellings).values()
    networks = [
        _merged(load, spellings, [some for some in declared if some is not own])
        for load, own in zip(loads, declared, strict=True)
    ]
    members = [pa.array(network.members["member"]) for network in networks]
    ids = pa.chunked_array(members).combine_chunks()
    ids = ids.unique().sort() if origins[1:] else ids
    skills = sorted({skill for network in networks for skill in network.skills})
    warn_of_ids(ids, findings)
    warn_of_artefacts(ids, skills, findings)
    return [
        _finished(load, network, [*known_skills, *skills])
        for load, network in zip(loads, networks, strict=True)
    ]


def read_sources(inventories: Sequence[Inventory], load: Load) -> Load:
    """Add the rows of each inventory, under its own options."""
    for inventory in inventories:
        load.options = inventory.options
        # A square grid comes last, since the other tables show whether it is of people or skills.
        for one in sorted(inventory.tables, key=lambda one: one.layout.grid):
            if not (source := source_of(one.layout.kind)).is_export:
                _read(source, [one], [], load)
        for source in SOURCES:
            ours = source.kinds if source.is_export else ()
            tables = [one for one in inventory.tables if one.layout.kind in ours]
            dumps = [dump for dump in inventory.dumps if dump.kind in source.kinds]
            if tables or dumps:
                _read(source, tables, dumps, load)
    return load


def _require_named_columns(
    options: ReadOptions, inventories: Sequence[Inventory], parts: Sequence[Rows]
) -> None:
    """A flag holds for all inputs, so it is enough that one of them has the column."""
    headers = [cell for rows in parts if rows.kind == "members" for cell in rows.table.header]
    require_kept(options.keep, kept_in(parts), headers)
    require_details(options.details, kept_in(parts, DETAIL), headers)
    cells = [cell for each in inventories for one in each.tables for cell in one.header]
    for condition in options.conditions:
        if not columns_named(condition, cells):
            similar = listed(nearest(condition.header, filter(str.strip, cells), 3))
            raise InputError(
                f"--only: no table has the column {quoted(condition.header)}; "
                + (f"the nearest are {similar}." if similar else "leave it out.")
            )


def _merged(load: Load, spellings: Sequence[str], foreign: Sequence[range]) -> Network:
    """``foreign`` are the places of the aliases that other origins declared."""
    tables = [rows for rows in load.parts if rows.kind in COLUMNS]
    merged = merge(tables, spellings, load.findings, load.spill is not None)
    members = _with_names(merged.pop("members"), load.names)
    merged["member_aliases"] = load.identities.aliases(members, foreign)
    merged["work"] = work_table(load.work, members["member"])
    return Network(
        **merged,
        members=members,
        kept_columns=kept_in(load.parts),
        detail_columns=kept_in(load.parts, DETAIL),
        path_rules=load.path_rules,
    )


def _finished(load: Load, network: Network, skills: Sequence[str]) -> Network:
    """With its reports, and with what its taxonomies and synonyms imply for these ``skills``."""
    findings, synonyms, taxonomy = load.findings, load.synonyms, load.taxonomy
    ids = pa.chunked_array([pa.array(network.members["member"])]).combine_chunks()
    warn_of_details(network.details, findings)
    warn_of_people(ids, network, findings)
    warn_of_skills(network.skills, load.options, findings)
    if linking := [rows for rows in load.parts if rows.kind not in COLUMNS]:
        noted = len(findings.notes)
        found = derive(network.implications, skills, synonyms, taxonomy, load.options, findings)
        network = replace(network, implications=found, taxonomy=taxonomy.links())
        aliases = aliases_of([*skills, *network.skills], synonyms, taxonomy)
        network = replace(network, aliases=aliases)
        if not all(rows.from_history for rows in linking):
            linking[-1].notes += findings.notes[noted:]
    return replace(network, reports=tuple(rows.report() for rows in load.parts))


def _read(source: Source, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
    before = len(load.parts)
    source.read(tables, dumps, load)
    for at, rows in enumerate(load.parts[before:], before):
        rows.understood = rows.understood or source.rule
        if load.spill and rows.kind in LONG_KINDS and not isinstance(rows, SpilledRows):
            load.parts[at] = spilled = SpilledRows(rows, load.spill)
            spilled.settle()


def _with_names(members: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    """Names from an export fill the gaps. They never contradict a table of members."""
    if not names:
        return members
    tidy = {m: tidy_skill(name)[: limits.NAME_CHARACTERS] or None for m, name in names.items()}
    return members.assign(name=members["name"].fillna(members["member"].map(tidy).astype("str")))
