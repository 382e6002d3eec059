UNWIND range(0, size($start) - 1) AS i
MATCH (member) WHERE id(member) = $start[i]
CREATE (member)-[:VOUCHRANK_DETAIL {
  column: $column[i], value: $value[i],
  vouchrankOrigins: split($origins[i], ','), vouchrankStated: $stated[i]
}]->(member)
