"""A load of 100 rows and the ranking after it, each beside a ranking with nothing to do."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import vouchrank
from benchmarks.results import Result, require
from benchmarks.stage import Stage

FAMILY = [f"Skill 50-{number:02}" for number in range(1, 11)]
"""The smallest family of skills."""
ROWS = 100


def measure(stage: Stage) -> Iterator[Result]:
    stage.start("ranked")
    stage.command("rank")  # The saved store has no receipts.
    rows = pd.read_csv(stage.files / "endorsements.csv", dtype=str)
    rows = rows[rows["skill"].isin(FAMILY)]
    returned = rows.rename(columns={"endorser": "endorsee", "endorsee": "endorser"})
    new = pd.concat([rows, returned]).drop_duplicates().iloc[len(rows) :]
    new = new.sample(frac=1, random_state=0).iloc[: ROWS * (stage.repeats + 1)]
    idle, loads, rankings = [], [], []
    for start in range(0, len(new), ROWS):
        new.iloc[start : start + ROWS].to_csv(stage.folder / "more.csv", index=False)
        loads.append(stage.command("load", stage.folder / "more.csv").seconds)
        ranking, again = stage.command("rank"), stage.command("rank")
        require("wrote 0 scores" not in ranking.said, "new endorsements changed no score")
        require("wrote 0 scores" in again.said, "scores were written though nothing changed")
        rankings.append(ranking.seconds)
        idle.append(again.seconds)

    files = stage.files / "implications.csv", stage.files / "members.csv"
    expected = vouchrank.rank(pd.concat([rows, new]), *files, skill=FAMILY)
    with vouchrank.connect() as client:
        both = client.export(FAMILY).merge(expected, how="outer", on=["skill", "member"])
    close = np.allclose(both["pagerank_x"], both["pagerank_y"], rtol=1e-9, atol=0)
    require(close and len(both) > 0, "the stored scores and those of a ranking in memory")

    # In the first round, Neo4j plans the queries.
    against = "rank with nothing to do"
    for name, times in [(f"load of {ROWS} rows", loads), ("rank after it", rankings)]:
        yield Result(name, times[1:], 1.4, against, idle[1:], "multiple")
