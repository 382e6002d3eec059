"""The right to write: the lease, locks, batches, the inbox and tokens. May import `freshness`."""
