"""From a vouch to the new score, and a crowd that vouches through a load and two kills."""

import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Self

import httpx
import numpy as np
import pandas as pd

import vouchrank
from benchmarks.results import Result, require
from benchmarks.stage import Stage
from vouchrank.services.ports import free_port
from vouchrank.services.processes import marked

LOGIN = "reader", "benchmark"
SMALL, CLICKS, CROWD, CROWD_SECONDS = 1_000, 40, 200, 60
Vouch = tuple[str, str, str]


class Site:
    """`serve --sign-in header`, on a port that outlasts a kill."""

    def __init__(self) -> None:
        self._port = free_port(range(8700, 8800))
        self._client = httpx.Client(
            base_url=f"http://127.0.0.1:{self._port}", auth=LOGIN, timeout=120, trust_env=False
        )

    def __enter__(self) -> Self:
        self._process = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "vouchrank",
                "serve",
                f"--port={self._port}",
                "--sign-in=header",
            ],
            env=os.environ | {"VOUCHRANK_DIRECTORY_PASSWORD": LOGIN[1], "VOUCHRANK_MODEL": "none"},
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        require(bool(self._process.stdout and self._process.stdout.readline()), "serve ended")
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()

    def vouch(self, author: str, member: str, skill: str) -> bool:
        """Whether it was acknowledged."""
        with suppress(httpx.TransportError):
            body, headers = {"member": member, "skill": skill}, {"X-Forwarded-Email": author}
            return self._client.post("/api/endorsements", json=body, headers=headers).is_success
        return False

    def wait_for(self, author: str) -> None:
        deadline = time.monotonic() + 1800
        while self._client.get("/api/me", headers={"X-Forwarded-Email": author}).json()["waiting"]:
            require(time.monotonic() < deadline, "a vouch never counted")
            time.sleep(0.2)

    def score(self, member: str, skill: str) -> float:
        rows = self._client.get("/api/profile", params={"member": member}).json()
        return float(sum(row["authority"] or 0 for row in rows if row["skill"] == skill))

    def seconds_to_count(self, author: str, member: str, skill: str) -> float:
        before, start = self.score(member, skill), time.perf_counter()
        require(self.vouch(author, member, skill), "a vouch was refused")
        self.wait_for(author)
        require(self.score(member, skill) > before, "a vouch raised no score")
        return time.perf_counter() - start


def new_vouches(files: Path, count: int, skill: str | None = None) -> list[Vouch]:
    """Each by another member, and for someone whom that member has not endorsed."""
    rows = pd.read_csv(files / "endorsements.csv", dtype=str)
    members = pd.read_csv(files / "members.csv", dtype=str)["member"].tolist()
    draw, skills = random.Random(0), sorted(rows["skill"].unique())
    vouches = []
    for author in draw.sample(members, count):
        taken = {author, *rows["endorsee"][rows["endorser"] == author]}
        member = next(it for it in iter(lambda: draw.choice(members), None) if it not in taken)
        vouches.append((author, member, skill or draw.choice(skills)))
    return vouches


def measure(stage: Stage) -> Iterator[Result]:
    members = len(pd.read_csv(stage.files / "members.csv"))
    small = stage.generate(stage.scale * SMALL / members) if members > SMALL else stage.files
    stage.start("empty")
    stage.command("run", small)
    with Site() as site:
        # The first waits for Prefect to be imported, and the second for Neo4j to plan the queries.
        times = [site.seconds_to_count(*it) for it in new_vouches(small, CLICKS + 2)][2:]
    yield Result("From a vouch to its score, 1,000 members", times)
    yield Result("The same, 95th percentile", [float(np.percentile(times, 95))], 5)

    stage.start("ranked")
    full = [stage.command("rank", "--full").seconds for _ in range(stage.repeats + 1)][1:]
    sizes = pd.read_csv(stage.files / "endorsements.csv", usecols=["skill"])["skill"].value_counts()
    vouches = new_vouches(stage.files, 3 * stage.repeats + 2, str(sizes.index[len(sizes) // 2]))
    with Site() as site:
        times = [site.seconds_to_count(*it) for it in vouches][2:]
    yield Result(
        "The same for a skill of median size", times, 0.25, "rank --full", full, "multiple"
    )
    yield crowd(stage)


def crowd(stage: Stage) -> Result:
    """A vouch that gets no answer is sent again, as its member would."""
    rows = pd.read_csv(stage.files / "endorsements.csv", dtype=str)
    night = stage.folder / "night.csv"
    rows.sample(frac=0.9, random_state=0).to_csv(night, index=False)
    stage.start("ranked")
    vouches = new_vouches(stage.files, CROWD)

    def click(at: int) -> None:
        time.sleep(max(start + at * CROWD_SECONDS / CROWD - time.monotonic(), 0))
        while not site.vouch(*vouches[at]):
            require(time.monotonic() < start + 900, "a vouch was never acknowledged")
            time.sleep(1)

    def load() -> None:
        with suppress(SystemExit):  # The kill of Neo4j may end it.
            stage.command("run", night, "--replace")
            return
        stage.command("run", night, "--replace")

    with Site() as site, ThreadPoolExecutor(CROWD + 1) as pool:
        start = time.monotonic()
        jobs = [pool.submit(load), *(pool.submit(click, at) for at in range(CROWD))]
        time.sleep(CROWD_SECONDS / 3)
        site.__exit__()
        site.__enter__()
        time.sleep(max(start + 2 * CROWD_SECONDS / 3 - time.monotonic(), 0))
        for process in marked(stage.services.neo4j.mark):
            process.kill()
        time.sleep(1)
        stage.command("up")
        for job in jobs:
            job.result()
        for author, _, _ in vouches:
            site.wait_for(author)
        seconds = time.monotonic() - start

    given = pd.DataFrame(vouches, columns=["endorser", "endorsee", "skill"])
    skills = sorted(given["skill"].unique())
    with vouchrank.connect() as client:
        stored = client.query(
            "MATCH (a)-[e:ENDORSES]->(b) WHERE 'directory' IN e.vouchrankOrigins "
            "RETURN a.id AS endorser, b.id AS endorsee, e.skill AS skill, coalesce(e.times, 1) AS n"
        )
        scores = client.export(skills)
    found = sorted(stored.itertuples(index=False, name=None))
    require(found == sorted((*it, 1) for it in vouches), "the acknowledged and the stored vouches")
    files = stage.files / "implications.csv", stage.files / "members.csv"
    everything = pd.concat([pd.read_csv(night, dtype=str), given])
    both = scores.merge(
        vouchrank.rank(everything, *files, skill=skills), how="outer", on=["skill", "member"]
    )
    close = np.allclose(both["pagerank_x"], both["pagerank_y"], rtol=1e-8, atol=0)
    require(close and len(both) > 0, "the stored scores and those of the same rows from a file")
    return Result(f"{CROWD} vouches through a load and two kills, until all count", [seconds])
