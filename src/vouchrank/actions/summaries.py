"""What a load or a ranking did, as the flows return it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

from vouchrank.graph.load.loading import Changes, no_changes
from vouchrank.graph.publish.moves import Move
from vouchrank.network import TableReport
from vouchrank.text import counted

MOST_MOVES = 20


@dataclass(frozen=True)
class LoadSummary:
    reports: tuple[TableReport, ...]
    warnings: tuple[str, ...]
    changes: Changes
    counts: dict[str, int]
    """What the graph holds afterwards."""
    seconds: dict[str, float]

    def describe(self) -> str:
        done = [
            f"{verb} {', '.join(counted(n, kind[:-1]) for kind, n in amounts)}"
            for verb in ("added", "changed", "removed")
            if (amounts := [(kind, it[verb]) for kind, it in self.changes.items() if it[verb]])
        ]
        return "; ".join(done) or "the graph had all of this already"

    def for_receipt(self) -> list[object]:
        """What the same load would give again."""
        return [list(map(asdict, self.reports)), self.warnings, no_changes(self.changes)]

    @classmethod
    def from_receipt(cls, receipt: list[Any], counts: dict[str, int]) -> "LoadSummary":
        tables, warnings, changes = receipt
        reports = (TableReport(**table | {"notes": tuple(table["notes"])}) for table in tables)
        return cls(tuple(reports), tuple(warnings), changes, counts, {})


@dataclass(frozen=True)
class SkillResult:
    skill: str
    experts: int
    iterations: int
    residual: float
    converged: bool


@dataclass
class RankSummary:
    """Of one group of skills, or of a whole ranking."""

    skills: list[SkillResult] = field(default_factory=list)
    unchanged: int = 0
    """Skills that were skipped because nothing that decides their scores has changed."""
    values: int = 0
    """Score properties set or removed."""
    moves: list[Move] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    """Groups overlap, so the phases may add up to more than the run took."""
    settings: dict[str, object] = field(default_factory=dict)

    @property
    def ranked(self) -> int:
        return sum(result.converged for result in self.skills)

    @property
    def unconverged(self) -> list[str]:
        return [result.skill for result in self.skills if not result.converged]

    def describe(self) -> str:
        skipped = f", skipped {self.unchanged:,} that did not change" if self.unchanged else ""
        return (
            f"{counted(self.ranked, 'skill')}{skipped}, and wrote {counted(self.values, 'score')}"
        )

    def add(self, group: "RankSummary") -> None:
        self.skills += group.skills
        self.values += group.values
        moves = sorted(self.moves + group.moves, key=lambda m: (-m.size, m.skill, m.member))
        self.moves = moves[:MOST_MOVES]
        for phase, seconds in group.seconds.items():
            self.seconds[phase] = self.seconds.get(phase, 0) + seconds


@dataclass(frozen=True)
class RunSummary:
    load: LoadSummary
    rank: RankSummary


@contextmanager
def timed(seconds: dict[str, float], phase: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    seconds[phase] = seconds.get(phase, 0) + time.perf_counter() - start
