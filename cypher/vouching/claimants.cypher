// Everyone who claims a skill.
MATCH (m:Member) WHERE EXISTS { (m)-[:CLAIMS]->(:Skill) } AND m.id STARTS WITH ''
RETURN collect(m.id) AS members
