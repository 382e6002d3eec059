// The type must be a key of $ours: Neo4j reuses the id of a relationship that was deleted meanwhile.
UNWIND $relationship AS id
MATCH ()-[r]->() WHERE id(r) = id AND $ours[type(r)] IS NOT NULL
DELETE r
