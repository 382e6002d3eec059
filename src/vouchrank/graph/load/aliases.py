"""The other names that synonyms and taxonomies give a skill, by which a search finds it."""

from collections import defaultdict

from vouchrank.graph.stored.decisions import Merges
from vouchrank.graph.stored.kinds import ALIAS_PROPERTIES as ALIAS_PROPERTIES
from vouchrank.graph.stored.origins import ORIGIN_PROPERTIES, RowRule, joined
from vouchrank.graph.writing.lease import Writer
from vouchrank.load_options import DEFAULT_ORIGIN
from vouchrank.names import skill_key
from vouchrank.network import Network

ALIASES = RowRule(
    ("skill",),
    tuple(ALIAS_PROPERTIES.values()),
    reloaded=lambda *both: [sorted({*one, *other}) for one, other in zip(*both, strict=True)],
    meaning=lambda lists: tuple(map(frozenset, lists)),
)
NONE = [[] for _ in ALIAS_PROPERTIES]  # type: ignore[var-annotated]


def write_aliases(
    writer: Writer, network: Network, *, replace: bool, origin: str = DEFAULT_ORIGIN
) -> None:
    """Call it once the skills are stored. With ``replace``, each kind replaces only its own."""
    if not (kinds := network.kinds & ALIAS_PROPERTIES.keys()):
        return
    loaded, merges = defaultdict(set), Merges.read(writer.database, "skill")
    for alias, skill, source in network.aliases[["alias", "skill", "source"]].to_numpy():
        loaded[source, skill_key(merges.resolve(skill))].add(alias)
    changed = []
    with writer.transaction() as transaction:
        for row in transaction.run("directory/stored_aliases", keys=[*ALIASES.values]):
            found = ALIASES.statements(joined(row["origins"]), row["stated"], row["aliases"])
            was = {name: lists for name, lists in found.items() if any(lists)}
            wanted = [
                sorted(loaded[kind, skill_key(row["skill"])].union(() if whole else stored))
                for kind, stored in zip(ALIAS_PROPERTIES, was.get(origin, NONE), strict=True)
                for whole in [replace and kind in kinds]
            ]
            if (now := ALIASES.restated(was, origin, wanted if any(wanted) else None)) != was:
                *lists, origins, stated = ALIASES.cells(now or {DEFAULT_ORIGIN: NONE})
                cells = *(each or None for each in lists), origins and origins.split(","), stated
                values = dict(zip((*ALIASES.values, *ORIGIN_PROPERTIES), cells, strict=True))
                changed.append({"skill": row["skill"], "values": values})
        transaction.run("directory/set_aliases", rows=changed)
