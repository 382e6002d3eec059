MATCH (token:VouchrankToken)
WHERE id(token) = $node AND token.digest = $digest AND token.kind = $kind
  AND token.expires > timestamp()
RETURN token.member AS member, token.address AS address
