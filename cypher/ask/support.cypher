// What each of $members has for one skill. $own are its spellings, and $sources those that imply it.
UNWIND $members AS member
MATCH (m:Member {id: member})
CALL (m) {
  MATCH (m)<-[e:ENDORSES]-(endorser:Member) WHERE endorser <> m
  WITH endorser, [e.skill][0] AS skill WHERE skill IN $sources
  RETURN count(DISTINCT CASE WHEN skill IN $own THEN endorser END) AS endorsers, count(*) > 0 AS deduced
}
RETURN member, endorsers, deduced, toString(/* last_active */ m) AS last_active,
       CASE WHEN /* has_left */ m THEN toString(m.vouchrankLeft) END AS left,
       endorsers = 0 AND EXISTS { (m)-[e:ENDORSES]->() WHERE [e.skill][0] IN $own } AS gave,
       endorsers = 0 AND EXISTS { (m)-[e:ENDORSES]->(m) WHERE [e.skill][0] IN $own } AS worked,
       endorsers = 0 AND EXISTS { (m)-[:CLAIMS]->(s:Skill) WHERE s.name IN $own } AS claimed
