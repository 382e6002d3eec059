// The matrix Π. An implication made in Cypher with no source counts as given.
MATCH (from:Skill)-[i:IMPLIES]->(to:Skill)
WHERE from.name STARTS WITH '' AND to.name STARTS WITH ''
RETURN id(i) AS relationship, from.name AS from_skill, to.name AS to_skill,
       i.probability AS probability, coalesce(toStringOrNull(i.source), 'given') AS source,
       /* origins */ i AS origins, i.vouchrankStated AS stated
