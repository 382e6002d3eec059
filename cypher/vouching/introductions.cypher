// The shortest ways from $start to $end over up to three contacts, none through the $unlisted.
MATCH (start:Member {id: $start}), (end:Member {id: $end}) WHERE start <> end
MATCH path = allShortestPaths((start)-[:KNOWS*..3]-(end))
WHERE all(n IN nodes(path) WHERE n:Member AND NOT n.id IN $unlisted)
WITH DISTINCT [n IN nodes(path)[1..-1] |
  {member: n.id, name: coalesce(toStringOrNull(n.name), n.id)}] AS through
RETURN through
ORDER BY [each IN through | each.name]
LIMIT $most
