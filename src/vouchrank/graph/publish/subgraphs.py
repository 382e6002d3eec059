"""What it takes to rank a group of skills, in the flow's own process or on a Dask worker."""

import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np

from vouchrank.errors import VouchrankError
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.checksums import SkillDigests
from vouchrank.graph.publish.summary import Summary
from vouchrank.graph.stored.extraction import Extract, extract_part
from vouchrank.graph.stored.scores import NOTHING, SpilledScores, Stored, read_scores
from vouchrank.ranking.data.arrays import Endorsements, Ints
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.score.groups import sources_of
from vouchrank.ranking.score.resolution import Prepared


@dataclass(frozen=True, eq=False)
class RankJob:
    """What a ranking has decided. It holds no arcs and no login, so it may travel."""

    options: RankOptions
    trusted: Sequence[str] | None
    mark: str
    skills: list[str]
    """Elsewhere, skills are numbers: their places in this list."""
    names: dict[str, str]
    prepared: Prepared
    rankings: dict[str, Row]
    holders: dict[str, int]
    """How many members have a stored score for each skill."""
    roster_digest: int
    hidden: frozenset[str] = frozenset()
    """Whoever is in no list, leavers too."""
    declined: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def only(self, group: Ints) -> "RankJob":
        names = [self.skills[target] for target in group]
        return replace(
            self,
            rankings={name: self.rankings[name] for name in names if name in self.rankings},
            prepared=replace(self.prepared, learned=self.prepared.learned.iloc[:0]),
        )


class Subgraphs:
    """The arcs that go with a brief."""

    def __init__(self, brief: RankJob, extracted: Extract, summary: Summary | None = None) -> None:
        """With no ``summary``, the endorsements are those that were ``extracted``."""
        self.brief, self.roster = brief, extracted.roster
        self.hidden = self.roster.numbers(brief.hidden)
        held = extracted.network.endorsements
        self._summary = summary or Summary(
            extracted.network,
            lambda skills: held.where(np.isin(held.skill, skills)),
            np.zeros(len(brief.skills), np.int64),
            brief.options,
        )
        self.sizes, hashes = self._summary.sizes_and_hashes(bool(brief.prepared.ageing))
        self.inputs = SkillDigests(extracted, held, brief.prepared, hashes)
        self.room = sys.maxsize
        """How many uncommitted scores the server's heap holds, as far as is known."""
        self.solver = ThreadPoolExecutor(1)
        """Solving takes little time and most of the memory, which one thread can use again."""
        self._stored: SpilledScores | None = None

    def unlisted(self, skill: str) -> Ints:
        if declined := self.brief.declined.get(skill):
            return np.union1d(self.hidden, self.roster.numbers(declined))
        return self.hidden

    @classmethod
    def read(cls, database: Database, brief: RankJob, group: Ints) -> "Subgraphs":
        """Only what this group needs."""
        options = brief.prepared.options
        extracted = extract_part(
            database,
            brief.names,
            brief.skills,
            sources_of(group, brief.prepared.matrix),
            contacts=options.contacts_only,
            dates=options.half_life is not None,
            repeats=options.counts_repeats,
        )
        if extracted.roster.digest() != brief.roster_digest:
            raise VouchrankError("Members were added or removed during the ranking. Run it again.")
        return cls(brief, extracted)

    def endorsements_for(self, group: Ints) -> Endorsements:
        """The endorsements that count for a group: those for its skills, and for their sources."""
        return self._summary.counted(sources_of(group, self.brief.prepared.matrix))

    def read_stored(self, database: Database, targets: Ints) -> None:
        """Read these skills' stored scores ahead, in one pass over all members."""
        self._stored = SpilledScores(database.stream, self.roster, self._held(targets))

    def lacks_holders(self, targets: Ints) -> list[str]:
        """After ``read_stored``: the skills in which someone outside the roster has a score."""
        stored, holders = self._stored, self.brief.holders
        return [
            it for it in self._held(targets) if not stored or len(stored.of(it)[0]) < holders[it]
        ]

    def stored(self, database: Database, targets: Ints, likely: Ints) -> dict[str, Stored]:
        """The scores now in the graph. The ``likely`` members are asked first."""
        found = dict.fromkeys((self.brief.skills[target] for target in targets), NOTHING)
        held = self._held(targets)
        if self._stored and self._stored.skills.issuperset(held):
            return found | {name: self._stored.of(name) for name in held}
        near = read_scores(database.stream, self.roster, held, likely)
        short = [name for name in held if len(near[name][0]) != self.brief.holders[name]]
        return found | near | read_scores(database.stream, self.roster, short)

    def _held(self, targets: Ints) -> list[str]:
        names = (self.brief.skills[target] for target in targets)
        return [name for name in names if self.brief.holders.get(name)]
