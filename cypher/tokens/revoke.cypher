MATCH (token:VouchrankToken) WHERE token.member IN $members
WITH token, token.kind AS kind, token.expires > timestamp() AS live
DELETE token
WITH kind WHERE live
RETURN kind, count(*) AS ended
