MATCH (origin:VouchrankOrigin {name: $origin})
DELETE origin
