MERGE (origin:VouchrankOrigin {name: $origin})
SET origin += $rules
