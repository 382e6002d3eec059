// Only a graph that has had leavers pays for a look at every member.
CALL () {
  MATCH (graph:Vouchrank {leavers: true}) WITH graph LIMIT 1
  MATCH (m:Member) WHERE /* has_left */ m
  RETURN collect(m.id) AS left
}
CALL () {
  MATCH (m:Member)-[:VOUCHRANK_DECLINED]->(s:Skill)
  WITH s.name AS skill, collect(m.id) AS members
  RETURN collect([skill, members]) AS declined
}
CALL () { MATCH (request:VouchrankDecision {kind: 'hide'}) RETURN collect(request.member) AS hidden }
RETURN hidden, left, declined
