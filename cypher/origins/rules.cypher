MATCH (origin:VouchrankOrigin)
RETURN origin.name AS origin, {
  others_left: coalesce(origin.othersLeft, false), inactive_after: coalesce(origin.inactiveAfter, 0),
  newest: origin.newest
} AS rules
