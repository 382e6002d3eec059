// Top experts
// :param {skill: 'Python'}
MATCH (s:Skill) WHERE toLower(s.name) = toLower($skill)
MATCH (m:Member)-[top:EXPERT_IN]->(s) WHERE NOT coalesce(m.vouchrankLeft <= date(), false)
RETURN top.rank AS rank, m.id AS member, m.name AS name, top.authority AS authority,
       top.authority * s.scale AS pagerank
ORDER BY rank, member
