// The claims of $members.
UNWIND $members AS member
MATCH (:Member {id: member})-[:CLAIMS]->(s:Skill)
RETURN member, s.name AS skill
