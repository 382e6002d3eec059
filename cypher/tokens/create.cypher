// A token for each of $tokens, of one $kind. It also clears away those that have expired.
CALL () { MATCH (old:VouchrankToken) WHERE old.expires <= timestamp() DELETE old }
UNWIND $tokens AS values
CREATE (token:VouchrankToken)
SET token = values, token.kind = $kind, token.expires = timestamp() + $milliseconds
RETURN id(token) AS node
