// The members who have an endorsement or a claim of their own in $origin, and the endorsements.
MATCH (m:Member) WHERE $origin IN m.vouchrankOrigins
MATCH (m)-[r:ENDORSES|CLAIMS]->() WHERE $origin IN r.vouchrankOrigins
RETURN count(DISTINCT m) AS members, count(CASE type(r) WHEN 'ENDORSES' THEN 1 END) AS vouches
