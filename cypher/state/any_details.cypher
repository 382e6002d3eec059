MATCH ()-[detail:VOUCHRANK_DETAIL]->()
RETURN id(detail) AS relationship LIMIT 1
