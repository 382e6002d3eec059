"""How long the directory's pages take with 20 readers at once, also during a ranking."""

import base64
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import numpy as np

import vouchrank
from benchmarks.results import Result, require
from benchmarks.stage import Stage

READERS, SECONDS, TARGET, NEW_PAGES_TARGET = 20, 20, 300, 400
PAUSE = 2.0
"""The mean time in seconds that a reader spends on a page, in the cases that have pauses."""
PASSWORD = "benchmark"
LOGIN = {"Authorization": f"Basic {base64.b64encode(f'reader:{PASSWORD}'.encode()).decode()}"}

Visit = list[str]


def measure(stage: Stage) -> Iterator[Result]:
    """The end of the ranking drops every kept answer, so the case after it begins with none."""
    stage.start("ranked")
    everything = visits()
    some, others = everything[::10], [visit for at, visit in enumerate(everything) if at % 10]
    with serving() as address, ThreadPoolExecutor(1) as pool:
        warm_up(address, some)
        yield summary("Pages, with pauses", read(address, others, PAUSE, for_seconds(SECONDS)))
        ranking = pool.submit(stage.command, "rank", "--full")
        times = read(address, others, PAUSE, lambda: not ranking.done())
        ranking.result()
        yield summary("The same during a full ranking", times)
        warm_up(address, some)
        yield summary("No pauses, pages seen before", read(address, some, 0, for_seconds(5)))
        times = read(address, others, 0, for_seconds(10))
        yield summary("No pauses, new pages", times, NEW_PAGES_TARGET)


def visits() -> list[Visit]:
    """For each skill: suggestions, a search, and the page of its best member, the hardest one."""
    with vouchrank.connect() as client:
        best = client.query(
            "MATCH (m:Member)-[:EXPERT_IN {rank: 1}]->(s:Skill) "
            "RETURN s.name AS skill, min(m.id) AS member ORDER BY skill"
        )
    return [
        [
            f"/api/suggest?{urlencode({'text': skill[:-1]})}",
            f"/?{urlencode({'q': skill.lower()})}",
            f"/person?{urlencode({'member': member, 'skill': skill})}",
            *[["/"], ["/overview"], [], []][at % 4],
        ]
        for at, (skill, member) in enumerate(zip(best["skill"], best["member"], strict=True))
    ]


@contextmanager
def serving() -> Iterator[str]:
    with subprocess.Popen(
        [sys.executable, "-m", "vouchrank", "serve", "--port", "0"],
        env=os.environ | {"VOUCHRANK_DIRECTORY_PASSWORD": PASSWORD},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as process:
        try:
            assert process.stdout
            yield urlsplit(process.stdout.readline().split()[1]).netloc
        finally:
            process.terminate()


def warm_up(address: str, some: list[Visit]) -> None:
    """It also waits for the thin skills, which are worked out once after each run."""
    with closing(HTTPConnection(address)) as connection:
        connection.request("GET", "/api/risks", headers=LOGIN)
        connection.getresponse().read()
        for visit in some:
            for page in visit:
                fetch(connection, page)


def for_seconds(seconds: float) -> Callable[[], bool]:
    end = time.monotonic() + seconds
    return lambda: time.monotonic() < end


def read(address: str, among: list[Visit], pause: float, go_on: Callable[[], bool]) -> list[float]:
    """Each page's time in milliseconds. A reader chooses every skill with the same chance."""

    def reader(seed: int) -> list[float]:
        dice = random.Random(seed)
        times: list[float] = []
        with closing(HTTPConnection(address)) as connection:
            while True:
                for page in dice.choice(among):
                    time.sleep(dice.uniform(0, 2 * pause))
                    if not go_on():
                        return times
                    times.append(fetch(connection, page))

    with ThreadPoolExecutor(READERS) as pool:
        return [each for times in pool.map(reader, range(READERS)) for each in times]


def fetch(connection: HTTPConnection, page: str) -> float:
    start = time.perf_counter()
    connection.request("GET", page, headers=LOGIN)
    answer = connection.getresponse()
    body = answer.read()
    require(answer.status == 200, f"{page} gave {answer.status}")
    require(b"card empty" not in body and body != b"[]\n", f"{page} is empty")
    return 1000 * (time.perf_counter() - start)


def summary(case: str, times: list[float], target: float = TARGET) -> Result:
    middle, high = np.percentile(times, [50, 95])
    named = f"{case}, 95th percentile of {len(times):,} (median {middle:.0f} ms)"
    return Result(named, [float(high)], target, unit="ms")
