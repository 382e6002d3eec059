// Each of $rows is a member and their day of leaving, or null.
UNWIND $rows AS row
MATCH (m:Member {id: row[0]})
SET m.vouchrankLeft = date(row[1])
