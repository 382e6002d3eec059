// The origins that hold the node or relationship $value.
([] + coalesce($value.vouchrankOrigins, ['files']))
