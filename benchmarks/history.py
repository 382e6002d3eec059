"""Reading a git repository, beside `git log --name-only`, and asking it beside `git shortlog`."""

import random
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import vouchrank
from benchmarks.results import Result, in_turns, require, seconds
from benchmarks.stage import Stage

FIVE_YEARS = 5 * 365 * 86_400
PROSE = "The change is explained here, at about the length that such messages have.\n" * 6

# In a process of its own, so that the peak memory is that of reading. Imports are not timed.
READ = """
import psutil, sys, threading, time
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network
used = []
def watch():  # The system's own peak would start at that of the parent.
    while not time.sleep(0.05):
        used.append(psutil.Process().memory_info().rss)
threading.Thread(target=watch, daemon=True).start()
start = time.perf_counter()
network = read_network([sys.argv[1]], ReadOptions(git_skills=sys.argv[2]))
seconds = time.perf_counter() - start
rows = network.endorsements
own = network.times()[(rows["endorser"] == rows["endorsee"]).to_numpy()].sum()
print(seconds, max(used) / 1e9, own)
"""


def commit(
    author: str, committer: str, time: int, message: str, files: dict[str, str], more: str = ""
) -> str:
    """One commit on main, for `git fast-import`. All of it must be ASCII."""
    changes = (f"M 644 inline {path}\ndata {len(text)}\n{text}\n" for path, text in files.items())
    return (
        f"commit refs/heads/main\nauthor {contact(author)} {time} +0000\n"
        f"committer {contact(committer)} {time} +0000\ndata {len(message)}\n{message}\n"
        f"{more}{''.join(changes)}"
    )


def contact(name: str) -> str:
    return f"{name} <{name.lower().replace(' ', '.')}@example.org>"


def write_repository(path: Path, commits: Iterable[str]) -> Path:
    subprocess.run(["git", "init", "-q", "--bare", "-b", "main", path], check=True)
    importing = ["git", "-C", str(path), "fast-import", "--quiet"]
    subprocess.run(importing, input="".join(commits), text=True, check=True)
    return path


def invented_commits(count: int) -> Iterator[str]:
    """10,000 files in 500 folders, and 2,000 people. A usual commit has 2 files and 1 review."""
    draw = random.Random(0)
    folders = [f"area{area}/part{part}" for area in range(20) for part in range(25)]
    sections = "".join(f"SECTION {at}\nF: {folder}/\n\n" for at, folder in enumerate(folders))
    start = 1_500_000_000
    tree = {f"{folder}/file{number}.c": "0" for folder in folders for number in range(20)}
    yield commit("Person 0", "Person 0", start, "Begin", tree | {"MAINTAINERS": sections})
    for number in range(1, count):
        at = int(len(folders) * draw.random() ** 2)
        author, *reviewers = (
            f"Person {(4 * at + int(40 * draw.random() ** 3)) % 2000}"
            for _ in range(draw.randint(1, 3))
        )
        lines = "".join(f"Reviewed-by: {contact(name)}\n" for name in reviewers)
        message = f"Change {number}\n\n{PROSE}\nSigned-off-by: {contact(author)}\n{lines}"
        names = draw.sample(range(20), draw.randint(1, 3))
        files = {f"{folders[at]}/file{name}.c": str(number) for name in names}
        yield commit(
            author, f"Person {at // 25}", start + FIVE_YEARS * number // count, message, files
        )


def measure(stage: Stage) -> Iterator[Result]:
    count = round(100_000 * stage.scale)
    path = write_repository(stage.folder / "history.git", invented_commits(count))
    listing = ["git", "-C", str(path), "log", "--name-only"]
    theirs: list[float] = []
    runs: dict[str, list[list[float]]] = {"owners": [], "folders": []}
    for _ in range(stage.repeats):
        theirs.append(
            seconds(lambda: subprocess.run(listing, stdout=subprocess.DEVNULL, check=True))
        )
        for skills, found in runs.items():
            output = subprocess.check_output([sys.executable, "-c", READ, path, skills])
            found.append([*map(float, output.split())])
    for skills, found in runs.items():
        times, memory, own = zip(*found, strict=True)
        require(min(own) >= count - 1, "the number of commits read")
        case = f"{count:,} commits, by {skills}"
        yield Result(f"Read {case}", times, 1.5, "git log --name-only", theirs, "multiple")
        yield Result(f"Peak memory for {case}", memory, 1, unit="GB")
    yield from _questions(stage, path, count)


def _questions(stage: Stage, path: Path, count: int) -> Iterator[Result]:
    files = ["area0/part1/file2.c", "area3/part4/file5.c", "area3/part4/new.c"]
    shortlog = ["git", "-C", str(path), "shortlog", "-sn", "HEAD", "--", *files]
    stage.start("empty")
    stage.command("load", path)
    with vouchrank.connect() as client:
        require(len(client.reviewers(files)) == 5, "the number of reviewers")
        cases: dict[str, Callable[[], object]] = {
            "the command": lambda: stage.command("reviewers", *files),
            "a client's next question": lambda: client.reviewers(files),
            "git": lambda: subprocess.run(shortlog, stdout=subprocess.DEVNULL, check=True),
        }
        times = in_turns(cases, stage.repeats)
    theirs = times.pop("git")
    for case, ours in times.items():
        title = f"Reviewers in {count:,} commits, {case}"
        yield Result(title, ours, 1, "git shortlog", theirs, "speed-up")
