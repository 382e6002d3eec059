// The first $most members from the id $first on, as parallel columns. All at once could fill the
// heap. A name that is not text counts as none.
MATCH (m:Member) WHERE m.id >= $first
WITH m, m.id AS id ORDER BY id LIMIT $most
RETURN collect(id(m)) AS node, collect(id) AS member,
       collect(CASE WHEN m.name IS :: STRING NOT NULL THEN m.name ELSE id END) AS name
