"""Where to draw each skill, so that related ones lie close and no two names overlap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vouchrank.ranking.data.arrays import Floats

LONGEST_LABEL = 24
LETTER, LINE, GAP = 7.2, 20, 10
"""The room that a label's letter and its line take, and that between two skills."""
LINKS_PER_SKILL, ROUNDS = 2, 300


@dataclass(frozen=True)
class Place:
    skill: str
    label: str
    experts: int
    x: int
    y: int
    radius: int


@dataclass(frozen=True)
class SkillMap:
    places: list[Place]
    links: list[tuple[Place, Place, float]]
    width: int
    height: int


def draw_map(
    experts: Mapping[str, int], implications: Sequence[Mapping[str, Any]], width: int
) -> SkillMap:
    """A circle's area shows how many experts a skill has. Only its strongest links are drawn."""
    skills, counts = list(experts), np.array(list(experts.values()))
    strength = np.zeros((len(skills), len(skills)))
    for row in implications:
        strength[skills.index(row["source"]), skills.index(row["target"])] = row["probability"]
    strength = np.maximum(strength, strength.T).clip(0, 1)
    strongest = np.argsort(np.argsort(-strength, kind="stable")) < LINKS_PER_SKILL
    strength *= strongest | strongest.T

    labels = [s if len(s) <= LONGEST_LABEL else s[: LONGEST_LABEL - 1] + "…" for s in skills]
    radii = np.maximum(21 * np.sqrt(counts / max(counts.max(), 1)), 7).round()
    widths = np.maximum([LETTER * len(label) for label in labels], 2 * radii)
    halves = np.column_stack([widths + GAP, 2 * radii + LINE + GAP]) / 2
    # The boxes take a third of the room at most, which leaves enough to push them apart.
    height = max(min(200 + 14 * len(skills), 660), round(12 * halves.prod(axis=1).sum() / width))
    size, points = np.array([width, height]), _by_stress(strength)
    centres = _apart(points if width > height else points[:, ::-1], halves, size)
    places = [
        Place(skill, label, int(count), round(x), round(y - LINE / 2), int(radius))
        for skill, label, count, (x, y), radius in zip(
            skills, labels, counts, centres.tolist(), radii, strict=True
        )
    ]
    pairs = np.argwhere(np.triu(strength)).tolist()
    links = [(places[one], places[other], float(strength[one, other])) for one, other in pairs]
    return SkillMap(places, links, *size.tolist())


def _by_stress(strength: Floats) -> Floats:
    """Points in the unit square whose distances follow those along the links, by majorization."""
    far = np.where(strength > 0, 1.5 - strength / 2, np.inf)
    np.fill_diagonal(far, 0)
    for via in range(len(far)):
        far = np.minimum(far, far[:, [via]] + far[via])
    far[np.isinf(far)] = 0.5 * far[np.isfinite(far)].max() + 1
    weights = np.divide(1, far**2, out=np.zeros_like(far), where=far > 0)

    def settle(points: Floats) -> tuple[float, Floats]:
        for _ in range(ROUNDS // 3):
            between = points[:, None] - points
            lengths = np.linalg.norm(between, axis=2) + 1e-9
            wanted = points + between * (far / lengths)[..., None]
            points = (weights[..., None] * wanted).sum(1) / (weights.sum(1)[:, None] + 1e-9)
        return float((weights * (lengths - far) ** 2).sum()), points

    starts = np.random.default_rng(0).normal(size=(5, len(far), 2))
    points = min(map(settle, starts), key=lambda tried: tried[0])[1]
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points)[2].T  # The long way lies across.
    return np.asarray((points - points.min(axis=0) + 1e-9) / (np.ptp(points, axis=0) + 2e-9))


def _apart(points: Floats, halves: Floats, size: Floats) -> Floats:
    """Push overlapping boxes apart, each pair by the shorter way, and keep all of them inside."""
    centres = halves + points * (size - 2 * halves)
    order = np.sign(np.subtract.outer(*2 * [np.arange(len(points))]))[..., None]
    for _ in range(ROUNDS):
        between = centres[:, None] - centres + 1e-6 * order
        overlap = halves[:, None] + halves - np.abs(between)
        meeting = (overlap > 0).all(axis=2, keepdims=True) & (order != 0)
        if not meeting.any():
            break
        shorter = overlap == overlap.min(axis=2, keepdims=True)
        pushes = np.sign(between) * (overlap / 2 + 1) * (meeting & shorter)
        centres = np.clip(centres + pushes.sum(axis=1), halves, size - halves)
    return centres
