"""The graph's members, numbered as `vouchrank.rank()` numbers them: in the order of their ids."""

import zlib
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from vouchrank.errors import VouchrankError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.state import count_graph
from vouchrank.ranking.data.arrays import Ints

MEMBERS_PER_PAGE = 50_000
_TYPES = {"node": "int64", "member": "str", "name": "str"}


class Roster:
    """Node ids are good for one run only: Neo4j gives those of deleted nodes to new ones."""

    def __init__(
        self, database: Database, *, ids: Sequence[str] | None = None, nodes: Ints | None = None
    ) -> None:
        """With ``ids`` or ``nodes``, only those members are read. They keep their order."""
        self.is_whole = ids is None and nodes is None
        pages = _pages(database) if self.is_whole else _some(database, ids or (), nodes)
        everyone = pd.concat(pages).sort_values("member", ignore_index=True)
        if not self.is_whole:
            everyone = everyone.drop_duplicates("node", ignore_index=True)
        self.total = len(everyone) if self.is_whole else count_graph(database)["members"]
        """How many members the graph has."""
        self.table = everyone[["member", "name"]]
        self.nodes: Ints = everyone["node"].to_numpy()
        if len(self.nodes) and self.nodes.max() >= 2**31:
            raise VouchrankError(
                "The database has over 2,147,483,647 nodes. Give vouchrank one of its own."
            )
        # 1 + each node's number. The system hands out zeroed pages lazily, so gaps cost nothing.
        self._by_node = np.zeros(self.nodes.max(initial=0) + 2, dtype=np.uint32)
        self._by_node[self.nodes] = np.arange(1, len(self.nodes) + 1)

    def __len__(self) -> int:
        return len(self.nodes)

    def digest(self) -> int:
        """The same wherever the same nodes get the same numbers."""
        return zlib.crc32(np.ascontiguousarray(self.nodes).data)

    def numbers(self, members: Collection[str]) -> Ints:
        """The numbers of those of ``members`` who are in the graph, in ascending order."""
        return np.flatnonzero(self.table["member"].isin(members))

    def positions(self, nodes: Ints) -> Ints:
        """Each node's number, or -1 for one that is not a member."""
        return self._by_node.take(nodes, mode="clip").astype(np.int64) - 1


def split_nodes(nodes: Ints, most: int) -> list[Ints]:
    """In the store's order, for one query each. There is always a part, if only an empty one."""
    return np.array_split(np.sort(nodes), len(nodes) // most + 1)


def _pages(database: Database) -> Iterator[pd.DataFrame]:
    """Each page asks for one member too many, who begins the next."""
    first: str | None = ""
    while first is not None:
        columns = database.one("extract/members", first=first, most=MEMBERS_PER_PAGE + 1)
        first = columns["member"][-1] if len(columns["member"]) > MEMBERS_PER_PAGE else None
        page = pd.DataFrame(columns).iloc[:MEMBERS_PER_PAGE]
        yield page.astype(_TYPES)


def _some(database: Database, ids: Sequence[str], nodes: Ints | None) -> Iterator[pd.DataFrame]:
    numbers = [] if nodes is None else nodes.tolist()
    for start in range(0, max(len(ids), len(numbers), 1), MEMBERS_PER_PAGE):
        page = slice(start, start + MEMBERS_PER_PAGE)
        columns = database.one("extract/some_members", ids=[*ids[page]], nodes=numbers[page])
        yield pd.DataFrame(columns).astype(_TYPES)
