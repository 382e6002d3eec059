"""Short commands on the example company, whole, beside the first release."""

import compileall
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.results import Result, require, seconds
from benchmarks.stage import Stage

RELEASE = "6272a2e"
CHECKOUT = Path(__file__).parents[1]
COMMANDS: dict[str, tuple[list[object], int, str]] = {
    "run examples/company": (["run", CHECKOUT / "examples" / "company"], 2, "prefect.flows, neo4j"),
    "experts": (["experts", "Python"], 3, "cyclopts, neo4j"),
}
"""The words, the target, and the libraries that the command cannot do without."""
BARE_IMPORT = (
    "import gc, os, sys; gc.disable(); sys.modules.update(numpy=None, pandas=None, pyarrow=None);"
    "import {}; os._exit(0)"
)


def measure(stage: Stage) -> Iterator[Result]:
    """Each side has its own home and servers, and compiled modules, as after an install."""
    sides = [_installed(stage.folder / name, name) for name in ("HEAD", RELEASE)]
    try:
        for case, (words, target, libraries) in COMMANDS.items():
            rounds = [
                [stage.command(*words, **side) for side in sides]
                for _ in range(3 * stage.repeats + 3)
            ]
            ours, theirs = ([run.seconds for run in runs] for runs in zip(*rounds[2:], strict=True))
            if case != "experts":
                require(all("Ranked 0" in run.said for run in rounds[-1]), "the skills to rank")
            yield Result(f"The whole command `{case}`", ours, target, RELEASE, theirs, "speed-up")
            bare = [sys.executable, "-c", BARE_IMPORT.format(libraries)]
            floor = [seconds(partial(subprocess.run, bare, check=True)) for _ in ours]
            yield Result(f"Importing only {libraries}", floor)
    finally:
        for side in sides:
            stage.command("down", **side)


def _installed(folder: Path, commit: str) -> dict[str, str]:
    folder.mkdir()
    places = {"src/vouchrank": "", "cypher": "cypher", "flows": "flows", "loaders": "loaders"}
    for source, place in places.items():
        packed = folder / "packed.zip"
        archive = ["git", "archive", "--output", str(packed), f"{commit}:{source}"]
        subprocess.run(archive, cwd=CHECKOUT, check=True)
        shutil.unpack_archive(packed, folder / "vouchrank" / place)
    compileall.compile_dir(folder, quiet=1)
    return {"PYTHONPATH": str(folder), "VOUCHRANK_HOME": str(folder / "home")}
