// The inbox's entries that name one of $members, and their links and sessions.
MATCH (n:VouchrankInbox|VouchrankToken) WHERE n.member IN $members OR n.author IN $members
DELETE n
