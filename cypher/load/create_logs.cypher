UNWIND range(0, size($start) - 1) AS i
MATCH (member) WHERE id(member) = $start[i]
CREATE (member)-[:VOUCHRANK_WORKED {
  repository: $repository[i], log: $log[i],
  vouchrankOrigins: split($origins[i], ','), vouchrankStated: $stated[i]
}]->(member)
