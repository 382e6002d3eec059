UNWIND range(0, size($member) - 1) AS i
MATCH (m:Member {id: $member[i]})
SET m.name = $name[i],
    m.vouchrankOrigins = split($origins[i], ','), m.vouchrankStated = $stated[i]
