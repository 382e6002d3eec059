"""How well `reviewers` foresees who reviews, and who writes, the next changes.

python -m benchmarks.reviewers reviews FOLDER     # with NAME.json.gz for each project
python -m benchmarks.reviewers held-out FOLDER    # the model is chosen on the other projects
python -m benchmarks.reviewers authors REPOSITORY...
"""

import gzip
import json
import logging
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from vouchrank import Reviewers
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.git.bots import Bots
from vouchrank.paths.reviewers import DAY, YEAR, Floats, Model, Suggester
from vouchrank.paths.work import REVIEWED, WROTE

CUTS = (60, 70, 80, 90)
QUESTIONS = 50
GRID = [
    Model(days, changes, writing, prior, newcomer)
    for days, changes, writing, prior, newcomer in product(
        (30, 60, 120), (10, 20, 40), (0.25, 0.5), (0.3,), (0, 1, 3)
    )
]


class Change(NamedTuple):
    seconds: float
    author: str
    reviewers: set[str]
    files: list[str]


Ranker = Callable[[Change], Sequence[str]]


def in_order(scores: dict[str, float]) -> list[str]:
    return sorted(scores, key=lambda it: (-scores[it], it))


def by_activity(past: Sequence[Change]) -> list[str]:
    """Most reviews, with a half-life of 30 days."""
    scores: defaultdict[str, float] = defaultdict(float)
    for change, reviewer in ((it, each) for it in past for each in it.reviewers):
        scores[reviewer] += 0.5 ** ((past[-1].seconds - change.seconds) / DAY / 30)
    return in_order(scores)


def by_shortlog(past: Sequence[Change], rest: Sequence[str] = ()) -> Ranker:
    """Most work on these very files, the last year first."""
    touching = defaultdict(set)
    for at, change in enumerate(past):
        for file in change.files:
            touching[file].add(at)

    def rank(change: Change) -> list[str]:
        scores: defaultdict[str, float] = defaultdict(float)
        for it in (past[at] for at in set().union(*(touching[it] for it in change.files))):
            for member in {it.author, *it.reviewers}:
                scores[member] += 1 if past[-1].seconds - it.seconds < YEAR else 1e-6
        return list(dict.fromkeys([*in_order(scores), *rest]))

    return rank


def by_scores(suggester: Suggester, scores: Callable[[Change], Floats]) -> Ranker:
    ids = list(suggester.numbers)
    return lambda change: [ids[at] for at in np.argsort(-scores(change), kind="stable")[:12]]


def page_rank(suggester: Suggester, change: Change, damping: float) -> Floats:
    """The paper's method on the change's own subgraph, starting from the plain scores.

    Each review endorses the author, as strongly as its change implies these files.
    """
    ((name, places),) = (asked := suggester.locate(change.files)).items()
    index, size = suggester.indexes[name], len(suggester.numbers)
    relevance = index.relevance(places, suggester.model)

    def incidence(role: int) -> sparse.csr_array:
        at = index.role == role
        entries = np.sqrt(relevance[index.change[at]]), (index.member[at], index.change[at])
        return sparse.csr_array(entries, shape=(size, len(relevance)))

    arcs = incidence(REVIEWED) @ incidence(WROTE).T
    given = arcs.sum(axis=1)
    base = (plain := suggester.scores(asked)) / plain.sum()
    scores: Floats = base
    for _ in range(30):
        flow = damping * (arcs.T @ (scores / np.where(given > 0, given, 1)))
        scores = flow + (1 - flow.sum()) * base
    return scores


