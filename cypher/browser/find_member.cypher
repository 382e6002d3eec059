// Find a member's id
// :param {name: 'Dahl'}
MATCH (m:Member) WHERE toLower(m.name) CONTAINS toLower($name) AND m.vouchrankHidden IS NULL
  AND NOT coalesce(m.vouchrankLeft <= date(), false)
RETURN m.id AS member, m.name AS name
ORDER BY name, member
LIMIT 50
