"""Scores into the graph: a group of skills per transaction, so each is all old or all new."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

import numpy as np

from vouchrank.errors import HeapFullError
from vouchrank.graph.load.differences import implication_difference
from vouchrank.graph.load.removal import remove_vanished
from vouchrank.graph.load.stored_rows import implication_rows
from vouchrank.graph.load.writing import write_rows
from vouchrank.graph.publish.moves import Move as Move
from vouchrank.graph.publish.moves import moves_in
from vouchrank.graph.publish.planning import RankPlan
from vouchrank.graph.publish.subgraphs import Subgraphs
from vouchrank.graph.publish.updates import Update, update_of
from vouchrank.graph.stored.kinds import IMPLICATIONS
from vouchrank.graph.stored.leaders import warn_of_leaders
from vouchrank.graph.stored.scores import score_key
from vouchrank.graph.writing.batches import batches
from vouchrank.graph.writing.lease import Writer
from vouchrank.network import LEARNED
from vouchrank.ranking.data.arrays import Floats, Ints
from vouchrank.ranking.data.scores import Scores

log = logging.getLogger(__name__)

VALUES_PER_STATEMENT = 40_000


@dataclass
class Published:
    values: int = 0
    """Score properties set or removed."""
    moves: list[Move] = field(default_factory=list)


def name_scores(writer: Writer, plan: RankPlan) -> None:
    """Make the names of new score properties here, where the lease can count them."""
    brief = plan.brief
    skills = [brief.skills[target] for target in plan.changed if plan.arcs[target]]
    if keys := [score_key(skill) for skill in skills if not brief.holders.get(skill)]:
        with writer.transaction() as transaction:
            transaction.run("publish/name_scores", keys=keys)


def publish_group(writer: Writer, material: Subgraphs, scored: Mapping[int, Scores]) -> Published:
    """Write the values that differ from the stored ones, and remove the stale ones."""
    if not scored:
        return Published()
    published, updates = Published(), []
    likely = np.unique(np.concatenate([scores.members for scores in scored.values()]))
    stored = material.stored(writer.database, np.array([*scored]), likely)
    for target, scores in scored.items():
        name = material.brief.skills[target]
        updates.append(update_of(material, target, stored[name], scores))
        published.values += len(updates[-1].values)
        published.moves += moves_in(material, name, stored[name], scores)
    _write_what_fits(writer, material, updates)
    return published


def _write_what_fits(writer: Writer, material: Subgraphs, updates: Sequence[Update]) -> None:
    """In one transaction, or else in halves, down to single skills.

    Neo4j charges each write for all the properties that its member has, which no plan foresees.
    """
    size = sum(len(update.values) + 1 for update in updates)
    if size <= material.room:
        try:
            _write(writer, material, updates, size)
            return
        except HeapFullError:
            log.info("Neo4j's heap is full, so the transactions get smaller.")
            material.room = min(material.room, size // 2)
    if len(updates) == 1:
        _write(writer, material, updates, size)  # Too large to overlap, so it has the whole heap.
    else:
        _write_what_fits(writer, material, updates[: len(updates) // 2])
        _write_what_fits(writer, material, updates[len(updates) // 2 :])


def _write(writer: Writer, material: Subgraphs, updates: Sequence[Update], size: int) -> None:
    brief = material.brief
    nodes = np.concatenate([update.nodes for update in updates])
    keys = np.concatenate([np.full(len(each.nodes), each.key, dtype=object) for each in updates])
    values = np.concatenate([update.values for update in updates])
    holders = np.concatenate([update.holders for update in updates])
    with (
        writer.turns.take(holders, size, material.room) as turn,
        writer.transaction(turn) as transaction,
    ):
        free = turn.is_free(nodes)
        for statement in _by_member(nodes[free], keys[free], values[free]):
            transaction.run("publish/scores", **statement)
        transaction.run("publish/records", records=[update.record for update in updates])
        turn.wait()
        for statement in _by_member(nodes[~free], keys[~free], values[~free]):
            transaction.run("publish/scores", **statement)
        transaction.run("publish/skills", skills=[update.skill for update in updates])
        if material.inputs.base_members:
            transaction.run(
                "publish/base",
                digest=material.inputs.shared["base"],
                members=material.inputs.base_members,
                authority=brief.prepared.base.authority.tolist(),
                trusted=None if brief.trusted is None else list(brief.trusted),
            )


def finish_ranking(writer: Writer, plan: RankPlan) -> None:
    """Rescale the skills that were skipped, tidy up, and record the settings."""
    brief, roster = plan.brief, plan.material.roster
    count, options = roster.total, brief.prepared.options
    rescaled = []
    for name in plan.unchanged:
        ranking = brief.rankings[name]
        others = options.unendorsed * (count - ranking["holders"])
        scale = 1 / max(ranking["total"] + others, 1)
        if ranking["members"] != count or not np.isclose(ranking["scale"], scale, 1e-14, 0):
            rescaled.append({"name": name, "scale": scale})
    behind = [name for name in plan.unchanged if brief.rankings[name]["mark"] != brief.mark]

    with batches(writer) as batch:
        batch.run("publish/scales", skills=rescaled, members=count)
        batch.run("publish/marks", skills=behind, mark=brief.mark)
        if not brief.options.skill:
            remove_vanished(batch, plan.vanished, roster)
            stored = implication_rows(batch.run("extract/implications"), brief.names)
            learned = implication_difference(brief.prepared.learned, stored, [LEARNED])
            write_rows(batch, IMPLICATIONS, learned, {})
        batch.run("remove/unused_bases")
        batch.run("state/update", changes={"settings": json.dumps(options.settings())})
    ranked = [*plan.unchanged, *(brief.skills[target] for target in plan.changed)]
    warn_of_leaders(writer.database, options, ranked)


def _by_member(nodes: Ints, keys: Ints, values: Floats) -> Iterator[dict[str, object]]:
    """The parameters of `publish/scores`: one map of properties for each member."""
    order = np.argsort(nodes, kind="stable")
    nodes, written = nodes[order], values[order].astype(object)
    written[np.isnan(values[order])] = None
    firsts = np.flatnonzero(np.diff(nodes, prepend=-1))
    sizes = np.diff(firsts, append=len(nodes))
    entries = zip(keys[order].tolist(), written.tolist(), strict=True)
    cuts = np.flatnonzero(np.diff(firsts // VALUES_PER_STATEMENT, prepend=-1))
    for start, end in pairwise([*cuts.tolist(), len(firsts)]):
        yield {
            "node": nodes[firsts[start:end]].tolist(),
            "scores": [dict(islice(entries, size)) for size in sizes[start:end].tolist()],
        }
