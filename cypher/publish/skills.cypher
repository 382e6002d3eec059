// Each skill's own numbers, and its top members.
UNWIND $skills AS row
MERGE (s:Skill {name: row.name})
SET s += row.skill, s.rankedAt = datetime()
WITH s, row
CALL (s) { MATCH (s)<-[old:EXPERT_IN]-(:Member) DELETE old }
UNWIND row.leaders AS leader
MATCH (m:Member) WHERE id(m) = leader.node
CREATE (m)-[:EXPERT_IN {rank: leader.rank, authority: leader.authority}]->(s)
