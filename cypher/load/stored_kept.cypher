// The kept values of the members $nodes, in the manner of stored_endorsements.cypher.
UNWIND $nodes AS node
MATCH (member)-[r:VOUCHRANK_KEPT]->(kept:VouchrankKept) WHERE id(member) = node
WITH *, /* origins */ r AS origins WHERE $others OR $origin IN origins
RETURN collect(id(r)) AS relationship, collect(node) AS start, collect(kept.column) AS column,
       collect(kept.key) AS key, collect(coalesce(toStringOrNull(kept.value), '')) AS value,
       collect(CASE WHEN origins <> [$origin] THEN [id(r), origins, r.vouchrankStated] END) AS shared
