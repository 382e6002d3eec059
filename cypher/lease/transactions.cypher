// The open transactions of the run that holds, or held, $token.
SHOW TRANSACTIONS YIELD transactionId, metaData, status, pageHits, estimatedUsedHeapMemory
WHERE metaData.vouchrank = $token
RETURN transactionId AS id, status, [pageHits, estimatedUsedHeapMemory] AS progress
