// The contacts that start at one of $members. The caller drops those that end elsewhere.
UNWIND $members AS member
MATCH (:Member {id: member})-[:KNOWS]->(contact:Member) WHERE contact.id STARTS WITH ''
RETURN collect(member) AS member, collect(contact.id) AS contact
