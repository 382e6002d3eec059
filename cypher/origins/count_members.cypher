MATCH (m:Member)
UNWIND /* origins */ m AS origin
RETURN toString(origin) AS origin, count(*) AS rows
