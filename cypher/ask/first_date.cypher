// When the earliest endorsement was given, in microseconds, or null if none has a date.
MATCH (:Member)-[e:ENDORSES]->(:Member)
WITH /* microseconds */ e.date AS moment WHERE moment <> $undated
RETURN min(moment) AS moment
