"""How long a team, a succession, changes, ranges and fairness take through the Python client."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import vouchrank
from benchmarks.results import Result, require, seconds
from benchmarks.stage import Stage

SMALL, OFFICES, DAYS = 0.005, 5, 730
"""1,000 members, as a scale of medium."""
FIRST_DAY, SINCE = pd.Timestamp("2024-01-01"), "2025-09-30"


def measure(stage: Stage) -> Iterator[Result]:
    yield from _on_a_thousand(stage)
    _run(stage, stage.files)
    full = [stage.command("rank", "--full").seconds for _ in range(min(stage.repeats, 2))]
    with vouchrank.connect() as client:
        skills = client.skills().query("experts > 0")["skill"].tolist()
        middle = skills[len(skills) // 2 :]
        for which, five in (("the five largest", skills[:5]), ("five median", middle[:5])):
            times = _times(partial(client.team, five), stage)
            yield Result(f"A team for {which} skills", times, 2)
        ranks = client.experts(middle[0]).set_index("member")["rank"]
        moved = client.changes(SINCE, skill=middle[0]).set_index("member")["rank"]
        both = ranks.index.intersection(moved.index)
        require(len(both) > 0 and ranks[both].tolist() == moved[both].tolist(), "ranks of today")
        for case, ask in (
            ("Changes in a median skill", partial(client.changes, SINCE, skill=middle[0])),
            ("Ranges in a median skill", partial(client.experts, middle[0], range=True)),
        ):
            yield Result(case, _times(ask, stage), 0.25, "A full ranking", full, "multiple")


def _on_a_thousand(stage: Stage) -> Iterator[Result]:
    _run(stage, stage.generate(SMALL))
    with vouchrank.connect() as client:
        skills = client.skills().query("experts > 0")["skill"].tolist()
        leader = client.experts(skills[0])["member"].iloc[0]
        for case, ask in (
            ("a team for 12 skills", partial(client.team, skills[:12])),
            ("the successors of a leader", partial(client.risks, without=leader)),
            ("changes in all skills", partial(client.changes, SINCE)),
            ("ranges in the largest skill", partial(client.experts, skills[0], range=True)),
            ("fairness", partial(client.fairness, "office")),
        ):
            yield Result(f"On 1,000 members, {case}", _times(ask, stage), 3)


def _times(ask: Callable[[], object], stage: Stage) -> list[float]:
    return [seconds(ask) for _ in range(stage.repeats)]


def _run(stage: Stage, files: Path) -> None:
    """The generator's network, with a day for each endorsement and an office for each member."""
    folder, random = stage.folder / f"dated-{files.name}", np.random.default_rng(0)
    folder.mkdir(exist_ok=True)
    for file in files.glob("*.csv"):
        rows = pd.read_csv(file, dtype=str)
        if file.stem == "endorsements":
            rows["date"] = FIRST_DAY + pd.to_timedelta(random.integers(DAYS, size=len(rows)), "D")
        elif file.stem == "members":
            rows["office"] = [f"No. {at % OFFICES}" for at in range(len(rows))]
        rows.to_csv(folder / file.name, index=False)
    stage.start("empty")
    stage.command("run", folder, "--keep", "office")
