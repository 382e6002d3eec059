"""How long questions take through the Python client, on a warm server."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

import vouchrank
from benchmarks.results import Result, require, seconds
from benchmarks.stage import Stage

QUESTIONS, OFFICES = 40, 10


def measure(stage: Stage) -> Iterator[Result]:
    """Each question is about another skill, and the member is its best: the hardest to explain."""
    stage.start("ranked")
    _load_offices(stage)
    with vouchrank.connect() as client:
        everything = client.skills().query("experts > 0")["skill"]
        skills = everything.iloc[:: max(len(everything) // (2 * QUESTIONS), 1)].tolist()
        best = {skill: client.experts(skill)["member"].iloc[0] for skill in skills}
        why = client.explain(best[skills[0]], skills[0])
        total = 1 + why["contribution"].sum()
        require(np.isclose(total, why.attrs["authority"], 1e-8, 0), "a score and its explanation")
        questions: list[tuple[str, float, Callable[[str], object]]] = [
            ("The top 20", 100, client.experts),
            ("The top 20 of an office", 200, lambda it: client.experts(it, where="office=No. 1")),
            ("A profile", 100, lambda skill: client.profile(best[skill])),
            ("An explanation", 100, lambda skill: client.explain(best[skill], skill)),
            ("All above a percentile", 1000, lambda skill: client.experts(skill, percentile=97.3)),
        ]
        for case, target, ask in questions:
            for skill in skills[1::2]:
                ask(skill)
            times = [1000 * seconds(partial(ask, skill)) for skill in skills[::2]]
            yield Result(case, times, target, unit="ms")

        def filtered() -> list[float]:
            return [1000 * seconds(partial(questions[1][2], skill)) for skill in skills][1::2]

        before = filtered()
        _load_offices(stage, leavers=True)
        case = "The top 20 of an office, with a tenth of the members gone"
        yield Result(case, filtered(), 1.3, "with nobody gone", before, "multiple", unit="ms")


def _load_offices(stage: Stage, leavers: bool = False) -> None:
    members = pd.read_csv(stage.files / "members.csv", dtype=str)
    members["office"] = [f"No. {at % OFFICES}" for at in range(len(members))]
    members["end"] = np.where(np.random.default_rng(0).random(len(members)) < 0.1, "2020-01-31", "")
    members.to_csv(file := stage.folder / "members.csv", index=False)
    stage.command("run", file, "--keep", "office", *["--columns", "left=end"] * leavers)
