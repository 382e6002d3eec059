// The relationships of $type from the members $nodes to skills, in the manner of stored_endorsements.cypher.
UNWIND $nodes AS node
MATCH (member)-[r:$($type)]->(skill:Skill) WHERE id(member) = node
WITH *, /* origins */ r AS origins WHERE $others OR $origin IN origins
RETURN collect(id(r)) AS relationship, collect(node) AS start, collect(id(skill)) AS end,
       collect(CASE WHEN origins <> [$origin] THEN [id(r), origins, null] END) AS shared
