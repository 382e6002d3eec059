// The work logs of the members $nodes, in the manner of stored_endorsements.cypher.
UNWIND $nodes AS node
MATCH (member)-[r:VOUCHRANK_WORKED]->(member) WHERE id(member) = node
WITH *, /* origins */ r AS origins WHERE $others OR $origin IN origins
RETURN collect(id(r)) AS relationship, collect(node) AS start, collect(node) AS end,
       collect(r.repository) AS repository, collect(r.log) AS log,
       collect(CASE WHEN origins <> [$origin] THEN [id(r), origins, r.vouchrankStated] END) AS shared
