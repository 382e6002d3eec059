// Those of $members who left after the day $since, and no later than $until if there is one.
UNWIND $members AS member
MATCH (m:Member {id: member})
WHERE m.vouchrankLeft > date($since) AND ($until IS NULL OR m.vouchrankLeft <= date($until))
RETURN collect(member) AS members
