// Notes that $origin was loaded just now.
MERGE (origin:VouchrankOrigin {name: $origin})
SET origin.loadedAt = datetime.realtime()
