"""Taking members, skills and scores out of the graph, and nothing that is not ours."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import pandas as pd

from vouchrank.graph.connection.database import Row
from vouchrank.graph.stored.kinds import AT_MEMBERS, MEMBERS, SKILLS
from vouchrank.graph.stored.roster import Roster
from vouchrank.graph.stored.scores import Stored, read_scores, score_key
from vouchrank.graph.writing.batches import Batches, columns_of
from vouchrank.ranking.data.arrays import Ints

MEMBER_PROPERTIES, SKILL_PROPERTIES = [*MEMBERS.properties], [*SKILLS.properties]
MEMBERS_PER_STEP = 1_000
SCORES_PER_STEP = 5_000


def remove_members(batch: Batches, nodes: Ints) -> None:
    """A member that has data of others on it stays as a ``FormerMember``, without scores."""
    for start in range(0, len(nodes), MEMBERS_PER_STEP):
        some = nodes[start : start + MEMBERS_PER_STEP].tolist()
        batch.receipts.discard()
        batch.run("remove/member_arcs", node=some, ours=AT_MEMBERS)
        kept = batch.run("remove/members", node=some, ours=MEMBER_PROPERTIES)
        nulls = [dict.fromkeys(row["scores"]) for row in kept]
        batch.run("remove/properties", node=[row["node"] for row in kept], nulls=nulls)
        batch.count(len(some) * 20)  # Members come with arcs.


def unused_skills(
    run: Callable[..., list[Row]], candidates: Sequence[str], going: Sequence[int] = ()
) -> list[str]:
    """Those that nothing refers to, apart from the relationships ``going``."""
    rows = run("remove/unused_skills", skills=[*candidates], going=[*going], ours=SKILL_PROPERTIES)
    return [row["name"] for row in rows]


def remove_unused_skills(batch: Batches, candidates: Sequence[str], roster: Roster) -> int:
    """Delete the candidates that nothing refers to, each in one transaction with its scores."""
    unused = unused_skills(batch.run, candidates) if candidates else []
    for share in _shares(batch, unused, roster):
        _clear(batch, share, roster)
        batch.run("remove/skills", skills=[*share])
    return len(unused)


def remove_vanished(batch: Batches, skills: Sequence[str], roster: Roster) -> None:
    """Like ``remove_scores``, but it may commit between one skill and the next."""
    for share in _shares(batch, skills, roster):
        _clear(batch, share, roster)


def remove_scores(batch: Batches, skills: Sequence[str], roster: Roster) -> None:
    """Clear these skills' properties and ranking records, in the open transaction."""
    _clear(batch, read_scores(batch.run, roster, skills), roster)


def _shares(batch: Batches, skills: Sequence[str], roster: Roster) -> Iterator[dict[str, Stored]]:
    """The scores of a few skills at a time. Each share is counted once it has been dealt with."""
    stored = read_scores(batch.run, roster, skills)
    size, share = 0, {}
    while stored:
        skill, scores = stored.popitem()
        share[skill] = scores
        size += len(scores[0])
        if size >= SCORES_PER_STEP or not stored:
            yield share
            batch.count(size * 10)  # A score weighs more than a row: Neo4j reads the others too.
            size, share = 0, {}


def _clear(batch: Batches, stored: Mapping[str, Stored], roster: Roster) -> None:
    nulls: dict[int, dict[str, None]] = defaultdict(dict)
    for skill, (members, _) in stored.items():
        for node in roster.nodes[members].tolist():
            nulls[node][score_key(skill)] = None
    for columns in columns_of(pd.DataFrame({"node": list(nulls), "nulls": list(nulls.values())})):
        batch.run("remove/properties", **columns)
    batch.run("remove/rankings", skills=[*stored])
