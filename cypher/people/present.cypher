// How many members have not left, and those of them whom no origin but $origin lists as here.
MATCH (m:Member) WHERE NOT /* has_left */ m
WITH m, EXISTS {
  (m)-[here:VOUCHRANK_DETAIL {column: 'here'}]->(m) WHERE /* origins */ here <> [$origin]
} AS stays
RETURN count(m) AS present, collect(CASE WHEN NOT stays THEN m.id END) AS members
