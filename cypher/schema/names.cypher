// Neo4j commits a transaction of its own when a name is first used, which would look like someone
// else's write. A name that is missing here costs a later run its shortcut, and nothing else.
CALL () {
  UNWIND ['Vouchrank', 'VouchrankBase', 'VouchrankRepository', 'VouchrankOrigin',
          'VouchrankInbox', 'VouchrankToken', 'VouchrankUnleased'] AS name
  CALL db.createLabel(name)
}
CALL () {
  UNWIND ['KNOWS', 'CLAIMS', 'IMPLIES', 'EXPERT_IN', 'VOUCHRANK_KEPT', 'VOUCHRANK_DETAIL'] AS name
  CALL db.createRelationshipType(name)
}
UNWIND split(
  'token holder machine pid expires commits released formatVersion revision unfinished settings ' +
  'date times repeatedAt probability source column value rules trusted rank authority ' +
  'scale iterations residual rankedAt members experts unendorsed ' +
  'sources probabilities digest mark holders total leaders fences singularValue base damping ' +
  'newestDay oldestDay prior mostWeight deducedWeight vouchrankOrigins vouchrankStated loadedAt ' +
  'author kind on member number at applied address ' +
  'vouchrankAliases vouchrankLeft leavers newest othersLeft inactiveAfter', ' '
) + [part IN range(0, 31) | 'floors' + part] + [part IN range(0, 31) | 'ahead' + part] AS name
CALL db.createProperty(name)
