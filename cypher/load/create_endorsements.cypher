// Parallel columns. The ends are node ids, and a date is seconds and nanoseconds since 1970.
// Each of $repeats is null, or the count followed by the later dates in microseconds.
// $origins and $stated are as in set_origins.cypher, or null for the default origin.
UNWIND range(0, size($start) - 1) AS i
MATCH (endorser) WHERE id(endorser) = $start[i]
MATCH (endorsee) WHERE id(endorsee) = $end[i]
WITH *, $repeats[i][0] AS times, nullIf($repeats[i][1..], []) AS later
CREATE (endorser)-[:ENDORSES {
  skill: $skill[i],
  date: CASE WHEN $seconds[i] IS NOT NULL THEN datetime.fromepoch($seconds[i], $nanoseconds[i]) END,
  times: times,
  repeatedAt: /* moments */ later,
  vouchrankOrigins: split($origins[i], ','),
  vouchrankStated: $stated[i]
}]->(endorsee)
