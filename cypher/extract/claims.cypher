// Who claims each skill, a row at a time. All at once could fill the heap.
MATCH (s:Skill) WHERE s.name STARTS WITH ''
CALL (s) {
  MATCH (m:Member)-[:CLAIMS]->(s) WHERE m.id STARTS WITH ''
  RETURN collect(m.id) AS member
}
RETURN member, s.name AS skill
