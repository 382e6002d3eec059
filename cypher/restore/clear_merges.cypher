// Merges go with the data that they shaped. Requests to be hidden or forgotten stay.
MATCH (decision:VouchrankDecision) WHERE decision.from IS NOT NULL
DELETE decision
