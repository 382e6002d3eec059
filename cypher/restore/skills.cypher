// The properties $ours become those of the backup. Any other is set only where the node lacks it.
UNWIND $rows AS row
MERGE (s:Skill {name: row.values.name})
WITH s, row, properties(s) AS was
SET s = row.values
FOREACH (key IN [key IN keys(was) WHERE NOT key IN $ours] | SET s[key] = was[key])
RETURN row.values.name AS key, id(s) AS node
