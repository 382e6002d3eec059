// How many scores there are. A graph that never had one is spared the scan.
CALL db.propertyKeys() YIELD propertyKey WHERE propertyKey STARTS WITH 'authority:'
WITH propertyKey LIMIT 1
MATCH (m:Member)
RETURN sum(size([key IN keys(m) WHERE key STARTS WITH 'authority:'])) AS scores
