"""The skill subgraphs and Π, read from the graph as it is now, edits made in Cypher included."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.repeats import UNDATED, repeat_rows
from vouchrank.graph.stored.roster import Roster, split_nodes
from vouchrank.graph.stored.state import count_graph
from vouchrank.graph.stored.state import stored_skills as stored_skills
from vouchrank.names import settle_spellings
from vouchrank.network import COLUMNS, IMPLICATION_SOURCES, LEARNED, empty_table
from vouchrank.ranking.data.arrays import Endorsements, Floats, Ints, contact_keys, split_pairs
from vouchrank.ranking.data.numbered import NumberedNetwork
from vouchrank.spill import Spill
from vouchrank.text import counted, quoted

log = logging.getLogger(__name__)

MICROSECONDS_A_DAY = 86_400e6
READERS = 2
MEMBERS_PER_READ = 5_000
"""Of their contacts. Each can have thousands, and Neo4j holds a whole answer in its heap."""


@dataclass(frozen=True, eq=False)
class Extract:
    network: NumberedNetwork
    """Its endorsements are in the order of their skills."""
    roster: Roster
    names: dict[str, str]
    """The skill that each spelling in the graph stands for."""
    is_regular: bool = True
    """False if edits in Cypher have left rows to ignore, or spellings that no Skill has."""


class StoredArcs:
    """The endorsements for some spellings of skills, read once and handed out skill by skill."""

    def __init__(
        self,
        database: Database,
        spellings: list[str],
        dates: bool,
        repeats: bool,
        roster: Roster | None = None,
    ) -> None:
        """With no ``roster``, that of all members is read meanwhile."""
        self._database, self._dates, self._repeats = database, dates, repeats
        self._spill: Spill[Ints] = Spill()
        self.sizes: Counter[str] = Counter()
        """How many endorsements each spelling has."""
        with ThreadPoolExecutor(READERS) as pool:
            reading = pool.submit(lambda: Roster(database) if roster is None else roster)
            list(pool.map(self.read, (spellings[at :: READERS * 4] for at in range(READERS * 4))))
            self.roster = reading.result()

    def read(self, spellings: list[str]) -> None:
        """Each has a row of pairs of nodes, and if asked one of dates. Repeats add their counts."""
        if not spellings:
            return
        dates, given = self._dates, {"skills": spellings, "undated": int(UNDATED)}
        query = "extract/dated_subgraphs" if dates else "extract/subgraphs"
        for row in self._database.stream(query, **given):
            spelling, columns = row.pop("skill"), np.array([*row.values()], np.int64)
            self._spill.add((spelling, False), columns)
            self.sizes[spelling] += columns.shape[1]
        for row in self._database.stream("extract/repeats", **given) if self._repeats else ():
            at, moments, times = repeat_rows([it if dates else it[:1] for it in row["repeats"]])
            columns = np.array([np.array(row["pairs"])[at], *[moments] * dates, times], np.int64)
            self._spill.add((row["skill"], True), columns)

    def ends(self) -> Ints:
        """The nodes that give or receive any of the endorsements."""
        pieces = (piece for it in self.sizes for piece in self._spill.pieces((it, False)))
        each = (pd.unique(np.concatenate(split_pairs(pairs))) for pairs, *_ in pieces)
        return np.unique(np.concatenate([np.empty(0, np.int64), *each]))

    def between_members(self, spellings: Iterable[str], again: bool = False) -> list[Ints]:
        """Columns with members' numbers in place of the pairs of nodes."""
        parts = []
        for spelling in spellings:
            for pairs, *rest in self._spill.pieces((spelling, again)):
                columns = np.array([*map(self.roster.positions, split_pairs(pairs)), *rest])
                if (kept := (columns[:2] >= 0).all(axis=0)).any():
                    parts.append(columns[:, kept])
        return parts

    def endorsements(self, spellings: Mapping[int, Sequence[str]]) -> Endorsements:
        """For the skills with these numbers, in their order."""
        parts = [
            (skill, part)
            for skill, each in spellings.items()
            for again in (False, True)
            for part in self.between_members(each, again)
        ]
        return _joined(parts, self._dates)


def spellings_of(skills: list[str], names: Mapping[str, str]) -> list[list[str]]:
    """For each of the ``skills``, the spellings that stand for it."""
    found = defaultdict(list)
    for spelling, skill in sorted(names.items()):
        found[skill].append(spelling)
    return [found[skill] for skill in skills]


def extract_outline(
    database: Database, *, contacts: bool, dates: bool, repeats: bool
) -> tuple[Extract, StoredArcs]:
    """The network without its endorsements, which stay out of memory."""
    known = stored_skills(database)
    arcs = StoredArcs(database, list(known), dates, repeats)
    # Looking for other spellings takes a scan, and only edits made in Cypher leave any.
    if arcs.sizes.total() != database.one("extract/count_endorsements")["endorsements"]:
        endorsed = (row["skill"] for row in database.read("extract/endorsed_skills"))
        arcs.read([name for name in endorsed if name.strip() and name not in known])
    counts = +arcs.sizes
    names = settle_spellings(counts, known)
    usable = {it: sum(part.shape[1] for part in arcs.between_members([it])) for it in counts}
    network = NumberedNetwork(
        arcs.roster.table,
        sorted({names[name] for name in names if name in known or usable[name]}),
        _joined([], dates),
        _contacts(database, arcs.roster) if contacts else np.empty(0, dtype=np.int64),
        _implications(database, names),
    )
    ignores = _warn_of_ignored(count_graph(database), len(arcs.roster), sum(usable.values()))
    return Extract(network, arcs.roster, names, not ignores and len(names) == len(known)), arcs


