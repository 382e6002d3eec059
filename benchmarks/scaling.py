"""Loading and ranking ten times the workload, once."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import psutil

import vouchrank
from benchmarks.results import Result, require
from benchmarks.stage import Run, Stage

RANKINGS = {
    "rank --full": ["--full"],
    "rank with nothing changed": [],
    "rank with every score changed": ["--damping", "0.8"],
}


def measure(stage: Stage) -> Iterator[Result]:
    runs: list[dict[str, Run]] = []
    for files in (stage.files, stage.generate(10 * stage.scale)):
        stage.start("empty")
        with _memory_in_use() as used:
            load = stage.command("load", files)
            stage.warm_up()
            runs.append({"load": load})
            for name, flags in RANKINGS.items():
                runs[-1][name] = stage.command("rank", *flags)
                _check_a_score()
    for name, large in runs[1].items():
        small = [runs[0][name].seconds]
        yield Result(f"{name} at ten times", [large.seconds], 13, "the workload", small, "multiple")
        yield Result(f"Peak memory of {name} at ten times", [large.gigabytes], unit="GB")
    yield Result("Peak memory of the whole machine", [max(used) / 1e9], unit="GB")


def _check_a_score() -> None:
    with vouchrank.connect() as client:
        leader = client.experts("Skill 01-01").iloc[0]
        total = 1 + client.explain(leader["member"], "Skill 01-01")["contribution"].sum()
    require(np.isclose(total, leader["authority"], 1e-8, 0), "a score and its explanation")


@contextmanager
def _memory_in_use() -> Iterator[list[int]]:
    used, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            memory = psutil.virtual_memory()
            used.append(memory.total - memory.available)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield used
    finally:
        done.set()
