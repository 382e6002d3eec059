// Who has each value of one detail, which may be stored under several spellings, $columns.
MATCH (m:Member)-[detail:VOUCHRANK_DETAIL]->(m) WHERE detail.column IN $columns
RETURN detail.value AS value, collect(m.id) AS member
ORDER BY size(member) DESC, value
