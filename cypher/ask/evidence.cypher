// The skills that $member has a score for, claims, is directly endorsed for, or endorses for.
MATCH (m:Member {id: $member})
RETURN [key IN keys(m) WHERE key STARTS WITH 'authority:' | substring(key, 10)] AS scored,
       [(m)-[:CLAIMS]->(s:Skill) WHERE s.name IS :: STRING NOT NULL | s.name] AS claimed,
       [(m)-[:VOUCHRANK_DECLINED]->(s:Skill) | s.name] AS declined,
       CASE WHEN /* has_left */ m THEN toString(m.vouchrankLeft) END AS left,
       COLLECT {
         MATCH (m)-[e:ENDORSES]->() WHERE e.skill IS :: STRING NOT NULL RETURN DISTINCT e.skill
       } AS gave,
       [(m)-[e:ENDORSES]->(m) WHERE e.skill IS :: STRING NOT NULL | e.skill] AS worked,
       COLLECT {
         MATCH (m)<-[e:ENDORSES]-(endorser:Member) WHERE endorser <> m AND e.skill IS :: STRING NOT NULL
         WITH e.skill AS skill, count(DISTINCT endorser) AS endorsers
         RETURN [skill, endorsers]
       } AS endorsed
