// When the first and the last endorsement were given, in microseconds. Null if none has a date.
MATCH ()-[e:ENDORSES]->()
WITH /* microseconds */ e.date AS moment, e.repeatedAt[-1] AS again WHERE moment <> $undated
WITH moment, /* microseconds */ again AS latest
RETURN min(moment) AS first, max(CASE WHEN latest > moment THEN latest ELSE moment END) AS last
