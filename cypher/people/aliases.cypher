// The stored aliases of the members $nodes, as parallel columns.
UNWIND $nodes AS node
MATCH (m) WHERE id(m) = node
UNWIND m.vouchrankAliases AS digest
RETURN collect(m.id) AS member, collect(toString(digest)) AS digest
