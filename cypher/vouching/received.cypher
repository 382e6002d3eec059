// Who vouches for $member, by skill, the most endorsed first.
MATCH (m:Member {id: $member})<-[e:ENDORSES]-(other:Member) WHERE other <> m
WITH toStringOrNull(e.skill) AS skill, collect(other.id) AS endorsers WHERE skill IS NOT NULL
RETURN skill, endorsers
ORDER BY size(endorsers) DESC, skill
