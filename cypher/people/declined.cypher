// Who has asked not to be listed for $skill.
MATCH (:Skill {name: $skill})<-[:VOUCHRANK_DECLINED]-(m:Member)
RETURN collect(m.id) AS members
