// The members with one of $ids, and those among $nodes, in the columns of members.cypher.
CALL () {
  UNWIND $ids AS id MATCH (m:Member {id: id}) RETURN m
  UNION
  UNWIND $nodes AS node MATCH (m) WHERE id(m) = node AND m:Member RETURN m
}
WITH m, m.id AS id WHERE id IS :: STRING NOT NULL
RETURN collect(id(m)) AS node, collect(id) AS member,
       collect(CASE WHEN m.name IS :: STRING NOT NULL THEN m.name ELSE id END) AS name
