// Each of $origins is names joined by commas, or null for the default origin alone.
UNWIND range(0, size($relationship) - 1) AS i
MATCH ()-[r]->() WHERE id(r) = $relationship[i] AND $ours[type(r)] IS NOT NULL
SET r.vouchrankOrigins = split($origins[i], ','), r.vouchrankStated = $stated[i]
