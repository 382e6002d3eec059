// Each member's kept values, which have no part of their own.
MATCH (m:Member)-[r:VOUCHRANK_KEPT]->(kept:VouchrankKept) WHERE m.id IS :: STRING NOT NULL
RETURN m.id AS start, properties(kept) AS values, r {.vouchrankOrigins, .vouchrankStated} AS origins
