// Everyone above a percentile
// :param {skill: 'Python', percentile: 90}
MATCH (s:Skill) WHERE toLower(s.name) = toLower($skill)
MATCH (r:VouchrankRanking {skill: s.name})
// floors lists the lowest score of each group of ties, and ahead how many members beat it.
UNWIND range(0, size(r.fences) - 1) AS part
WITH s, r['floors' + part] AS floors, r['ahead' + part] AS ahead
UNWIND range(0, size(ahead) - 2) AS i
WITH * WHERE 100.0 * (s.members - ahead[i + 1]) / s.members >= $percentile
WITH s, 'authority:' + s.name AS key, min(floors[i]) AS floor
MATCH (m:Member) WHERE m[key] >= floor AND m.vouchrankHidden IS NULL
  AND NOT coalesce(m.vouchrankLeft <= date(), false) AND NOT (m)-[:VOUCHRANK_DECLINED]->(s)
RETURN m.id AS member, m.name AS name, m[key] AS authority, m[key] * s.scale AS pagerank
ORDER BY authority DESC, member
