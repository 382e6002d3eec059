"""Which kind of table a header announces, and which column holds what."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from vouchrank.details import DETAILS
from vouchrank.errors import InputError
from vouchrank.loaders.columns import (
    CONCEPT_HEADERS,
    DETAIL,
    FROM_HEADERS,
    HEADERS,
    HIGHER,
    ID_HEADERS,
    KEPT,
    KINDS,
    MEMBER_HEADERS,
    OWN_ADDRESS,
    STAFF_ID_HEADERS,
    TO_HEADERS,
    Layout,
    header_key,
)
from vouchrank.loaders.errors import UnrecognisedError
from vouchrank.loaders.layouts.kept import stored_columns
from vouchrank.loaders.options import column_pairs
from vouchrank.names import skill_key
from vouchrank.text import listed, quoted

EXPECTED = "; ".join(",".join(required) for required, _ in KINDS.values())
ONE_SKILL = "give one skill for the whole file with --one-skill NAME"

_LEVELS = ("pillar", "domain", "discipline", "area", "family", "category", "cluster", "group")
_OF_A_CONCEPT = re.compile(
    "|".join(HEADERS["skill"] + HEADERS["alias"])
    + "|.*(id|code|key|ur[il]|type|description|definition|notes?|status|levels?)|no|nr|"
)
_FIELD_ENDS = [
    pair.split()
    for pair in (
        "ego alter", "egoid alterid", "egoname altername", "seeker adviser", "seeker advisor",
        "advisee adviser", "advisee advisor", "asker answerer", "tail head",
    )
]  # fmt: skip
"""What network research calls the two ends of a tie. Either word alone may mean something else."""
_ABOUT_PEOPLE = re.compile("member|people|person|user|employee|staff|team|roster|node", re.I)
_ABOUT_CONTACTS = re.compile("contact|connection|friend|knows", re.I)


def parse_columns(text: str | None) -> dict[str, str]:
    """The column that each header stands for according to --columns, by the header's skill_key."""
    chosen: dict[str, str] = {}
    for column, header in column_pairs(text):
        if column not in (*HEADERS, *DETAILS) or not header:
            raise InputError(
                f"--columns: cannot use {quoted(f'{column}={header}' if header else column)}; "
                "write COLUMN=HEADER, such as endorser=Giver, where COLUMN is one of "
                f"{', '.join([*HEADERS, *DETAILS])}."
            )
        if column in DETAILS:  # Its header may hold the members' ids as well.
            continue
        if chosen.setdefault(skill_key(header), column) != column:
            raise InputError(f"--columns: {quoted(header)} is given twice; use each header once.")
    return chosen


