// Whether $origin, and whether any origin, holds a row at each of the members $nodes, once $origin
// has let go of the relationships $released.
UNWIND $nodes AS node
MATCH (m) WHERE id(m) = node
CALL (m) {
  MATCH (m)-[r]-(other) WHERE $ours[type(r)] IN labels(other)
  UNWIND /* origins */ r AS origin
  WITH origin WHERE origin <> $origin OR NOT id(r) IN $released
  RETURN collect(DISTINCT origin) AS origins
}
RETURN m.id AS member, $origin IN origins AS by_origin, size(origins) > 0 AS by_any
