// Scores and the properties $ours become those of the backup. Any other is set only where the node lacks it.
UNWIND $rows AS row
MERGE (m:Member {id: row.values.id})
WITH m, row, properties(m) AS was
SET m = row.values
FOREACH (key IN [key IN keys(was) WHERE NOT key IN $ours AND NOT key STARTS WITH 'authority:'] |
  SET m[key] = was[key])
RETURN row.values.id AS key, id(m) AS node
