// Each of $rows is a repository's name, rules, origins and what they stated. With no rules it goes.
UNWIND $rows AS row
MERGE (repository:VouchrankRepository {name: row[0]})
SET repository.rules = row[1], repository.vouchrankOrigins = split(row[2], ','),
    repository.vouchrankStated = row[3]
WITH repository WHERE repository.rules IS NULL
DELETE repository
