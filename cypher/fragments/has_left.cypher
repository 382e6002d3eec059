// Whether the member $value has left by today.
coalesce($value.vouchrankLeft <= date(), false)
