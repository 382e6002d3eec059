"""Which skills need ranking, and in which groups."""

import math
import re
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from vouchrank.errors import InputError, VouchrankError
from vouchrank.graph.connection.database import Database, Row
from vouchrank.graph.freshness.checksums import SkillDigests
from vouchrank.graph.freshness.receipts import Backlog
from vouchrank.graph.freshness.version import read_mark
from vouchrank.graph.publish.subgraphs import RankJob, Subgraphs
from vouchrank.graph.publish.summary import Summary
from vouchrank.graph.stored.decisions import Merges, Requests
from vouchrank.graph.stored.extraction import (
    Extract,
    StoredArcs,
    extract_outline,
    extract_skills,
    spellings_of,
)
from vouchrank.graph.stored.listing import Unlisted
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.scores import PREFIX, score_key
from vouchrank.graph.stored.state import read_state
from vouchrank.names import match_skills
from vouchrank.ranking.options import RankOptions
from vouchrank.ranking.preparation import prepare, trusted_members
from vouchrank.ranking.score.groups import arc_counts, group_skills, sources_of
from vouchrank.ranking.score.resolution import resolve_options

MOST_ARCS = 2_500_000
"""In a group. More would save Neo4j little, and cost Python memory."""
BYTES_PER_ARC = 2_000
"""Of Neo4j's transaction memory: what a member's first score takes. An arc gives at most one."""


class RankPlan:
    """The graph as one ranking sees it."""

    def __init__(
        self,
        database: Database,
        options: RankOptions,
        trusted: Sequence[str] | None = None,
        backlog: Backlog | None = None,
    ) -> None:
        """With a ``backlog``, only the subgraphs that it concerns are read, where that is exact."""
        read_state(database).require_whole()
        self._database, self._options, self._mark = database, options, read_mark(database)
        self._trusted = trusted and _as_decided(database, trusted)
        self._backlog, self._unlisted = backlog or Backlog(), Unlisted.read(database)
        self._targets: list[int]
        self.vanished: list[str] = []
        self.is_partial = bool(self._backlog.ranked) and self._read_what_changed()
        if not self.is_partial:
            self._read_everything()
        skills = self.brief.skills
        current = {at for at in self._targets if self._is_current(at)}
        self.unchanged = [skills[target] for target in sorted(current)]
        self.changed = np.array([at for at in self._targets if at not in current], dtype=np.int64)
        most = self.material.room = _arcs_per_group(database) if len(self.changed) else 0
        matrix = self.brief.prepared.matrix
        self.arcs = arc_counts(matrix, self.material.sizes)
        groups = group_skills(self.changed, matrix, self.material.sizes, most)
        # A skill too large for any group comes first, while no other takes up memory.
        self.groups = sorted(groups, key=lambda group: -max(self.arcs[group].sum(), most))

    def backlog_after(self, ranked: Iterable[str]) -> Backlog:
        """Once these of the ``changed`` are published. An irregular graph is always read whole."""
        others = self._untouched(self.brief.rankings) - {self.brief.skills[i] for i in self.changed}
        return Backlog(frozenset(others.union(self.unchanged, ranked) if self._regular else ()))

    def _read_everything(self) -> None:
        options = self._options
        with ThreadPoolExecutor(1) as pool:
            surveying = pool.submit(_survey, self._database)
            extracted, arcs = extract_outline(
                self._database,
                contacts=options.contacts_only,
                dates=options.tune or options.half_life is not None,
                repeats=options.counts_repeats,
            )
            rankings, self._census = surveying.result()
        skills = extracted.network.skills
        self.vanished = sorted((set(self._census) | set(rankings)) - set(skills))
        if not skills and not self.vanished and not len(extracted.roster):
            raise InputError("The graph is empty. Load endorsements first: `vouchrank run PATH`.")
        self._targets, self._unread = self._wanted(skills), set[int]()
        self._prepare(extracted, arcs, rankings)

    def _read_what_changed(self) -> bool:
        """False where the options or the graph call for all endorsements."""
        database, options = self._database, self._options
        if options.full or options.contacts_only or options.needs_whole_network(has_given=True):
            return False
        outline = extract_skills(database, self._trusted or ())
        network, skills = outline.network, outline.network.skills
        rankings = self._census = {row["skill"]: row for row in database.read("publish/rankings")}
        self._targets = self._wanted(skills)
        unchecked = (rankings.keys() - self._backlog.ranked) & {skills[at] for at in self._targets}
        learns = options.needs_whole_network(has_given=len(network.implications) > 0)
        if learns or unchecked or rankings.keys() - set(skills):
            return False
        trusted = trusted_members(network, options, self._trusted)
        prepared = resolve_options(network, network.endorsements, options, trusted)
        rules = SkillDigests(outline, network.endorsements, prepared)
        untouched = self._untouched(rankings)
        self._unread = {
            at
            for at in self._targets
            if skills[at] in untouched and rules.has_same_rules(at, rankings[skills[at]])
        }
        doubtful = np.array([at for at in self._targets if at not in self._unread], np.int64)
        spellings = spellings_of(skills, outline.names)
        sources = [it for at in sources_of(doubtful, prepared.matrix) for it in spellings[at]]
        arcs = StoredArcs(database, sources, False, options.counts_repeats, outline.roster)
        nodes = np.union1d(arcs.ends(), outline.roster.nodes)
        if len(nodes) > outline.roster.total / 2:
            arcs.roster = Roster(database)
        else:
            arcs.roster = Roster(database, nodes=nodes)
        self._prepare(outline, arcs, rankings)
        self.material.read_stored(database, doubtful)
        # Whoever has lost their last endorsement is at no arc, and still has a score to lose.
        if keys := list(map(score_key, self.material.lacks_holders(doubtful))):
            holders = database.one("publish/holders", keys=keys)["nodes"]
            arcs.roster = Roster(database, nodes=np.union1d(nodes, np.array(holders, np.int64)))
            self._prepare(outline, arcs, rankings)
            self.material.read_stored(database, doubtful)
        return True

    def _prepare(self, outline: Extract, arcs: StoredArcs, rankings: dict[str, Row]) -> None:
        """With the members of ``arcs``."""
        network = replace(outline.network, members=arcs.roster.table)
        spellings = spellings_of(network.skills, outline.names)
        summary = Summary(
            network,
            lambda some: arcs.endorsements({at: spellings[at] for at in some.tolist()}),
            np.array([sum(arcs.sizes[it] for it in each) for each in spellings], np.int64),
            self._options,
        )
        self.brief = RankJob(
            self._options,
            self._trusted,
            self._mark,
            network.skills,
            outline.names,
            prepare(summary.to_prepare(), self._options, self._trusted),
            rankings,
            {skill: row["holders"] for skill, row in self._census.items()},
            arcs.roster.digest(),
            self._unlisted.members(),
            self._unlisted.declined,
        )
        extracted = replace(outline, network=network, roster=arcs.roster)
        self.material, self._regular = Subgraphs(self.brief, extracted, summary), outline.is_regular

    def _wanted(self, skills: list[str]) -> list[int]:
        named = map(Merges.read(self._database, "skill").resolve, self._options.skill)
        wanted = set(match_skills(named, skills) or skills)
        return [at for at, skill in enumerate(skills) if skill in wanted]

    def _untouched(self, rankings: dict[str, Row]) -> set[str]:
        """The skills whose endorsements, and those of their sources, are as they were ranked."""
        ranked, touched = self._backlog
        return {
            it for it in ranked & rankings.keys() if touched.isdisjoint(rankings[it]["sources"])
        }

    def _is_current(self, target: int) -> bool:
        if target in self._unread:
            return True
        skill = self.brief.skills[target]
        ranking = self.brief.rankings.get(skill)
        return (
            not self._options.full
            and ranking is not None
            and ranking["digest"] == self.material.inputs.record(target)["digest"]
            and _is_as_written(ranking, self._census.get(skill))
        )


