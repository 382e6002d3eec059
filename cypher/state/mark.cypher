// Cheap signs of change: each load leaves a new revision, most edits in Cypher alter a number, and
// each run that ends or dies leaves its trace on the lease. Only $implications takes a scan, of Π.
CALL () { MATCH (m:Member) RETURN count(m) AS members }
CALL () { MATCH (:Member)-[r:ENDORSES]->() RETURN count(r) AS endorsements }
CALL () { MATCH (:Member)-[r:KNOWS]->() RETURN count(r) AS contacts }
CALL () {
  UNWIND CASE WHEN $implications THEN [1] END AS once
  MATCH (:Skill)-[r:IMPLIES]->() WHERE coalesce(r.source, '') <> 'learned'
  RETURN sum(toInteger(toFloatOrNull(r.probability) * 1e9) % 4000000000 + 1) AS implications
}
OPTIONAL MATCH (graph:Vouchrank)
OPTIONAL MATCH (lease:VouchrankLease)
WITH *, coalesce(lease.expires > timestamp(), false) AS writing
RETURN graph.revision AS revision, members, endorsements, contacts, implications,
       lease.released AS released, CASE WHEN NOT writing THEN lease.token END AS abandoned, writing
LIMIT 1
