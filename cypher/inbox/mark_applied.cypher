UNWIND $nodes AS node
MATCH (entry:VouchrankInbox) WHERE id(entry) = node
SET entry.applied = true
