// Experts in several skills at once
// :param {skills: ['Python', 'Leadership']}
// Best first by the weakest of their scores.
UNWIND $skills AS wanted
OPTIONAL MATCH (s:Skill) WHERE toLower(s.name) = toLower(wanted)
WITH collect('authority:' + coalesce(s.name, wanted)) AS keys
MATCH (m:Member) WHERE all(key IN keys WHERE m[key] IS NOT NULL) AND m.vouchrankHidden IS NULL
  AND NOT coalesce(m.vouchrankLeft <= date(), false)
  AND none(key IN [(m)-[:VOUCHRANK_DECLINED]->(s) | 'authority:' + s.name] WHERE key IN keys)
WITH m, [key IN keys | m[key]] AS authorities
UNWIND authorities AS authority
RETURN m.id AS member, m.name AS name, authorities, min(authority) AS weakest
ORDER BY weakest DESC, member
LIMIT 20
