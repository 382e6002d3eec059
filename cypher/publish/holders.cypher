// The members who have any of the score properties $keys.
MATCH (m:Member) WHERE any(key IN $keys WHERE m[key] IS NOT NULL)
RETURN collect(id(m)) AS nodes
