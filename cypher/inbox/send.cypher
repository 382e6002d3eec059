// Stores $entry, unless one of the members $ids has gone. It has no relationship to them, since
// making one would wait for a load that has locked them.
MATCH (m:Member) WHERE m.id IN $ids
WITH count(m) AS found WHERE found = size($ids)
MATCH (counter:VouchrankUnleased)
WITH max(counter.commits) AS number WHERE number IS NOT NULL
CREATE (entry:VouchrankInbox)
SET entry = $entry, entry.number = number, entry.at = datetime.realtime().epochMillis
RETURN number
