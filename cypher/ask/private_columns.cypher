MATCH ()-[detail:VOUCHRANK_DETAIL]->() WHERE detail.column STARTS WITH 'private '
RETURN DISTINCT detail.column AS column
