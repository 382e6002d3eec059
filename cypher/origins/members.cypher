// The members whom $origin holds. It must not be the default one.
MATCH (m:Member) WHERE $origin IN m.vouchrankOrigins AND m.id IS :: STRING NOT NULL
RETURN m.id AS member