def _as_decided(database: Database, members: Sequence[str]) -> list[str]:
    """A file of trusted members need not be edited after a merge, or for someone forgotten."""
    forgotten = Requests.read(database, "forget").among(members).values()
    merges = Merges.read(database, "member")
    return [merges.resolve(member) for member in members if member not in forgotten]


def _survey(database: Database) -> tuple[dict[str, Row], dict[str, Row]]:
    """Each skill's record, and the number and sum of its stored scores.

    Adding them up takes as long as all other reading, so the records are believed as long as the
    leaders' scores and the overall number of scores agree with them.
    """
    rankings = {row["skill"]: row for row in database.read("publish/rankings")}
    recorded = sum(row["holders"] for row in rankings.values())
    if all(row["intact"] for row in rankings.values()) and (
        database.one("publish/count_scores")["scores"] == recorded
    ):
        return rankings, rankings
    census = database.read("publish/census")
    return rankings, {row["key"].removeprefix(PREFIX): row for row in census}


def _is_as_written(ranking: Row, found: Row | None) -> bool:
    """False if someone has edited or deleted the results, or deleted a member and made it anew."""
    holders, total = (found["holders"], found["total"]) if found else (0, 0.0)
    return (
        bool(ranking["intact"])
        and ranking["scale"] is not None
        and ranking["unendorsed"] is not None
        and ranking["holders"] == holders
        and math.isclose(ranking["total"], total, rel_tol=1e-11)
    )


def _arcs_per_group(database: Database) -> int:
    """Sized to the server's heap. A server that will not tell is taken to have a small one."""
    limits = [2.0**29]
    with suppress(VouchrankError):
        sizes = re.findall(r"([\d.]+)([KMGT])iB", str(database.read("state/memory")))
        limits = [float(n) * 1024 ** ("KMGT".index(unit) + 1) for n, unit in sizes] or limits
    return min(int(min(limits) / BYTES_PER_ARC), MOST_ARCS)
