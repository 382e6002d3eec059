// The members at which a relationship of $type starts that touches $nodes, or is for one of $skills.
CALL () {
  UNWIND $nodes AS node
  MATCH (n)-[r:$($type)]-() WHERE id(n) = node
  RETURN startNode(r) AS start
  UNION
  MATCH (start)-[r:ENDORSES]->() WHERE $type = 'ENDORSES' AND r.skill IN $skills
  RETURN start
}
WITH start WHERE start:Member
RETURN collect(id(start)) AS nodes
