// Each member's work log in each repository.
MATCH (member:Member)-[r:VOUCHRANK_WORKED]->(member)
RETURN member.id AS member, member.name AS name, r.repository AS repository, r.log AS log