def extract_skills(database: Database, ids: Sequence[str]) -> Extract:
    """The skills and Π of a regular graph, with no endorsements and only these members."""
    names, roster = settle_spellings({}, stored_skills(database)), Roster(database, ids=ids)
    nothing = _joined([], False), np.empty(0, dtype=np.int64)
    skills, implications = sorted(set(names.values())), _implications(database, names)
    return Extract(NumberedNetwork(roster.table, skills, *nothing, implications), roster, names)


def extract(
    database: Database, *, contacts: bool = False, dates: bool = False, repeats: bool = False
) -> Extract:
    outline, arcs = extract_outline(database, contacts=contacts, dates=dates, repeats=repeats)
    everything = dict(enumerate(spellings_of(outline.network.skills, outline.names)))
    return replace(
        outline, network=replace(outline.network, endorsements=arcs.endorsements(everything))
    )


def extract_part(
    database: Database,
    names: dict[str, str],
    skills: list[str],
    wanted: Ints,
    *,
    contacts: bool,
    dates: bool,
    repeats: bool = False,
) -> Extract:
    """Only the ``wanted`` subgraphs, under the names and numbers of an earlier ``extract``."""
    spellings = spellings_of(skills, names)
    chosen = {at: spellings[at] for at in np.unique(wanted).tolist()}
    arcs = StoredArcs(database, [it for each in chosen.values() for it in each], dates, repeats)
    network = NumberedNetwork(
        arcs.roster.table,
        skills,
        arcs.endorsements(chosen),
        _contacts(database, arcs.roster) if contacts else np.empty(0, dtype=np.int64),
        empty_table("implications"),
    )
    return Extract(network, arcs.roster, names)


def _joined(parts: list[tuple[int, Ints]], dates: bool) -> Endorsements:
    width, times = 2 + dates, None
    columns = np.hstack([np.empty((width, 0), np.int64), *(part[:width] for _, part in parts)])
    skill = np.repeat(
        np.array([at for at, _ in parts], np.int64), [part.shape[1] for _, part in parts]
    )
    if any(len(part) > width for _, part in parts):
        times = np.concatenate(
            [part[width] if len(part) > width else np.ones_like(part[0]) for _, part in parts]
        )
    return Endorsements(
        columns[0], columns[1], skill, days_of(columns[2]) if dates else None, times
    )


def days_of(microseconds: Ints) -> Floats:
    return np.where(microseconds == UNDATED, np.nan, microseconds / MICROSECONDS_A_DAY)


def extract_claims(database: Database, names: dict[str, str]) -> pd.DataFrame:
    rows = pd.DataFrame(database.stream("extract/claims"), columns=["member", "skill"])
    claims = rows.explode("member", ignore_index=True).dropna().astype("str")
    return claims.assign(skill=claims["skill"].map(names).astype("str")).drop_duplicates()


def _contacts(database: Database, roster: Roster) -> Ints:
    def read(nodes: Ints) -> Ints:
        return np.array(database.one("extract/contacts", nodes=nodes.tolist())["pairs"], np.int64)

    with ThreadPoolExecutor(READERS) as pool:
        pairs = np.concatenate([*pool.map(read, split_nodes(roster.nodes, MEMBERS_PER_READ))])
    member, contact = map(roster.positions, split_pairs(pairs))
    keep = (member >= 0) & (contact >= 0) & (member != contact)
    return np.unique(contact_keys(member[keep], contact[keep]))


def _implications(database: Database, names: dict[str, str]) -> pd.DataFrame:
    """Π without its learned entries, which each ranking works out afresh."""
    precedence = {source: place for place, source in enumerate(IMPLICATION_SOURCES.values())}
    rows = [row for row in database.read("extract/implications") if row["source"] != LEARNED]
    chosen: dict[tuple[str, str], tuple[float, str]] = {}
    for row in sorted(rows, key=lambda row: precedence.get(row["source"], 0)):
        pair, probability = (names[row["from_skill"]], names[row["to_skill"]]), row["probability"]
        place = f"In the graph, {quoted(pair[0])} IMPLIES {quoted(pair[1])}"
        if type(probability) not in (int, float) or not 0 <= probability <= 1:
            given = (
                "no probability" if probability is None else f"probability {quoted(probability)}"
            )
            raise InputError(
                f"{place} with {given}; set it to a number from 0 to 1. The scores are unchanged."
            )
        first, source = chosen.setdefault(pair, (probability, row["source"]))
        if first != probability and source == row["source"]:
            raise InputError(
                f"{place} twice, with probabilities {first} and {probability}; delete one. "
                "The scores are unchanged."
            )
    entries = [(*pair, *entry) for pair, entry in sorted(chosen.items()) if pair[0] != pair[1]]
    if not entries:
        return empty_table("implications")
    return pd.DataFrame(entries, columns=[*COLUMNS["implications"]]).astype(COLUMNS["implications"])


def _warn_of_ignored(counts: dict[str, int], members: int, endorsements: int) -> bool:
    """Returns whether there is anything to ignore."""
    if (nodes := counts["members"] - members) > 0:
        log.warning("Ignoring %s whose id is not text.", counted(nodes, "Member node"))
    if (arcs := counts["endorsements"] - endorsements) > 0:
        log.warning(
            "Ignoring %s without a skill, or without a member at each end.",
            counted(arcs, "ENDORSES relationship"),
        )
    return nodes > 0 or arcs > 0
