"""Each kind of data that vouchrank stores, declared once.

Backup, restore, forget, merge and `profile --everything` go by `NODES` and `RELATIONSHIPS`. A new
relationship at a member needs no more than an entry here to be saved, restored, shown to that
member and removed with them.
"""

from dataclasses import dataclass

from vouchrank.graph.stored.origins import ORIGIN_PROPERTIES, RowRule, Values
from vouchrank.graph.stored.repeats import Occasions
from vouchrank.network import IMPLICATION_SOURCES, LEARNED
from vouchrank.paths import work


@dataclass(frozen=True)
class Nodes:
    name: str
    """Also the name of its part in a backup."""
    label: str
    key: str | None = None
    """The property by which relationships in a backup name such a node."""
    properties: tuple[str, ...] = ()
    """Ours, where others may share the node. Any that is not listed is a stranger's."""
    since: int = 1
    """The first format that has it."""
    restore: str = "restore/records"
    """With this default, the nodes of a backup take the place of all that are there."""
    per_statement: int = 10_000
    """How many are restored at once."""
    forget: str | None = None
    """For records that name members: the query that takes `$members` out of them."""


@dataclass(frozen=True)
class Relationships:
    name: str
    """Also the name of its part in a backup, and the end of the names of its queries in `load`."""
    type: str
    start: Nodes
    end: Nodes
    told: tuple[str, ...] = ()
    """What `profile --everything` calls one that starts at the person, and one that ends there."""
    rule: RowRule | None = None
    """For rows that origins hold and merges move. The others follow from a ranking."""
    skills: tuple[str, ...] = ()
    """The columns of its rows that hold a skill, by name or by node."""
    directed: bool = True
    update: str | None = None
    """The query that changes a row's values. With none, the row is made anew."""
    since: int = 1
    saved_by: str = "relationships"
    """The name of its queries in `backup` and `restore`."""
    loaded_as: str | None = None
    """Another kind of the same shape, whose queries in `load` it shares."""

    @property
    def members(self) -> tuple[str, ...]:
        """The columns of its rows that hold a member's node."""
        return tuple(end for end in ("start", "end") if getattr(self, end) is MEMBERS)


ALIAS_PROPERTIES = {"synonyms": "vouchrankSynonyms", "taxonomy": "vouchrankLabels"}
"""For each kind of table, the list on a Skill that it fills."""

MEMBERS = Nodes(
    "members",
    "Member",
    "id",
    ("id", "name", "vouchrankHidden", "vouchrankLeft", "vouchrankAliases", *ORIGIN_PROPERTIES),
    restore="restore/members",
    per_statement=2_000,
)
SKILLS = Nodes(
    "skills",
    "Skill",
    "name",
    (
        *("name", "scale", "iterations", "residual", "rankedAt"),
        *("members", "experts", "unendorsed"),
        *ALIAS_PROPERTIES.values(),
        *ORIGIN_PROPERTIES,
    ),
    restore="restore/skills",
)
KEPT_VALUES = Nodes("values", "VouchrankKept")
"""Saved and removed along with the relationships that lead to them."""

NODES = (
    MEMBERS,
    SKILLS,
    Nodes("bases", "VouchrankBase", per_statement=1, forget="forget/bases"),
    Nodes("rankings", "VouchrankRanking", per_statement=20),
    Nodes(
        "decisions",
        "VouchrankDecision",
        since=2,
        restore="restore/decisions",
        forget="forget/decisions",
    ),
    Nodes("repositories", "VouchrankRepository", since=2, per_statement=1),
    Nodes("origins", "VouchrankOrigin", since=3),
)

MEMBER_NAMES = RowRule(
    ("member",),
    ("name",),
    reloaded=lambda earlier, later: earlier if later[0] is None else later,
    merged=lambda stays, goes: goes if stays[0] is None else stays,
)
"""The name is None where an origin only mentions the member."""


