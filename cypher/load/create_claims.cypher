// Relationships of $type from members to skills.
UNWIND range(0, size($start) - 1) AS i
MATCH (member) WHERE id(member) = $start[i]
MATCH (skill) WHERE id(skill) = $end[i]
CREATE (member)-[:$($type) {vouchrankOrigins: split($origins[i], ',')}]->(skill)
