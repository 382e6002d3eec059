"""`vouchrank rank`: in full, beside Cypher + GDS and beside a bare write of its scores."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from neo4j import Session

import vouchrank
from benchmarks import gds
from benchmarks.results import Result, require, seconds
from benchmarks.stage import Run, Stage
from vouchrank.graph.connection.database import Column

BARE_WRITE = "UNWIND $rows AS row MATCH (m) WHERE id(m) = row[0] SET m += row[1]"
ERASE_SCORES = [
    "MATCH (m:Member) CALL (m) { SET m = m {.id, .name} } IN TRANSACTIONS OF 20000 ROWS",
    "MATCH ()-[top:EXPERT_IN]->() DELETE top",
    "MATCH (ranking:VouchrankRanking) DELETE ranking",
    "MATCH (s:Skill) SET s = s {.name}",
]


def measure(stage: Stage) -> Iterator[Result]:
    sizes = _sizes(stage.files)
    sample = _sample(sizes, stage.gds_skills)
    cold, warm, peer, bare = [], [], [], []
    for _ in range(stage.repeats):
        stage.start("loaded", gds.GdsServer(stage.services.settings))
        with stage.session() as session:
            peer.append(_time_peer(session, sizes, sample))
            checked = sample[:: -max(len(sample) // 10, 1)]
            theirs = {each: session.run(gds.AUTHORITIES, skill=each).data()[0] for each in checked}

        stage.start("loaded")
        cold.append(_full_ranking(stage, theirs))
        bare.append(_bare_writes(stage))
        erase_scores(stage)
        warm.append(_full_ranking(stage, theirs))

    against = f"Cypher + GDS, from the times of {len(sample)} of the {len(sizes)} skills"
    for server, full, target in [("newly started", cold, 14), ("warmed-up", warm, 22)]:
        name, times = f"rank --full on a {server} Neo4j", [run.seconds for run in full]
        yield Result(f"{name}, with no scores yet", times, target, against, peer, "speed-up")
    for how, floor in zip(("two threads", "one transaction"), zip(*bare, strict=True), strict=True):
        yield Result(name, times, None, f"a bare write of its scores, {how}", floor, "multiple")
    yield Result("Peak memory of rank --full", [run.gigabytes for run in cold + warm], 2, unit="GB")


def erase_scores(stage: Stage) -> None:
    with stage.session() as session:
        for statement in ERASE_SCORES:
            session.run(statement).consume()


def _bare_writes(stage: Stage) -> tuple[float, float]:
    """The floor: each member gets all its scores at once. Two threads leave no skill whole."""

    def write(rows: list[object]) -> None:
        with stage.session() as session:
            session.run(BARE_WRITE, rows=Column(rows)).consume()

    def write_atomically() -> None:
        with stage.session() as session, session.begin_transaction() as transaction:
            for rows in parts:
                transaction.run(BARE_WRITE, rows=Column(rows)).consume()

    with stage.session() as session:
        rows = session.run("MATCH (m:Member) RETURN [id(m), properties(m)]").value()
    for _, values in rows:
        del values["id"], values["name"]
    erase_scores(stage)
    parts = [rows[at : at + 5_000] for at in range(0, len(rows), 5_000)]
    with ThreadPoolExecutor(2) as pool:
        side_by_side = seconds(lambda: list(pool.map(write, parts)))
    erase_scores(stage)
    return side_by_side, seconds(write_atomically)


def _full_ranking(stage: Stage, theirs: dict[str, dict[str, object]]) -> Run:
    run = stage.command("rank", "--full")
    expected = pd.concat(pd.DataFrame(rows).assign(skill=skill) for skill, rows in theirs.items())
    _compare(_stored([*theirs]), expected, 1e-6, "GDS")
    return run


def _sizes(files: Path) -> "pd.Series[float]":
    """How many endorsements count for each skill, the smallest first."""
    direct = pd.read_csv(files / "endorsements.csv", usecols=["skill"])["skill"].value_counts()
    implied = pd.read_csv(files / "implications.csv")
    deduced = implied["from_skill"].map(direct).groupby(implied["to_skill"]).sum()
    return direct.add(deduced, fill_value=0).astype(float).sort_values()


def _sample(sizes: "pd.Series[float]", count: int) -> list[str]:
    """Half are evenly spaced by their order and half by their size, so both ends are covered."""
    if count >= len(sizes):
        return sizes.index.tolist()
    by_order = np.linspace(0, len(sizes) - 1, max(count // 2, 2)).astype(int)
    by_size = sizes.searchsorted(np.linspace(sizes.min(), sizes.max(), count // 2))
    return sizes.index[np.union1d(by_order, by_size)].tolist()


def _time_peer(session: Session, sizes: "pd.Series[float]", sample: list[str]) -> float:
    """Each skill gets the better of 1 and 2 threads. Those not sampled are interpolated by size."""
    for skill in sample[:5]:  # The JVM compiles the peer's code before it is timed.
        gds.rank(session, skill, 2)
    times = [
        min(seconds(partial(gds.rank, session, skill, threads)) for threads in (1, 2))
        for skill in sample
    ]
    return float(np.interp(sizes, sizes[sample], times).sum())


def _stored(skills: list[str]) -> pd.DataFrame:
    with vouchrank.connect() as client:
        return client.export(skills)


def _compare(ours: pd.DataFrame, theirs: pd.DataFrame, tolerance: float, peer: str) -> None:
    both = ours.merge(theirs, how="outer", on=["skill", "member"])
    close = np.allclose(both["authority_x"], both["authority_y"], rtol=tolerance, atol=0)
    require(close and len(both) > 0, f"the stored scores and those of {peer}")
