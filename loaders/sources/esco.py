"""ESCO's CSV files: skills and skill groups with their labels, and the relations between them."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.clean.cells import PADDING
from vouchrank.loaders.clean.taxonomies import Concepts
from vouchrank.loaders.clean.validation import Rows
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table
from vouchrank.loaders.unpack.files import Dump
from vouchrank.names import tidy_skill

_SKILL_TYPES = ("KnowledgeSkillCompetence", "SkillGroup")
# Knowledge and skills, for files without the column of codes.
_ROOTS = ("c46fcb45-5c14-4ffa-abed-5a43f104bb22", "335228d2-297d-4e0e-a6ee-bc6a8dc110d9")


class Esco(Source):
    kinds: ClassVar = {"esco relations": "implications", "esco concepts": None}
    signatures: ClassVar = {
        "esco relations": {"type": "concepttype", "uri": "concepturi", "broader": "broaderuri"},
        "esco concepts": {"type": "concepttype", "uri": "concepturi", "label": "preferredlabel"}
        | {"others?": "altlabels", "hidden?": "hiddenlabels", "code?": "code"},
    }
    rule = "ESCO, in which each skill is a kind of its broader ones."
    is_export = True

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        load.add(read_esco(tables, load.taxonomy, load.findings))


def read_esco(tables: Sequence[Located], concepts: Concepts, findings: Findings) -> list[Rows]:
    """Add the skills pillar to ``concepts``. Returns the rows of its relations."""
    labels: dict[str, list[str]] = {}
    relations, roots = [], set()
    # With several languages, English names the concepts and the others are alternative labels.
    for located in sorted(tables, key=lambda one: ("_en." not in one.sheet.name, one.sheet.name)):
        table = located.counted(located.table())
        cells = {name: column.to_pylist() for name, column in located.columns_of(table).items()}
        positions = _skill_rows(table, cells, findings)
        if not positions:
            findings.warn(f"Not read, because it lists no skills: {table.place}.")
        elif located.layout.kind == "esco relations":
            relations.append((table, positions, cells))
        else:
            for at in positions:
                others = "\n".join(cells[c][at] for c in ("others", "hidden") if c in cells)
                found = [tidy_skill(cells["label"][at].strip(PADDING)), *others.splitlines()]
                labels.setdefault(cells["uri"][at].strip(), []).extend(found)
                code = cells["code"][at].strip() if "code" in cells else ""
                if code in ("K", "S") or found[0] in ("knowledge", "skills"):
                    roots.add(cells["uri"][at].strip())
    if tables and not (labels and relations):
        lacking = "broaderRelationsSkillPillar.csv" if labels else "skills_en.csv"
        raise InputError(
            f"{tables[0].sheet.place}: ESCO's labels and relations are read together, and "
            f"{lacking} is missing or has no usable rows; give the whole folder."
        )

    narrower = {cells["uri"][at].strip() for _, positions, cells in relations for at in positions}
    keys = {
        uri: concepts.add(label, others)
        for uri, (label, *others) in labels.items()
        # The two widest roots are nothing that one can be good at.
        if uri in narrower or not (uri in roots or uri.endswith(_ROOTS))
    }
    parts = []
    for table, positions, cells in relations:
        rows = Rows(table, "taxonomy", np.array(positions, np.int64), {})
        rows.dropped["bad row"] = len(findings.rejected(table))
        lower, upper = (
            [keys.get(uri, uri) for uri in (cells[end][at].strip() for at in positions)]
            for end in ("uri", "broader")
        )
        concepts.link(rows, lower, upper)
        parts.append(rows)
    return parts


def _skill_rows(table: Table, cells: dict[str, list[str]], findings: Findings) -> list[int]:
    """The good rows about skills. The same layouts also list occupations."""
    positions = []
    needed = "label" if "label" in cells else "broader"
    for at, kind in enumerate(cells["type"]):
        value = cells[needed][at]
        if at in table.faults:
            findings.reject(table, at, table.faults[at])
        elif kind.strip() not in _SKILL_TYPES:
            continue
        elif cells["uri"][at].strip() and 0 < len(tidy_skill(value)) <= limits.SKILL_CHARACTERS:
            positions.append(at)
        else:
            header = "preferredLabel" if needed == "label" else "broaderUri"
            reason = f"conceptUri or {header} is blank or too long; download the file again."
            findings.reject(table, at, reason)
    return positions
