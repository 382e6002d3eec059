// The ends of each of $rows are node ids.
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row.start
MATCH (b) WHERE id(b) = row.end
CREATE (a)-[r:$($type)]->(b)
SET r = row.values
