// Counts this transaction for the receipts. The lock on the counter puts all such transactions in
// one order. Two that begin at once on a new graph may make two counters, of which one is used.
MERGE (counter:VouchrankUnleased)
WITH counter ORDER BY id(counter) LIMIT 1
SET counter.commits = coalesce(counter.commits, 0) + 1
