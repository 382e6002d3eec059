UNWIND range(0, size($start) - 1) AS i
MATCH (member) WHERE id(member) = $start[i]
MATCH (kept:VouchrankKept {key: $key[i]})
CREATE (member)-[:VOUCHRANK_KEPT {
  vouchrankOrigins: split($origins[i], ','), vouchrankStated: $stated[i]
}]->(kept)
