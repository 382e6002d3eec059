// The entries that wait for the lease, and those that wait only for a ranking.
OPTIONAL MATCH (entry:VouchrankInbox)
RETURN count(entry) - count(entry.applied) AS unapplied, count(entry.applied) AS unranked,
       min(entry.at) AS oldest
