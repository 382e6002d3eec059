// The top 20 of $skill, without a look at any other member, and how many have left since.
MATCH (:Skill {name: $skill})<-[top:EXPERT_IN]-(m:Member) WHERE m.id STARTS WITH ''
RETURN collect(m.id) AS member, collect(coalesce(toStringOrNull(m.name), m.id)) AS name,
       collect(top.authority) AS authority, count(CASE WHEN /* has_left */ m THEN 1 END) AS left
