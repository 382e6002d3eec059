"""A work log: the changes in one repository that one member wrote, reviewed or merged.

It is JSON with parallel lists, which is read many times faster than a row for each file would be.
A log names nobody, so it can be forgotten or merged without a look at any other.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

Ints = NDArray[np.int64]

ROLES = ("wrote", "reviewed", "merged")
"""Someone who had several in one change has the first."""
WROTE, REVIEWED, MERGED = range(3)
SECONDS, CHANGE, ROLE, FILE = range(4)
"""The columns of a table of work. A change has the same number in every log. Undated is -1."""


def encode(paths: Sequence[str], table: Ints) -> str:
    """``paths`` must be sorted. Equal work gives equal text."""
    table = table[np.lexsort(table.T[::-1])]
    starts = np.flatnonzero(np.diff(table[:, CHANGE], prepend=-1))
    used, files = np.unique(table[:, FILE], return_inverse=True)
    log = {
        "seconds": table[starts, SECONDS].tolist(),
        "changes": table[starts, CHANGE].tolist(),
        "roles": table[starts, ROLE].tolist(),
        "sizes": np.diff(starts, append=len(table)).tolist(),
        "files": files.tolist(),
        "paths": [paths[at] for at in used.tolist()],
    }
    return json.dumps(log, separators=(",", ":"))


def decode(logs: Iterable[str]) -> tuple[list[str], Ints, Ints]:
    """The sorted paths and the table of all these logs, and from which log each row is."""
    parsed = [json.loads(log) for log in logs]
    paths = sorted({path for log in parsed for path in log["paths"]})
    places = {path: at for at, path in enumerate(paths)}

    def column(name: str) -> Ints:
        return np.fromiter(chain.from_iterable(log[name] for log in parsed), np.int64)

    owner = np.repeat(np.arange(len(parsed)), [len(log["files"]) for log in parsed])
    offsets = np.cumsum([0, *(len(log["paths"]) for log in parsed)])
    own_paths = np.array([places[path] for log in parsed for path in log["paths"]], np.int64)
    sizes = column("sizes")
    columns = [np.repeat(column(name), sizes) for name in ("seconds", "changes", "roles")]
    return paths, np.stack([*columns, own_paths[column("files") + offsets[owner]]]).T, owner


def joined(earlier: str, later: str) -> str:
    """The work of both. Of a change that both have, the later knows where its files are now."""
    if earlier == later:
        return later
    paths, table, is_later = decode([earlier, later])
    _, change = np.unique(table[:, CHANGE], return_inverse=True)
    roles = np.full(len(table), MERGED)
    np.minimum.at(roles, change, table[:, ROLE])
    table[:, ROLE] = roles[change]
    return encode(paths, table[(is_later == 1) | ~np.isin(change, change[is_later == 1])])


def one_log_each(work: "pd.DataFrame") -> "pd.DataFrame":
    """``Network.work`` after some members have become one."""
    key = ["member", "repository"]
    if work.duplicated(key).any():
        work = work.groupby(key, as_index=False)[["log"]].agg(partial(reduce, joined))
    return work.sort_values(key, ignore_index=True).astype("str")


def in_words(log: str) -> Iterator[tuple[str, str]]:
    """Each path of each change, with what was done to it and when."""
    paths, table, _ = decode([log])
    for seconds, _, role, file in table.tolist():
        when = "" if seconds < 0 else f" {np.datetime64(seconds, 's')}Z"
        yield paths[file], ROLES[role] + when
