// The repositories that were loaded, each with the rules that give its paths their skills.
MATCH (repository:VouchrankRepository)
RETURN repository.name AS name, repository.rules AS rules,
       /* origins */ repository AS origins, repository.vouchrankStated AS stated
ORDER BY name
