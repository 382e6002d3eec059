MATCH (record:$($label))
DELETE record
