UNWIND range(0, size($node) - 1) AS i
MATCH (m:FormerMember) WHERE id(m) = $node[i]
SET m:Member, m.name = $name[i],
    m.vouchrankOrigins = split($origins[i], ','), m.vouchrankStated = $stated[i]
REMOVE m:FormerMember
