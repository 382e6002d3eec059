// What each skill was last ranked from, and what was written for it.
MATCH (ranking:VouchrankRanking)
OPTIONAL MATCH (s:Skill {name: ranking.skill})
RETURN ranking.skill AS skill, ranking.digest AS digest, ranking.settings AS settings,
       ranking.mark AS mark, ranking.holders AS holders, ranking.total AS total,
       ranking.sources AS sources, ranking.probabilities AS probabilities, ranking.base AS base,
       s.members AS members, s.scale AS scale, s.unendorsed AS unendorsed,
       ranking.leaders = COUNT {
         (s)<-[top:EXPERT_IN]-(m:Member) WHERE m['authority:' + s.name] = top.authority
       } AS intact
