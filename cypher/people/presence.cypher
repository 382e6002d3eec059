// What decides whether each of $members has left. Their endorsements are read only if $timed.
UNWIND $members AS member
MATCH (m:Member {id: member})
WITH {
  member: member, was: toString(m.vouchrankLeft), origins: /* origins */ m,
  left: [(m)-[it:VOUCHRANK_DETAIL {column: 'left'}]->(m) | it.value][0],
  here: coalesce([(m)-[it:VOUCHRANK_DETAIL {column: 'here'}]->(m) | /* origins */ it][0], []),
  active: CASE WHEN $timed THEN toString(/* last_active */ m) END,
  undated: CASE WHEN $timed THEN EXISTS { (m)-[e:ENDORSES]->() WHERE e.date IS NULL } END
} AS row
RETURN collect(row) AS rows
