// Whoever has one of $texts, which are in lower case, as id or name, or an alias in $digests.
MATCH (m:Member)
WHERE toLower(toStringOrNull(m.id)) IN $texts OR toLower(toStringOrNull(m.name)) IN $texts
  OR any(digest IN m.vouchrankAliases WHERE digest IN $digests)
RETURN collect(id(m)) AS nodes