def frozen(path: Path) -> Iterator[tuple[Reviewers, list[Change], list[Change]]]:
    """At each cut: what was read, the past, and the next changes that have a known reviewer."""
    pulls = json.loads(gzip.decompress(path.read_bytes()))
    changes = [
        Change(
            datetime.fromisoformat(it["mergedAt"]).timestamp(),
            it["author"]["login"],
            {review["author"]["login"] for review in it["reviews"]} - {it["author"]["login"]},
            [file["path"] for file in it["files"]],
        )
        for it in pulls
    ]
    for cut in (len(pulls) * share // 100 for share in CUTS):
        with tempfile.TemporaryDirectory() as scratch:
            (file := Path(scratch, "pulls.json")).write_text(json.dumps(pulls[:cut]))
            reviewers = Reviewers(file)
        known = {member for it in changes[:cut] for member in (it.author, *it.reviewers)}
        later = [it for it in changes[cut:] if it.reviewers & known]
        yield reviewers, changes[:cut], later[:QUESTIONS]


def judged(ranker: Ranker, change: Change, busiest: str) -> dict[str, float]:
    def reciprocal_rank(names: Sequence[str]) -> float:
        return next((1 / at for at, it in enumerate(names[:10], 1) if it in change.reviewers), 0)

    names = [it for it in ranker(change) if it != change.author]
    others = reciprocal_rank([it for it in names if it != busiest])
    return {
        "MRR": reciprocal_rank(names),
        "beyond the busiest": others if change.reviewers - {busiest} else np.nan,
        "busiest first": names[0] == busiest,
        "busiest reviews": busiest in change.reviewers,
    }


def rankers(reviewers: Reviewers, past: Sequence[Change]) -> dict[str, Ranker]:
    active, suggester = by_activity(past), reviewers.suggester
    return {
        "activity": lambda _: active,
        "these files": by_shortlog(past, active),
        "reviewers": lambda it: reviewers.suggest(it.files, top=12)["member"].tolist(),
        "with --author": lambda it: reviewers.suggest(it.files, it.author, 12)["member"].tolist(),
        "PageRank 0.85": by_scores(suggester, lambda it: page_rank(suggester, it, 0.85)),
        "PageRank 0.3": by_scores(suggester, lambda it: page_rank(suggester, it, 0.3)),
    }


def models(reviewers: Reviewers, past: Sequence[Change]) -> dict[str, Ranker]:
    suggester = reviewers.suggester

    def ranker(model: Model) -> Ranker:
        def scores(change: Change) -> Floats:
            suggester.model = model
            return suggester.scores(suggester.locate(change.files))

        return by_scores(suggester, scores)

    return {str(model): ranker(model) for model in GRID}


def reviews(
    folder: str, methods: Callable[[Reviewers, Sequence[Change]], dict[str, Ranker]]
) -> pd.DataFrame:
    """The means for each method and project."""
    rows = []
    for path in sorted(Path(folder).glob("*.json.gz")):
        for reviewers, past, later in frozen(path):
            busiest = by_activity(past)[0]
            for (method, ranker), change in product(methods(reviewers, past).items(), later):
                about = {"method": method, "project": path.name.partition(".")[0]}
                rows.append(about | judged(ranker, change, busiest))
    return pd.DataFrame(rows).groupby(["method", "project"], sort=False).mean()


def held_out(means: pd.DataFrame) -> pd.DataFrame:
    """Each project under the model that is best on all the others."""
    worth = (means["MRR"] + means["beyond the busiest"]).unstack()
    best = [(worth.drop(columns=it).mean(axis=1).idxmax(), it) for it in worth.columns]
    return means.loc[best]


def commits(path: str) -> list[Change]:
    """By people, and of at most 50 files. The author is a name."""
    listing = ["log", "--no-merges", "--no-renames", "--name-only", "--format=%x00%ct%n%aN%n%aE"]
    output = subprocess.check_output(["git", "-C", path, *listing], text=True, errors="replace")
    records = (it.split("\n") for it in output.split("\0")[1:])
    return sorted(
        Change(float(seconds), name, set(), files)
        for seconds, name, address, *lines in records
        if 0 < len(files := [it for it in lines if it]) <= 50 and not Bots().include(name, address)
    )


def authors(path: str) -> Iterator[dict[str, object]]:
    """Frozen 2, 4, 6 and 8 quarters before its end, and asked about the commits of the next one."""
    changes = commits(path)
    for quarters in (2, 4, 6, 8):
        end = (changes[-1].seconds - quarters * YEAR / 4) // DAY * DAY
        day = datetime.fromtimestamp(end - 1, UTC).date().isoformat()
        reviewers = Reviewers(path, ReadOptions(git_skills="folders", git_until=day))
        named = [
            it._replace(author=min(reviewers.members_called(it.author), default=it.author))
            for it in changes
        ]
        past = [it for it in named if it.seconds < end]
        later = [it for it in named if end <= it.seconds < end + YEAR / 4]
        lately = Counter(it.author for it in past if it.seconds > end - YEAR)
        shortlog = by_shortlog(past)
        for change in later[:: len(later) // (2 * QUESTIONS) + 1]:
            ours = reviewers.suggest(change.files, top=3)["member"].tolist()
            for method, names in (("shortlog", shortlog(change)), ("reviewers", ours)):
                yield {
                    "method": method,
                    "project": Path(path).name,
                    "author in the top 3": change.author in names[:3],
                    "first name gone": bool(names) and names[0] not in lately,
                }


def main(measure: str, *paths: str) -> None:
    logging.disable(logging.WARNING)
    if measure == "authors":
        rows = pd.DataFrame(row for path in paths for row in authors(path))
        means = rows.groupby(["method", "project"]).mean()
    else:
        means = reviews(paths[0], models if measure == "held-out" else rankers)
    if measure == "held-out":
        print(held_out(means).round(3).to_string(), held_out(means).mean().round(3), sep="\n")
    else:
        print(means.round(3).to_string())
    print(means.groupby("method", sort=False).mean().round(3).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
