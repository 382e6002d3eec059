// The nodes with $label. Where they have a $key, one that is not text makes the node a stranger's.
MATCH (n:$($label)) WHERE $key IS NULL OR n[$key] IS :: STRING NOT NULL
RETURN properties(n) AS values
