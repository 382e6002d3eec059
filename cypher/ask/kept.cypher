// Each kept value, and how many members have it, apart from the $unlisted.
CALL () {
  MATCH (kept:VouchrankKept) RETURN kept, COUNT { (kept)<-[:VOUCHRANK_KEPT]-() } AS members
  UNION ALL
  UNWIND $unlisted AS member
  MATCH (:Member {id: member})-[:VOUCHRANK_KEPT]->(kept:VouchrankKept) RETURN kept, -1 AS members
}
WITH kept, sum(members) AS members WHERE members > 0
RETURN kept.column AS column, kept.value AS value, members
ORDER BY column, members DESC, value
