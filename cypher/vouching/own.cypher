// What $member gave, claims and declines, with the origins of each. Own work is left out.
MATCH (m:Member {id: $member})
RETURN coalesce(toStringOrNull(m.name), m.id) AS name, m.vouchrankHidden IS NOT NULL AS hidden,
COLLECT {
  MATCH (m)-[e:ENDORSES]->(other:Member) WHERE other <> m AND e.skill STARTS WITH ''
  WITH e, other, coalesce(last([] + e.repeatedAt), e.date) AS date
  RETURN {kind: 'endorsements', member: other.id, skill: e.skill, origins: /* origins */ e,
          at: /* microseconds */ date}
} + COLLECT {
  MATCH (m)-[r:CLAIMS]->(s:Skill)
  RETURN {kind: 'claims', member: null, skill: s.name, origins: /* origins */ r, at: $undated}
} + COLLECT {
  MATCH (m)-[:VOUCHRANK_DECLINED]->(s:Skill)
  RETURN {kind: 'declined', member: null, skill: s.name, origins: [$origin], at: $undated}
} AS rows