def recognise(
    place: str,
    header: Sequence[str],
    chosen: dict[str, str],
    name: str,
    expected: str | None,
    keep: Sequence[str] = (),
    one_skill: bool = False,
    details: Mapping[str, str] | None = None,
) -> Layout:
    """The layout of a table. ``name`` is its file's or sheet's, and ``expected`` a likely kind."""
    found = _Matches(place, header, chosen)
    directed = found.has(FROM_HEADERS) and found.has(TO_HEADERS)
    if found.has(["rejectedfrom"]):
        raise UnrecognisedError(place, "it lists bad rows", "Correct them in their own files.")
    if found.has(["authority"]) and found.has(["pagerank"]) and expected != "members":
        raise UnrecognisedError(place, "it is a ranking", "Give the tables that it was made from.")

    links = directed and not _ABOUT_CONTACTS.search(name) and expected != "contacts"
    links = links or (directed and found.has(["direction"]) and found.has(["label"]))
    if one_skill and "skill" not in found and "probability" not in found:
        links = links or (directed and "connection" in name.lower())
    else:
        one_skill = False
    for ends in _FIELD_ENDS if not (directed or found.by_user) else ():
        if all(found.has([end]) for end in ends) and "probability" not in found:
            found.fill("endorser", ends[:1])
            found.fill("endorsee", ends[1:])
    if "endorser" in found or "endorsee" in found or (directed and "skill" in found):
        return _endorsements(found, one_skill)
    if "from_skill" in found or "to_skill" in found or (directed and "probability" in found):
        found.fill("from_skill", [*FROM_HEADERS, *HEADERS["skill"]])
        found.fill("to_skill", [*TO_HEADERS, *HEADERS["skill"]])
        found.fill("probability", ["weight", "confidence", "strength", "value"])
        return found.layout("implications")
    if links:
        return _endorsements(found, one_skill)
    of_people = "member" in found or _ABOUT_PEOPLE.search(name)
    if "parent" in found and found.has(CONCEPT_HEADERS) and not of_people:
        found.fill("skill", ["name", "label", "preferredlabel", "title"])
    if "skill" in found and "parent" in found:
        found.fill("id", CONCEPT_HEADERS)
        return found.layout("taxonomy", mind_extras=True)
    if not of_people and (levels := _levels(found)):
        found.columns |= dict(zip(("skill", "parent", *HIGHER), levels, strict=False))
        return found.layout("taxonomy", mind_extras=True)
    if "skill" in found and "alias" in found and "member" not in found:
        return found.layout("synonyms")

    pairs = [
        (FROM_HEADERS, TO_HEADERS),
        *(([f"{w}1", f"{w}a"], [f"{w}2", f"{w}b"]) for w in MEMBER_HEADERS),
    ]
    pair = next((pair for pair in pairs if all(map(found.has, pair))), None)
    if "skill" in found and (pair or "contact" in found):
        raise InputError(
            f"{place}: the header does not say who endorses whom; say it with "
            "--columns endorser=HEADER,endorsee=HEADER."
        )
    if pair and (expected == "contacts" or _ABOUT_CONTACTS.search(name)):
        found.fill("member", pair[0])
        found.fill("contact", pair[1])
    if "contact" in found or "skill" in found:
        found.fill(
            "member",
            [*ID_HEADERS, *HEADERS["name"]] if expected else ID_HEADERS[1:] + HEADERS["name"],
        )
        if "member" in found:
            return found.layout("contacts" if "contact" in found else "claims", mind_extras=True)
    elif not pair:
        # Any table may have an id or a user, so those need a second sign that it lists members.
        kept = stored_columns(place, header, keep, details or {})
        likely = expected == "members" or _ABOUT_PEOPLE.search(name) or kept
        if likely:
            found.fill("member", [*ID_HEADERS, *STAFF_ID_HEADERS])
            if "member" not in found and "name" in found:
                found.fill("member", ["number", "no", *filter(OWN_ADDRESS.fullmatch, found.keys)])
            found.fill("name", ["label"])
        if "member" in found and (likely or found.has(["member", "memberid"]) or found.by_user):
            found.columns |= kept
            return found.layout("members", mind_extras="name" not in found)
    raise unrecognised(place, header)


def _levels(found: "_Matches") -> list[int]:
    """The columns of a taxonomy that has one for each level, from the lowest up."""

    def depth(key: str) -> float | None:
        if numbered := re.fullmatch(r"(?:skill|category)?(?:level|l|tier|category)([0-9])", key):
            return int(numbered[1])
        named = re.fullmatch(rf"(?:skill|competency)?((?:sub)*)({'|'.join(_LEVELS)})(?:name)?", key)
        return named and _LEVELS.index(named[2]) + len(named[1]) / 10

    depths = {at: it for at, key in enumerate(found.keys) if (it := depth(key)) is not None}
    levels = sorted(depths, key=depths.__getitem__, reverse=True)
    # A framework may also have a column for each level of mastery, which describes that level.
    named = [at for at in levels if not found.keys[at][-1].isdigit()]
    others = (key for at, key in enumerate(found.keys) if at not in depths)
    if named[1:] and "skill" not in found and any("sub" in found.keys[at] for at in named):
        found.fill("skill", ["name", "label"])
    # One level alone may be a remark beside a grid of skills by people.
    elif not all(map(_OF_A_CONCEPT.fullmatch, others)) and (not named[1:] or "name" in found):
        return []
    if "skill" in found:
        above = named or [at for at in levels if at < found.columns["skill"]]
        return [found.columns["skill"], *above] if above else []
    return levels if levels[1:] and len(levels) >= len(found.keys) - 2 else []


def is_staff_list(header: Sequence[str]) -> bool:
    """Whether a table that reads as nothing else has a staff number and a name, or an address."""
    keys = set(map(header_key, header))
    numbered = not keys.isdisjoint(["employeeid", *STAFF_ID_HEADERS])
    return numbered and any(key in HEADERS["name"] or OWN_ADDRESS.fullmatch(key) for key in keys)


def unrecognised(place: str, header: Sequence[str]) -> UnrecognisedError:
    cells = [cell.strip() for cell in header if cell.strip()]
    seen = f"the header {listed(cells, 8)} is not recognised" if cells else "it has no header"
    return UnrecognisedError(
        place,
        seen,
        f"Use one of {EXPECTED}; or name the columns with --columns, such as "
        "endorser=Giver,endorsee=Taker,skill=Topic. Add --headerless if there is no header row, "
        "and --delimiter for an unusual separator. `vouchrank init` drafts a layout that can say "
        "more, and keeps it.",
    )


