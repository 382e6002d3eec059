"""The right to write: the lease, the order of locks, batches. May import `freshness`."""
