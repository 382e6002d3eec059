UNWIND $nodes AS node
MATCH (entry:VouchrankInbox) WHERE id(entry) = node
DELETE entry
