UNWIND $rows AS row
CREATE (record:$($label))
SET record = row.values
