// The origins other than $origin that hold a row at each of the members $nodes.
UNWIND $nodes AS node
MATCH (m)-[r]-(other) WHERE id(m) = node AND $ours[type(r)] IN labels(other)
UNWIND /* origins */ r AS origin
WITH node, origin WHERE origin <> $origin
RETURN node, collect(DISTINCT toString(origin)) AS origins
