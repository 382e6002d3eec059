// The contacts that start at the members $nodes, as member × 2^32 + contact, by node id.
// The caller drops ends that are not members.
UNWIND $nodes AS node
MATCH (member)-[:KNOWS]->(contact) WHERE id(member) = node
RETURN collect(node * 4294967296 + id(contact)) AS pairs
