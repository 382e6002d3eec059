UNWIND range(0, size($from_skill) - 1) AS i
MATCH (from:Skill {name: $from_skill[i]})
MATCH (to:Skill {name: $to_skill[i]})
CREATE (from)-[:IMPLIES {
  probability: $probability[i], source: $source[i],
  vouchrankOrigins: split($origins[i], ','), vouchrankStated: $stated[i]
}]->(to)
