// The origins that were loaded, the latest last.
MATCH (origin:VouchrankOrigin)
RETURN origin.name AS origin, origin.loadedAt.epochMillis AS loaded_at
ORDER BY origin.loadedAt
