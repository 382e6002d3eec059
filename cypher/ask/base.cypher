// Who started with more than the unendorsed authority, in the rankings whose base has $digest.
MATCH (base:VouchrankBase {digest: $digest})
RETURN base.members AS members, base.authority AS authority, base.trusted AS trusted
