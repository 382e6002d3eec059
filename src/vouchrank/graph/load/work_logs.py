"""What a load changes in the work logs, from which `reviewers` answers."""

import pandas as pd

from vouchrank.graph.load.differences import Difference
from vouchrank.paths.work import joined
from vouchrank.ranking.data.arrays import Ints


def log_difference(
    wanted: pd.DataFrame, stored: pd.DataFrame, replace: bool, leaving: Ints
) -> Difference:
    """Adding joins a log to the stored one. Members who are ``leaving`` take theirs along."""
    both = wanted.merge(stored, "left", on=["start", "end", "repository"], suffixes=("", "_stored"))
    is_new = both["relationship"].isna()
    new, both = wanted[is_new.to_numpy()], both[~is_new].astype({"relationship": "int64"})
    if not replace:
        logs = [*map(joined, both["log_stored"], both["log"])]
        both = both.assign(log=pd.array(logs, "str"))
    unwanted = ~stored["relationship"].isin(both["relationship"])
    going = stored[unwanted & (replace | stored["start"].isin(leaving))]
    changed = both[both["log"] != both["log_stored"]].drop(columns="log_stored")
    return Difference(new, changed, going)
