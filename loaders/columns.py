"""The kinds of table, their columns, and the headers that each column may have."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache


def _people(names: str) -> list[str]:
    """Headers for a person, best first: an id identifies better than a name."""
    return [name + end for end in ("id", "", "email", "name") for name in names.split()]


ID_HEADERS = ["id", "username", "login", "email", "emailaddress"]
STAFF_ID_HEADERS = ["employeenumber", "employeeno", "empid", "empno", "staffid", "staffnumber",
                    "staffno", "personnelnumber", "personnelno", "workerid"]  # fmt: skip
OWN_ADDRESS = re.compile(
    "(work|business|company|corporate|office|primary|secondary|alternate|personal|private|home"
    "|employee|staff|user|member|official)?e?mail(address)?(work|home|primary)?[0-9]?"
    "|userprincipalname|upn|username|login|(github|gitlab|slack)(login|username|handle)?"
)
"""The headers of a member's own addresses and logins, and never of a manager's."""
MEMBER_HEADERS = ["member", *_people("member employee person user")]
FROM_HEADERS = _people("from source src sender frommember fromuser")
TO_HEADERS = _people("to target dst destination tomember touser")
CONCEPT_HEADERS = ["id", "skillid", "conceptid", "code", "skillcode", "uri", "key"]
# The headers that each column may have, best first.
HEADERS = {
    "endorser": [
        "endorser",
        *_people("endorser endorsedby vouchedby recommendedby nominatedby givenby giver nominator"),
    ],
    "endorsee": [
        "endorsee",
        *_people("endorsee endorsed endorsedmember recipient receiver givento nominee"),
        *("endorsees", "recipients", "receivers", "nominees"),
        *(who + what for what in ("ids", "emails", "names") for who in ("recipient", "receiver")),
    ],
    "skill": ["skill", "skillname", "skills", "tag", "tags", "topic", "competency", "expertise",
              "hashtag", "hashtags"],
    "date": ["date", "endorsementdate", "endorsedon", "endorsedat", "dateendorsed", "timestamp",
             "datetime", "createdat", "created", "when", "time"],
    "times": ["times"],
    "weight": ["weight", "strength", "tiestrength", "tie", "value", "rating"],
    "member": MEMBER_HEADERS,
    "contact": ["contact", "contactid", "connection", "connectionid", "knows", "friend",
                "friendid", "colleague"],
    "name": ["name", "fullname", "displayname", "membername", "employeename"],
    "from_skill": ["fromskill", "sourceskill", "ifskill"],
    "to_skill": ["toskill", "targetskill", "impliedskill", "implies", "thenskill"],
    "probability": ["probability", "prob", "p", "pi", "π", "likelihood"],
    "parent": ["parent", "parentskill", "broader", "broaderskill", "parentid", "parentskillid",
               "parentcode", "parenturi", "broaderid", "parents", "parentids"],
    "alias": ["alias", "synonym", "aliases", "synonyms", "altlabel", "altlabels",
              "alternativelabel", "alternativelabels"],
}  # fmt: skip
HIGHER = tuple(f"parent-{level}" for level in range(2, 8))
"""The columns of a taxonomy that gives each skill's whole way up. Each is above the one before."""
# The columns that make each kind of table, then those that it may also have.
KINDS = {
    "endorsements": (("endorser", "endorsee", "skill"), ("date", "times", "weight")),
    "implications": (("from_skill", "to_skill", "probability"), ()),
    "taxonomy": (("skill", "parent"), ("alias", *HIGHER)),
    "synonyms": (("alias", "skill"), ()),
    "contacts": (("member", "contact"), ()),
    "claims": (("member", "skill"), ("name",)),
    "members": (("member",), ("name",)),
}
KEPT = "kept "
"""Starts the name of each column that --keep adds to a table of members."""
DETAIL = "detail "
"""Likewise for each of ``ReadOptions.details``."""


@dataclass(frozen=True)
class Answer:
    """Where a form has a value: in a column's cells, or in a label if that column is ticked."""

    column: int | None
    """None for a label that holds in every row."""
    label: str | None = None


@dataclass(frozen=True)
class Layout:
    kind: str
    columns: dict[str, int]
    notes: tuple[str, ...] = ()
    """Readings that the user should get to see, because the header allows another."""
    grid: bool = False
    """Every column is read, not only the named ones."""
    answers: tuple[dict[str, Answer], ...] = ()
    """Each row of a form gives up to one row for each of these, and ``columns`` hold for all."""
    members: dict[str, int] = field(default_factory=dict)
    """The columns of the table of members that a grid of people by skills may be as well."""

    def used(self) -> set[int]:
        answers = (answer.column for each in self.answers for answer in each.values())
        return {*self.columns.values(), *(column for column in answers if column is not None)}


@dataclass(frozen=True)
class SavedTable:
    """A layout with the header that it holds for."""

    header: tuple[str, ...]
    layout: Layout
    """Its columns are places in ``header``. The options say which further columns are stored."""
    header_rows: int = 1
    sheet: str | None = None
    """The name of its sheet or file, where the header alone does not tell two tables apart."""


@lru_cache(maxsize=4096)
def header_key(cell: str) -> str:
    """What the spellings of a header share: "From Skill", "from_skill", "fromSkill (text)"."""
    text = unicodedata.normalize("NFKC", cell[:200]).casefold()
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", text)
