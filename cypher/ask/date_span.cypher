// When the first and the last endorsement were given, in microseconds. Null if none has a date.
MATCH ()-[e:ENDORSES]->()
WITH /* microseconds */ e.date AS moment,
     CASE WHEN e.times >= 2 THEN /* repeats */ e ELSE [] END AS repeats
WHERE moment <> $undated
RETURN min(moment) AS first, max(coalesce(repeats[1..][-1], moment)) AS last
