// Each $member gains the aliases $add, and loses those of $drop.
UNWIND range(0, size($member) - 1) AS i
MATCH (m:Member {id: $member[i]})
WITH m, [it IN coalesce(m.vouchrankAliases, []) WHERE NOT it IN $drop[i] + $add[i]] + $add[i] AS now
SET m.vouchrankAliases = CASE WHEN size(now) > 0 THEN now END
