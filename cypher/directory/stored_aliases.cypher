// Every skill with the names in each of its properties $keys, and the origins of those.
MATCH (s:Skill) WHERE s.name STARTS WITH ''
RETURN s.name AS skill, [key IN $keys | toStringList([] + coalesce(s[key], []))] AS aliases,
       /* origins */ s AS origins, s.vouchrankStated AS stated
