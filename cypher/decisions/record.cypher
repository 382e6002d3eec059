// Creates or extends $requests to hide or to forget.
UNWIND $requests AS values
MERGE (decision:VouchrankDecision {digest: values.digest})
SET decision += values
