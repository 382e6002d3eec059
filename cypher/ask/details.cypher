// The details of each of $members that readers may see. A day of leaving that is yet to come is not.
UNWIND $members AS member
MATCH (m:Member {id: member})
WITH member, m, [(m)-[detail:VOUCHRANK_DETAIL]->(m) | detail] AS details
WITH {
  member: member,
  email: [it IN details WHERE it.column = 'email' | toString(it.value)][0],
  title: [it IN details WHERE it.column = 'title' | toString(it.value)][0],
  link: [it IN details WHERE it.column = 'link' | toString(it.value)][0],
  left: CASE WHEN /* has_left */ m THEN toString(m.vouchrankLeft) END,
  last_active: toString(/* last_active */ m)
} AS row
RETURN collect(row) AS rows
