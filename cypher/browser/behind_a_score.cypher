// Who stands behind a score
// :param {member: 'm37', skill: 'Programming'}
// 1 + the contributions is the authority, but for giving and own work under evidence weights.
// They are null under options that change this arithmetic; `vouchrank explain` handles those too.
MATCH (s:Skill) WHERE toLower(s.name) = toLower($skill)
MATCH (r:VouchrankRanking {skill: s.name})
MATCH (m:Member {id: $member})<-[e:ENDORSES]-(endorser:Member) WHERE [e.skill][0] IN r.sources
  AND endorser <> m
WITH s, r, m, endorser, collect(e.skill) AS via
CALL (r, m, endorser) {
  MATCH (endorser)-[e:ENDORSES]->(other:Member) WHERE other <> endorser
  WITH other, collect(e.skill) AS skills,
       sum(CASE WHEN e.skill <> r.skill THEN 0 WHEN e.times >= 2 THEN e.times ELSE 1 END) AS times
  WITH other, times, 1 - reduce(doubt = 1.0, i IN range(0, size(r.sources) - 1) |
    doubt * CASE WHEN r.sources[i] IN skills THEN 1 - r.probabilities[i] ELSE 1 END) AS weight
  // Only evidence weights have a prior.
  WITH other, times, CASE WHEN r.prior IS NULL THEN weight
                          WHEN times = 0 THEN r.deducedWeight * weight
                          ELSE r.mostWeight * times / (times + r.mostWeight - 1) END AS weight
  RETURN sum(CASE WHEN other = m THEN weight END) AS weight, sum(weight) AS given,
         sum(CASE WHEN other = m THEN times END) AS times
}
WITH *, coalesce(endorser['authority:' + s.name], s.unendorsed) AS authority,
     CASE WHEN endorser.vouchrankHidden THEN 'hidden' END AS mask
RETURN coalesce(mask, endorser.id) AS endorser, coalesce(mask, endorser.name) AS name,
       via, weight, CASE WHEN mask IS NULL THEN authority END AS their_authority,
       r.damping * authority * weight / (given + coalesce(r.prior, 0)) AS contribution, times
ORDER BY contribution DESC, endorser
