// Skills that rest on one person
// :param {share: 0.5}
// One member holds at least $share of all the authority that endorsements add to the skill.
MATCH (m:Member)-[top:EXPERT_IN {rank: 1}]->(s:Skill)
WHERE NOT coalesce(m.vouchrankLeft <= date(), false)
MATCH (r:VouchrankRanking {skill: s.name})
WITH s, m, (top.authority - s.unendorsed) / (r.total - s.unendorsed * r.holders) AS share
WHERE share >= $share - 1e-9
RETURN s.name AS skill, m.id AS member, m.name AS name, share, s.experts AS endorsed_members
ORDER BY share DESC, skill
