// The name and the stored aliases of each of $members.
UNWIND $members AS member
MATCH (m:Member {id: member})
RETURN member, toStringOrNull(m.name) AS name, [] + coalesce(m.vouchrankAliases, []) AS aliases,
       EXISTS { (m)-[:VOUCHRANK_DETAIL]->(m) } AS has_details
