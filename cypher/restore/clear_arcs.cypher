// Our relationships that start at the members $node. $ours gives the label that each type leads to.
UNWIND $node AS node
MATCH (m:Member)-[r]->(other) WHERE id(m) = node AND $ours[type(r)] IN labels(other)
DELETE r
RETURN count(*) AS deleted
