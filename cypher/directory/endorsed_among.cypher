// For each skill, those of $members who have direct evidence for it.
UNWIND $members AS member
MATCH (m:Member {id: member})<-[e:ENDORSES]-()
WITH member, [e.skill][0] AS skill WHERE skill IS :: STRING NOT NULL
RETURN skill, collect(DISTINCT member) AS members
