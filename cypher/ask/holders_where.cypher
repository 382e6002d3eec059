// As holders.cypher, among those who have one of the kept values in each list of nodes of $wanted.
// With no $floor, all of them.
MATCH (first) WHERE id(first) IN $wanted[0]
MATCH (first)<-[:VOUCHRANK_KEPT]-(m)
WITH m, m[$key] AS authority WHERE $floor IS NULL OR authority >= $floor
WITH m, authority
WHERE all(nodes IN $wanted[1..] WHERE EXISTS { (m)-[:VOUCHRANK_KEPT]->(it) WHERE id(it) IN nodes })
  AND m:Member AND m.id STARTS WITH '' AND ($include_left OR NOT /* has_left */ m)
RETURN collect(m.id) AS member, collect(coalesce(toStringOrNull(m.name), m.id)) AS name,
       collect(authority) AS authority
