// Everyone with the property $key who is endorsed under one of the spellings $own.
// With $own_work, an endorsement of oneself counts too.
UNWIND $own AS skill
MATCH (endorser)-[:ENDORSES {skill: skill}]->(m) WHERE $own_work OR endorser <> m
WITH DISTINCT m
WITH m, m.id AS member, m[$key] AS authority
WHERE authority IS :: FLOAT NOT NULL AND member IS :: STRING NOT NULL AND m:Member
RETURN collect(member) AS member, collect(authority) AS authority
