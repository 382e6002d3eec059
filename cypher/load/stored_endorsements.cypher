// The endorsements that the members $nodes gave, as parallel columns: those that $origin holds, and
// with $others the rest too. `shared` lists those that are not its alone.
UNWIND $nodes AS node
MATCH (endorser)-[e:ENDORSES]->(endorsee:Member)
WHERE id(endorser) = node AND e.skill STARTS WITH ''
WITH *, /* origins */ e AS origins WHERE $others OR $origin IN origins
RETURN collect(id(e)) AS relationship, collect(node) AS start, collect(id(endorsee)) AS end,
       collect(e.skill) AS skill,
       collect(/* microseconds */ e.date) AS date,
       collect(CASE WHEN e.times >= 2 THEN [id(e)] + /* repeats */ e END) AS repeats,
       collect(CASE WHEN origins <> [$origin] THEN [id(e), origins, e.vouchrankStated] END) AS shared
