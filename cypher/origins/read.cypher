// The origins that were loaded, the latest last.
MATCH (record:VouchrankOrigin)
RETURN record.name AS origin, record.loadedAt.epochMillis AS loaded_at
ORDER BY record.loadedAt