def _occasions(values: Values) -> Occasions:
    return Occasions.of(*values)


def _strength(implication: Values) -> int:
    """A source that was made up in Cypher counts as given."""
    order = [*IMPLICATION_SOURCES.values(), LEARNED]
    return -order.index(implication[1]) if implication[1] in order else 0


def _likelihood(implication: Values) -> float:
    return implication[0] if type(implication[0]) in (int, float) else -1


def _both_logs(earlier: Values, later: Values) -> Values:
    return (work.joined(earlier[0], later[0]),)


ENDORSEMENTS = Relationships(
    "endorsements",
    "ENDORSES",
    MEMBERS,
    MEMBERS,
    ("endorsement given", "endorsement received"),
    RowRule(
        ("start", "end", "skill"),
        ("date", "repeats"),
        reloaded=lambda earlier, later: (_occasions(earlier) | _occasions(later)).stored(),
        merged=lambda stays, goes: (_occasions(stays) + _occasions(goes)).stored(),
        meaning=_occasions,
    ),
    skills=("skill",),
    update="load/redate_endorsements",
)
CONTACTS = Relationships(
    "contacts",
    "KNOWS",
    MEMBERS,
    MEMBERS,
    ("contact", "contact"),
    RowRule(("start", "end")),
    directed=False,
)
CLAIMS = Relationships(
    "claims", "CLAIMS", MEMBERS, SKILLS, ("claim",), RowRule(("start", "end")), skills=("end",)
)
IMPLICATIONS = Relationships(
    "implications",
    "IMPLIES",
    SKILLS,
    SKILLS,
    rule=RowRule(
        ("from_skill", "to_skill"),
        ("probability", "source"),
        reloaded=lambda earlier, later: max(later, earlier, key=_strength),
        merged=lambda *both: max(both, key=lambda it: (_strength(it), _likelihood(it))),
        meaning=lambda values: repr(tuple(values)),
    ),
    skills=("from_skill", "to_skill"),
    update="load/update_implications",
)
KEPT = Relationships(
    "kept",
    "VOUCHRANK_KEPT",
    MEMBERS,
    KEPT_VALUES,
    ("kept column",),
    RowRule(("start", "cell"), ("key", "column", "value"), meaning=lambda values: values[0]),
    since=2,
    saved_by="kept",
)
DETAILS = Relationships(
    "details",
    "VOUCHRANK_DETAIL",
    MEMBERS,
    MEMBERS,
    ("detail",),
    RowRule(("start", "end", "column"), ("value",)),
    since=3,
)
"""A loop, since few members share such a value, and each origin holds its own."""
DECLINED = Relationships(
    "declined",
    "VOUCHRANK_DECLINED",
    MEMBERS,
    SKILLS,
    ("not listed for",),
    RowRule(("start", "end")),
    skills=("end",),
    since=3,
    loaded_as="claims",
)
WORK_LOGS = Relationships(
    "logs",
    "VOUCHRANK_WORKED",
    MEMBERS,
    MEMBERS,
    ("work on a file",),
    RowRule(("start", "end", "repository"), ("log",), reloaded=_both_logs, merged=_both_logs),
    since=3,
)
"""A loop for each repository, with all that `reviewers` knows of the member there."""

RELATIONSHIPS = (
    ENDORSEMENTS,
    CONTACTS,
    CLAIMS,
    IMPLICATIONS,
    Relationships("leaders", "EXPERT_IN", MEMBERS, SKILLS, ("top 20",)),
    KEPT,
    DETAILS,
    DECLINED,
    WORK_LOGS,
)

AT_MEMBERS = {kind.type: kind.end.label for kind in RELATIONSHIPS if kind.start is MEMBERS}
"""Our relationships at a member, with the label that they lead to. Any other is a stranger's."""
LOADED = {kind.type: kind.end.label for kind in RELATIONSHIPS if kind.rule}
"""Likewise, all that origins hold."""
