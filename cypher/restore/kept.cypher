UNWIND $rows AS row
MATCH (m) WHERE id(m) = row.start
MERGE (kept:VouchrankKept {key: row.values.key})
SET kept = row.values
CREATE (m)-[r:VOUCHRANK_KEPT]->(kept)
SET r += coalesce(row.origins, {})
