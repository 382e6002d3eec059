// Top experts, drawn
// :param {skill: 'Python'}
MATCH (s:Skill) WHERE toLower(s.name) = toLower($skill)
MATCH (m:Member)-[top:EXPERT_IN]->(s) WHERE top.rank <= 10
  AND NOT coalesce(m.vouchrankLeft <= date(), false)
RETURN m, top, s
ORDER BY top.rank, m.id
