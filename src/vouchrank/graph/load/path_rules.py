"""Each repository's rules on paths, by which `experts --path` finds a file's skill."""

from vouchrank.graph.stored.origins import RowRule, joined
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import DEFAULT_ORIGIN
from vouchrank.network import Network

REPOSITORIES = RowRule(("name",), ("rules",))


def write_path_rules(
    writer: Writer, network: Network, *, replace: bool, origin: str = DEFAULT_ORIGIN
) -> None:
    """To replace the endorsements is to replace the repositories that they came from."""
    replace = replace and "endorsements" in network.kinds
    if not (network.path_rules or replace):
        return
    stored = {
        row["name"]: REPOSITORIES.statements(joined(row["origins"]), row["stated"], [row["rules"]])
        for row in writer.database.read("paths/read")
    }
    changed = []
    for name in {*network.path_rules, *(stored if replace else ())}:
        was, rules = stored.get(name, {}), network.path_rules.get(name)
        now = REPOSITORIES.restated(was, origin, [rules] if rules else None)
        if [*now.items()] != [*was.items()]:
            changed.append([name, *(REPOSITORIES.cells(now) if now else ())])
    if changed:
        with writer.transaction() as transaction:
            transaction.run("paths/write", rows=changed)
