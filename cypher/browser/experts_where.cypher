// Experts by a kept column
// :param {skill: 'Python', column: 'Office', value: 'Oslo'}
// It needs a load with --keep Office.
MATCH (s:Skill) WHERE toLower(s.name) = toLower($skill)
MATCH (m:Member)-[:VOUCHRANK_KEPT]->(kept:VouchrankKept)
WHERE toLower(kept.column) = toLower($column) AND toLower(kept.value) = toLower($value)
WITH s, m, m['authority:' + s.name] AS authority
WHERE authority IS NOT NULL AND m.vouchrankHidden IS NULL
  AND NOT coalesce(m.vouchrankLeft <= date(), false) AND NOT (m)-[:VOUCHRANK_DECLINED]->(s)
RETURN m.id AS member, m.name AS name, authority
ORDER BY authority DESC, member
LIMIT 20
