// Everyone who has an endorsement or own work for one of $skills, and how many others endorse them.
MATCH (endorser:Member)-[e:ENDORSES]->(m:Member) WHERE e.skill IN $skills AND m.id IS :: STRING NOT NULL
WITH m, count(DISTINCT CASE WHEN endorser <> m THEN endorser END) AS endorsers
RETURN collect(m.id) AS members, collect(endorsers) AS endorsers
