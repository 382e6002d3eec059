"""Who vouches for whom in each commit, and whose work it is."""

from collections.abc import Sequence
from typing import cast

import numpy as np
import pandas as pd

from vouchrank.loaders.sources.git.commits import APPROVED, CO_AUTHORED, TESTED, TRAILERS, History
from vouchrank.loaders.tables import Mask, Positions
from vouchrank.paths import work

KINDS = (*(f"{name} line" for name in TRAILERS), "other committer", "merged commit", "approval")
COMMITTED, MERGED = len(TRAILERS), len(TRAILERS) + 1
BRANCH_COMMITS = 30
"""In a work log, a merged branch with no more commits than this is one change."""


def evidence_in(
    history: History, members: Positions, counted: Mask
) -> tuple[pd.DataFrame, list[int]]:
    """Each ``commit``, ``endorser`` and ``endorsee`` once, and how much there was of each kind.

    A row from a member to themselves is their own work. ``members`` has the member of each
    contact, or a negative number. Only the ``counted`` commits have rows.
    """
    author, commit = members[history.commits["author"]], np.flatnonzero(counted)
    parts = _parts(history, members, counted)
    at, member, kind = (parts[it].to_numpy() for it in ("commit", "member", "kind"))
    wrote, worked = kind == CO_AUTHORED, ~np.isin(kind, (TESTED, COMMITTED, MERGED))
    shared = parts[~wrote].merge(parts[wrote], on="commit")
    shared = shared[shared["member_x"] != shared["member_y"]]
    rows = [
        (at, member, author[at]),
        (at[wrote], author[at[wrote]], member[wrote]),
        (shared["commit"].to_numpy(), shared["member_x"].to_numpy(), shared["member_y"].to_numpy()),
        (commit, author[commit], author[commit]),
        (at[worked], member[worked], member[worked]),
    ]
    table = pd.DataFrame(np.hstack(rows).T, columns=["commit", "endorser", "endorsee"])
    found: list[int] = np.bincount(kind, minlength=len(KINDS)).tolist()
    return table[table["endorsee"] >= 0].drop_duplicates(ignore_index=True), found


def approvals_once(rows: pd.DataFrame, history: History, members: Positions) -> pd.DataFrame:
    """Of evidence by skill, an approval's rows once for a pull request of however many commits."""
    lines = history.trailers[history.trailers["kind"] == APPROVED]
    approver, commit = members[lines["contact"]], lines["commit"].to_numpy()
    others = (approver >= 0) & (approver != members[history.commits["author"]][commit])
    if not others.any():
        return rows
    size = members.max() + 1
    approvals = commit[others] * size + approver[others]
    theirs = rows[np.isin(rows["commit"] * size + rows["endorser"], approvals)]
    theirs = theirs.assign(pull=history.commits["pull"].to_numpy()[theirs["commit"]])
    return rows.drop(theirs.index[theirs.duplicated(["pull", "endorser", "endorsee", "skill"])])


def work_logs(
    history: History, members: Positions, counted: Mask, files: pd.DataFrame, paths: Sequence[str]
) -> dict[int, str]:
    """By member. ``files`` has each ``commit`` and ``file`` that counts."""
    commit, change = np.flatnonzero(counted), _changes(history)
    authors = {"commit": commit, "member": members[history.commits["author"]][commit]}
    parts = pd.concat(
        [pd.DataFrame(authors).assign(kind=CO_AUTHORED), _parts(history, members, counted)]
    )
    parts = parts[(parts["kind"] != TESTED) & (parts["member"] >= 0)]
    roles = np.full(len(KINDS), work.REVIEWED)
    roles[[CO_AUTHORED, COMMITTED, MERGED]] = work.WROTE, work.MERGED, work.MERGED
    parts = parts.assign(change=change[parts["commit"]], role=roles[parts["kind"]])
    # Whoever merges what nobody reviewed stands in for a reviewer.
    reviewed = parts["change"].isin(parts["change"][parts["role"] == work.REVIEWED])
    parts = parts[(parts["role"] != work.MERGED) | ~reviewed]
    parts["role"] = parts.groupby(["member", "change"])["role"].transform("min")
    ordered, places = np.unique(np.array(paths, object), return_inverse=True)
    rows = parts.merge(files.assign(file=places[files["file"]]), on="commit")
    rows = rows.drop_duplicates(["member", "change", "file"])
    at, names = rows["change"].to_numpy(), ordered.tolist()
    numbers = np.array([int(it[:12], 16) for it in history.ids], np.int64)
    seconds = history.commits["seconds"].to_numpy()
    table = np.column_stack([seconds[at], numbers[at], rows["role"], rows["file"]])
    of_member = rows.groupby("member").indices
    return {cast(int, it): work.encode(names, table[some]) for it, some in of_member.items()}


def _changes(history: History) -> Positions:
    """For each commit, the one that stands for its change: its merge, or itself."""
    merge = history.commits["merge"].to_numpy()
    is_small = np.bincount(merge + 1)[merge + 1] <= BRANCH_COMMITS
    return np.where((merge >= 0) & is_small, merge, np.arange(len(merge)))


def _parts(history: History, members: Positions, counted: Mask) -> pd.DataFrame:
    """Each ``commit``, with each ``member`` but its author who had some ``kind`` of part in it."""
    author, committer = (members[history.commits[it]] for it in ("author", "committer"))
    commit, merge = np.flatnonzero(counted), history.commits["merge"].to_numpy()
    merged = commit[merge[commit] >= 0]
    # Bitbucket Cloud makes the author of a pull request that of its merge too.
    merger = author[merge[merged]]
    merger = np.where((merger == author[merged]) | (merger < 0), committer[merge[merged]], merger)
    lines = history.trailers.assign(member=members[history.trailers["contact"]])
    # The reviewers that a merge names have reviewed its branch.
    of_merges = lines[~lines["kind"].isin((CO_AUTHORED, APPROVED))].rename(
        columns={"commit": "merge"}
    )
    parts = pd.concat(
        [
            lines[counted[lines["commit"]]],
            pd.DataFrame({"commit": merged, "merge": merge[merged]}).merge(of_merges, on="merge"),
            pd.DataFrame({"commit": commit, "member": committer[commit], "kind": COMMITTED}),
            pd.DataFrame({"commit": merged, "member": merger, "kind": MERGED}),
        ],
        join="inner",
        ignore_index=True,
    )
    return parts[(parts["member"] >= 0) & (parts["member"] != author[parts["commit"]])]
