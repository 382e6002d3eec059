// The contacts of $members, each with the first in that list who knows them.
UNWIND range(0, size($members) - 1) AS place
MATCH (m:Member {id: $members[place]})-[:KNOWS]-(contact:Member) WHERE contact.id STARTS WITH ''
WITH contact, min(place) AS place
WITH contact, $members[place] AS through
RETURN collect(contact.id) AS member, collect(through) AS through,
       collect(coalesce(toStringOrNull(contact.name), contact.id)) AS name,
       collect(/* has_left */ contact) AS left
