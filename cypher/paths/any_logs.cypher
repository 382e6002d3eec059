MATCH ()-[r:VOUCHRANK_WORKED]->()
RETURN id(r) AS relationship LIMIT 1
