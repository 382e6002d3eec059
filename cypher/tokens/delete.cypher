// Gives a row only to the one who deletes it.
MATCH (token:VouchrankToken)
WHERE id(token) = $node AND token.digest = $digest AND token.kind = $kind
DELETE token
RETURN true AS deleted
