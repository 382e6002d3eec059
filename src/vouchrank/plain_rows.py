"""A table without pandas, which takes longer to import than a short answer takes to find."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class PlainRows:
    columns: dict[str, str]
    """The type of each, as pandas names it."""
    rows: list[dict[str, Any]]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def dtypes(self) -> list[np.dtype[Any]]:
        return [np.dtype(kind.replace("string", "str")) for kind in self.columns.values()]

    def by_column(self) -> list[list[Any]]:
        return [[row[name] for row in self.rows] for name in self.columns]

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = zip(self.columns.items(), self.by_column(), strict=True)
        return pd.DataFrame({name: pd.Series(cells, dtype=kind) for (name, kind), cells in columns})
