// Leavers who still have an EXPERT_IN. And, in a graph that knows of no leaving, the skills whose
// leader was in the data $days before its newest date, and has done nothing since.
OPTIONAL MATCH (graph:Vouchrank {leavers: true})
WITH count(graph) > 0 AS knows
CALL (knows) {
  UNWIND CASE WHEN knows THEN [1] END AS once
  MATCH (m:Member)-[:EXPERT_IN]->() WHERE /* has_left */ m
  RETURN collect(DISTINCT m.id) AS left
}
CALL (knows) {
  MATCH (origin:VouchrankOrigin) WHERE NOT knows
  WITH max(origin.newest) AS newest WHERE newest IS NOT NULL
  WITH date(newest) - duration({days: $days}) AS first
  MATCH (m:Member)-[:EXPERT_IN {rank: 1}]->(s:Skill)
  WITH first, m, collect(s.name) AS led
  WITH first, m, led, /* last_active */ m AS active
  WITH led, CASE WHEN active IS NOT NULL THEN active < first ELSE EXISTS {
    (m)<-[e:ENDORSES]-() WHERE e.date < datetime({date: first})
  } END AS is_silent
  UNWIND led AS skill
  RETURN count(DISTINCT skill) AS skills, collect(DISTINCT CASE WHEN is_silent THEN skill END) AS silent
}
RETURN left, skills, silent
