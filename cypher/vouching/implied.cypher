// What $skills imply with a probability of at least $least, the strongest last.
MATCH (source:Skill)-[i:IMPLIES]->(target:Skill)
WHERE source.name IN $skills AND source <> target AND i.probability >= $least
RETURN source.name AS source, target.name AS skill
ORDER BY i.probability
