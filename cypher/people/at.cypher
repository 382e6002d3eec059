// Whose id is $address, which is in lower case, or whose alias has its $digest.
MATCH (m:Member) WHERE m.id STARTS WITH ''
WITH m, toLower(m.id) = $address AS is_id, coalesce($digest IN m.vouchrankAliases, false) AS is_alias
WHERE is_id OR is_alias
RETURN m.id AS member, is_id, is_alias, EXISTS {
  (m)-[detail:VOUCHRANK_DETAIL {column: 'email'}]->(m) WHERE toLower(detail.value) = $address
} AS is_email