def _endorsements(found: "_Matches", one_skill: bool) -> Layout:
    other = [*MEMBER_HEADERS, *HEADERS["name"]]
    inferred = [
        found.fill(
            "endorser",
            FROM_HEADERS + other + ["createdby"] if "endorsee" in found else FROM_HEADERS,
        ),
        found.fill("endorsee", TO_HEADERS + other),
    ]
    notes = []
    # Gephi, Kumu and yEd show an edge's label beside it, so that is where its skill is put.
    if not one_skill and all(inferred) and found.fill("skill", ["label"]):
        notes.append(
            f"{found.place}: read the labels as skills. If they are not, name the column with "
            f"--columns skill=HEADER, or {ONE_SKILL}."
        )
    ends = [column for column in ("endorser", "endorsee") if column in found]
    of_field = [*map(found.header_of, ends)] in _FIELD_ENDS
    if of_field and not one_skill and found.fill("skill", ["relation", "network", "layer"]):
        notes.append(
            f"{found.place}: read each kind of tie as a skill. If some are no endorsements, leave "
            f"them out with --only; or {ONE_SKILL}."
        )
    if "skill" not in found and len(ends) < 2:
        raise unrecognised(found.place, found.header)
    sure = found.by_user or all(found.header_of(end).startswith("endorse") for end in ends)
    if "skill" not in found and not (sure or one_skill):
        cure = f"Name its column with --columns skill=HEADER, or {ONE_SKILL}."
        raise UnrecognisedError(found.place, "it links people but has no skill", cure)
    layout = found.layout("endorsements", without="skill" if one_skill else "")
    if not any(inferred):
        return replace(layout, notes=tuple(notes))
    endorser, endorsee = (found.header[layout.columns[c]].strip() for c in ("endorser", "endorsee"))
    note = (
        f"{found.place}: read {quoted(endorser)} as the endorser and {quoted(endorsee)} as the "
        "endorsee. If it is the other way round, say so with --columns."
    )
    return Layout(layout.kind, layout.columns, (note, *notes))


class _Matches:
    """The columns found so far in one header. Each cell serves one column at most."""

    def __init__(self, place: str, header: Sequence[str], chosen: dict[str, str]) -> None:
        self.place, self.header = place, header
        self.keys = [header_key(cell) for cell in header]
        self.columns: dict[str, int] = {}
        for index, cell in enumerate(header):
            if column := chosen.get(skill_key(cell)):
                self.columns.setdefault(column, index)
        self.by_user = bool(self.columns)
        for column, keys in HEADERS.items():
            self.fill(column, keys)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def has(self, keys: Sequence[str]) -> bool:
        return not set(keys).isdisjoint(self.keys)

    def header_of(self, column: str) -> str:
        return self.keys[self.columns[column]] if column in self else ""

    def fill(self, column: str, keys: Sequence[str]) -> bool:
        """Give a column that is still missing the best of these headers, and say if it got one."""
        if column in self:
            return False
        for key in filter(self.keys.__contains__, keys):
            index = self.keys.index(key)
            holder = next((c for c, at in self.columns.items() if at == index), None)
            # A generic header gives way, as "member" does in member,endorsed by,skill.
            if holder is None or (
                holder in ("member", "name", "skill", "weight") and column != "name"
            ):
                self.columns.pop(holder or "", None)
                self.columns[column] = index
                return True
        return False

    def layout(self, kind: str, mind_extras: bool = False, without: str = "") -> Layout:
        required, optional = KINDS[kind]
        required = tuple(column for column in required if column != without)
        if missing := [column for column in required if column not in self]:
            raise InputError(
                f"{self.place}: a table of {kind} needs the columns {', '.join(required)}, but "
                f"{listed([c for c in self.header if c.strip()], 8)} has no "
                f"{' or '.join(missing)}; add it, or name it with --columns {missing[0]}=HEADER"
                + (f", or {ONE_SKILL}." if missing == ["skill"] else ".")
            )
        kept = [column for column in self.columns if column.startswith((KEPT, DETAIL))]
        columns = {c: self.columns[c] for c in (*required, *optional, *kept) if c in self}
        spellings = [skill_key(cell) for cell in self.header]
        for column, index in columns.items():
            if column != "weight" and spellings.count(spellings[index]) > 1:
                raise InputError(
                    f"{self.place}: two columns are headed {quoted(self.header[index])}; "
                    "rename or remove one."
                )
        used = {*columns.values(), self.columns.get("id")}
        extras = [c for i, c in enumerate(self.header) if c.strip() and i not in used]
        note = (
            f"{self.place}: read as {kind}, without {listed(extras)}. "
            "If it is another kind of table, name its columns with --columns."
        )
        return Layout(kind, columns, (note,) if extras and mind_extras else ())
