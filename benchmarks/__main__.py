"""Time vouchrank beside its peers on the medium workload. Run nothing else meanwhile."""

import argparse
import json
import platform
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks import (
    asking,
    deciding,
    directory,
    evidence,
    history,
    loading,
    ranking,
    reading,
    scaling,
    solving,
    starting,
    updating,
    vouching,
)
from benchmarks.stage import Stage

SUITES = {
    "reading": reading.measure,
    "history": history.measure,
    "solving": solving.measure,
    "loading": loading.measure,
    "ranking": ranking.measure,
    "updating": updating.measure,
    "evidence": evidence.measure,
    "asking": asking.measure,
    "deciding": deciding.measure,
    "starting": starting.measure,
    "directory": directory.measure,
    "vouching": vouching.measure,
    "scaling": scaling.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; all by default")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the workload")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--heap", default="6g", help="Neo4j's heap, for vouchrank and peers alike")
    parser.add_argument(
        "--gds-skills", type=int, default=30, help="how many skills GDS is timed on"
    )
    parser.add_argument("--json", action="store_true", help="print every time as JSON")
    given = parser.parse_args()
    if unknown := set(given.suites) - set(SUITES):
        parser.error(f"there is no suite {min(unknown)}; use {', '.join(SUITES)}")
    if min(given.repeats, given.gds_skills) < 1 or not 0.01 <= given.scale <= 10:
        parser.error("use at least 1 repeat and 1 skill, and a scale from 0.01 to 10")

    results = []
    with tempfile.TemporaryDirectory(prefix="vouchrank-benchmarks-") as folder:
        stage = Stage(Path(folder), given.scale, given.repeats, given.heap, given.gds_skills)
        try:
            for suite in given.suites or SUITES:
                for result in SUITES[suite](stage):
                    print(result, file=sys.stderr if given.json else sys.stdout, flush=True)
                    results.append({"suite": suite} | result.record())
        finally:
            stage.services.down()
    if given.json:
        machine = {"platform": platform.platform(), "python": platform.python_version()}
        sizes = {"cores": psutil.cpu_count(), "memory": psutil.virtual_memory().total}
        report = {"machine": machine | sizes, "settings": vars(given), "results": results}
        print(json.dumps(report, indent=2, default=lambda number: number.item()))


if __name__ == "__main__":
    main()
