// The title of each of $members who has one.
UNWIND $members AS member
MATCH (m:Member {id: member})-[detail:VOUCHRANK_DETAIL {column: 'title'}]->(m)
WHERE m.vouchrankHidden IS NULL
RETURN collect([member, toString(detail.value)]) AS titles
