// Those of the members $nodes who are not held by $origin alone.
UNWIND $nodes AS node
MATCH (m) WHERE id(m) = node
WITH m, /* origins */ m AS origins WHERE origins <> [$origin]
RETURN collect([id(m), origins, m.vouchrankStated]) AS rows
