"""How often `audit` calls a ring notable in honest networks, and how often it does a planted one.

    python -m benchmarks.rings [endorsements.csv ...]

The files are taken to be honest. Ten invented companies are always measured beside them.
"""

import argparse
from collections import Counter
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd

from vouchrank.audit.report import audit
from vouchrank.loaders.reading import read_tables
from vouchrank.network import empty_table
from vouchrank.ranking.data.numbered import number_network

COLUMNS = ["endorser", "endorsee", "skill"]
SHAPES = ("alliance", "disguised alliance", "circle", "clique")


def company(seed: int, teams: int = 80, size: int = 8) -> pd.DataFrame:
    """Each team has three of 60 skills. Members give five endorsements, 60% within their team."""
    random, rows = np.random.default_rng(seed), []
    skills, ability = random.zipf(1.4, (teams, 3)) % 60, random.lognormal(0, 1, teams * size)
    for member in range(teams * size):
        for _ in range(random.poisson(5 * random.lognormal(-0.3, 0.8))):
            team = member // size if random.random() < 0.6 else random.integers(teams)
            others = np.setdiff1d(np.arange(team * size, (team + 1) * size), [member])
            endorsee = random.choice(others, p=ability[others] / ability[others].sum())
            rows.append((f"m{member}", f"m{endorsee}", f"s{random.choice(skills[team])}"))
    return pd.DataFrame(rows, columns=COLUMNS)


def planted(honest: pd.DataFrame, shape: str, seed: int) -> tuple[pd.DataFrame, set[str]]:
    """Three to eight members in one of the ten largest skills. Alliances are of new accounts."""
    random = np.random.default_rng(seed)
    skill, size = random.choice(honest["skill"].value_counts().index[:10]), random.integers(3, 9)
    own = honest[honest["skill"] == skill]
    if "alliance" in shape:
        ring = [f"planted{n}" for n in range(size)]
        pairs = [pair for other in ring[1:] for pair in ((ring[0], other), (other, ring[0]))]
        if shape != "alliance":
            pairs += [(own["endorser"].mode()[0], ring[0]), (ring[1], own["endorsee"].mode()[0])]
    else:
        strangers = np.setdiff1d(honest[COLUMNS[:2]].stack(), own[COLUMNS[:2]].stack())
        ring = random.choice(strangers, size, replace=False).tolist()
        circle = zip(ring, [*ring[1:], ring[0]], strict=True)
        pairs = list(circle if shape == "circle" else permutations(ring, 2))
    rows = pd.DataFrame([(*pair, skill) for pair in pairs], columns=COLUMNS)
    return pd.concat([honest, rows]), set(ring)


def rings(endorsements: pd.DataFrame) -> pd.DataFrame:
    network = number_network(read_tables(endorsements.drop_duplicates(), None))
    return audit(network, empty_table("claims"), None, ["ring"])


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.rings", description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    files = [pd.read_csv(path, dtype=str)[COLUMNS] for path in parser.parse_args().files]
    given = [rows[rows["endorser"] != rows["endorsee"]] for rows in files]
    for title, networks in {"Files": given, "Invented": list(map(company, range(10)))}.items():
        counts: Counter[str] = Counter()
        for seed, honest in enumerate(networks):
            found = rings(honest)
            counts["closed groups"] += len(found)
            counts["notable"] += int(found["notable"].sum())
            counts["networks with a notable one"] += bool(found["notable"].any())
            for at, shape in enumerate(SHAPES):
                rows, ring = planted(honest, shape, len(SHAPES) * seed + at)
                found = rings(rows)
                hits = found[
                    [len(ring & set(it)) > len({*ring, *it}) / 2 for it in found["members"]]
                ]
                counts["planted"] += 1
                counts["planted and listed"] += bool(len(hits))
                counts["planted and notable"] += bool(hits["notable"].any())
        print(f"{title}, {len(networks)} networks:", dict(counts), flush=True)


if __name__ == "__main__":
    main()
