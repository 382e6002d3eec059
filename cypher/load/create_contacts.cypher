UNWIND range(0, size($start) - 1) AS i
MATCH (member) WHERE id(member) = $start[i]
MATCH (contact) WHERE id(contact) = $end[i]
CREATE (member)-[:KNOWS {vouchrankOrigins: split($origins[i], ',')}]->(contact)
