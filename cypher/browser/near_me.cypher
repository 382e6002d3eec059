// Experts within two contacts of me
// :param {member: 'm01', skill: 'Python'}
MATCH (s:Skill) WHERE toLower(s.name) = toLower($skill)
WITH s, 'authority:' + s.name AS key
MATCH way = (me:Member {id: $member})-[:KNOWS*1..2]-(expert:Member)
WHERE expert <> me AND expert[key] IS NOT NULL AND expert.vouchrankHidden IS NULL
  AND all(n IN nodes(way)[1..] WHERE n:Member AND NOT coalesce(n.vouchrankLeft <= date(), false))
  AND NOT (expert)-[:VOUCHRANK_DECLINED]->(s)
WITH expert, key, way
ORDER BY length(way), nodes(way)[1].vouchrankHidden IS NOT NULL, nodes(way)[1].id
WITH expert, key, collect(way)[0] AS way
RETURN expert.id AS member, expert.name AS name, expert[key] AS authority,
       [n IN nodes(way) | CASE WHEN n.vouchrankHidden THEN 'hidden' ELSE n.name END] AS introduction
ORDER BY authority DESC, member
LIMIT 20
