"""Have each source read what it recognised, and put the results together as a network."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import pyarrow as pa

from vouchrank.loaders import limits
from vouchrank.loaders.clean.merging import kept_in, merge
from vouchrank.loaders.clean.plausibility import (
    warn_of_details,
    warn_of_ids,
    warn_of_people,
    warn_of_skills,
)
from vouchrank.loaders.clean.spilling import SpilledRows
from vouchrank.loaders.clean.taxonomies import aliases_of, derive
from vouchrank.loaders.columns import DETAIL
from vouchrank.loaders.inventory import Inventory
from vouchrank.loaders.layouts.kept import require_details, require_kept
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.sources.registry import SOURCES, source_of
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.unpack.files import Dump
from vouchrank.names import tidy_skill
from vouchrank.network import COLUMNS, Network
from vouchrank.spill import Spill
from vouchrank.spilled_arcs import LONG_KINDS


def assemble(inventory: Inventory, known_skills: Sequence[str], spill: bool = False) -> Network:
    """Bad rows are left out of the result, and wait in the inventory's findings."""
    options, findings = inventory.options, inventory.findings
    load = Load(options, findings, known_skills=known_skills, spill=Spill() if spill else None)
    # A square grid comes last, since the other tables show whether it is of people or of skills.
    for one in sorted(inventory.tables, key=lambda one: one.layout.grid):
        if not (source := source_of(one.layout.kind)).is_export:
            _read(source, [one], [], load)
    for source in SOURCES:
        tables = [
            one for one in inventory.tables if one.layout.kind in source.kinds and source.is_export
        ]
        dumps = [dump for dump in inventory.dumps if dump.kind in source.kinds]
        if tables or dumps:
            _read(source, tables, dumps, load)
    load.identities.resolve(load.parts, findings)
    parts, synonyms, taxonomy = load.parts, load.synonyms, load.taxonomy
    headers = [cell for rows in parts if rows.kind == "members" for cell in rows.table.header]
    require_kept(options.keep, kept := kept_in(parts), headers)
    require_details(options.details, details := kept_in(parts, DETAIL), headers)
    merged = merge([rows for rows in parts if rows.kind in COLUMNS], known_skills, findings, spill)
    members = _with_names(merged.pop("members"), load.names)
    merged["member_aliases"] = load.identities.aliases(members)
    network = Network(
        **merged,
        members=members,
        reports=(),
        warnings=(),
        kept_columns=kept,
        detail_columns=details,
        path_rules=load.path_rules,
    )
    ids = pa.chunked_array([pa.array(members["member"])]).combine_chunks()
    warn_of_ids(ids, findings)
    warn_of_details(network.details, findings)
    warn_of_people(ids, network, findings)
    skills = network.skills
    warn_of_skills(skills, options, findings)
    if linking := [rows for rows in parts if rows.kind not in COLUMNS]:
        implications = derive(
            network.implications, [*known_skills, *skills], synonyms, taxonomy, options, findings
        )
        network = replace(network, implications=implications, taxonomy=taxonomy.links())
        aliases = aliases_of([*known_skills, *network.skills], synonyms, taxonomy)
        network = replace(network, aliases=aliases)
        if not all(rows.from_history for rows in linking):
            linking[-1].notes += findings.notes
    return replace(network, reports=tuple(rows.report() for rows in parts))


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
