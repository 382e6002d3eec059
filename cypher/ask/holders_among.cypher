// Those of $members whose property $key is at least $floor.
UNWIND $members AS member
MATCH (m:Member {id: member}) WHERE m[$key] >= $floor
  AND ($include_left OR NOT /* has_left */ m)
RETURN collect(m.id) AS member, collect(coalesce(toStringOrNull(m.name), m.id)) AS name,
       collect(m[$key]) AS authority
