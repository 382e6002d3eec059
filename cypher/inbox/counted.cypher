// How many transactions were made without the lease. Its lock waits for one that is committing,
// and holds off the next. Roll it back.
MATCH (counter:VouchrankUnleased)
SET counter.commits = counter.commits
RETURN sum(counter.commits) AS commits
