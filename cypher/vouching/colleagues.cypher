// The contacts of $member, and those who share with them a value in one of the kept $columns that
// at most $most members have, such as a team.
MATCH (m:Member {id: $member})
CALL (m) {
  MATCH (m)-[:KNOWS]-(other:Member) RETURN other
  UNION
  MATCH (m)-[:VOUCHRANK_KEPT]->(kept:VouchrankKept)
  WHERE kept.column IN $columns AND COUNT { (kept)<-[:VOUCHRANK_KEPT]-() } <= $most
  MATCH (kept)<-[:VOUCHRANK_KEPT]-(other:Member) RETURN other
}
RETURN other.id AS member
