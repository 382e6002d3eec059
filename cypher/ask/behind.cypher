// All that decides what $member receives: each endorsement, to anyone, that the member or their
// endorsers gave for the skills $sources. Dates and endorsees' scores are read if an option asks.
MATCH (m:Member {id: $member})
CALL (m) {
  MATCH (m)<-[e:ENDORSES]-(endorser:Member)
  WHERE endorser <> m AND [e.skill][0] IN $sources AND endorser.id IS :: STRING NOT NULL
  RETURN collect(DISTINCT endorser) AS endorsers
}
CALL (m, endorsers) {
  UNWIND endorsers + m AS endorser
  MATCH (endorser)-[e:ENDORSES]->(endorsee:Member)
  // Wrapped in a list so that the planner starts at the member, not at the index of skills.
  WITH endorser, e, endorsee, [e.skill][0] AS skill
  WHERE skill IN $sources AND (NOT $contacts_only OR EXISTS { (endorser)-[:KNOWS]-(endorsee) })
    AND endorsee.id IS :: STRING NOT NULL
  RETURN collect(id(endorser) * 4294967296 + id(endorsee)) AS pairs, collect(skill) AS skills,
         collect(CASE WHEN $hits THEN coalesce(toFloatOrNull(endorsee[$key]), 0.0) END) AS theirs,
         collect(CASE WHEN $dated THEN /* microseconds */ e.date END) AS dates,
         collect(CASE WHEN e.times >= 2 THEN /* repeats */ e ELSE [1] END) AS repeats,
         collect(CASE WHEN endorsee = m THEN /* origins */ e END) AS origins
}
OPTIONAL MATCH (base:VouchrankBase {digest: $base})
RETURN id(m) AS node, toFloatOrNull(m[$key]) AS authority, pairs, skills, dates, repeats, theirs,
       origins, [u IN endorsers | id(u)] AS nodes, [u IN endorsers | u.id] AS ids,
       [u IN endorsers | coalesce(toStringOrNull(u.name), u.id)] AS names,
       [u IN endorsers | coalesce(toFloatOrNull(u[$key]), $unendorsed)] AS authorities,
       [i IN range(0, coalesce(size(base.members), 0) - 1)
         WHERE base.members[i] = m.id | base.authority[i]][0] AS base
