// The skills that members who are $gone lead, and those in which the $others have a score.
UNWIND $gone AS member
MATCH (:Member {id: member})-[:EXPERT_IN]->(s:Skill)
RETURN s.name AS skill
UNION
UNWIND $others AS member
MATCH (m:Member {id: member})
UNWIND [key IN keys(m) WHERE key STARTS WITH 'authority:'] AS key
RETURN substring(key, 10) AS skill
