// The relationships of $type from the label $start to $end, whose nodes go by the properties $keys.
MATCH (a:$($start))-[r:$($type)]->(b:$($end))
WITH r, a[$keys[0]] AS start, b[$keys[1]] AS end WHERE [start, end] IS :: LIST<STRING NOT NULL>
RETURN start, end, properties(r) AS values
