// Everyone whose property $key is at least $floor.
MATCH (m:Member) WHERE m[$key] >= $floor AND m.id STARTS WITH ''
  AND ($include_left OR NOT /* has_left */ m)
RETURN collect(m.id) AS member, collect(coalesce(toStringOrNull(m.name), m.id)) AS name,
       collect(m[$key]) AS authority
