// How many relationships of $type each origin holds.
MATCH (:Member)-[r:$($type)]->()
UNWIND /* origins */ r AS origin
RETURN toString(origin) AS origin, count(*) AS rows
