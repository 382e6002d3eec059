// For each skill, how many members who are not $unlisted have direct evidence for it, and how many
// of its endorsements are own work.
MATCH (m:Member)
CALL (m) {
  MATCH (m)<-[e:ENDORSES]-(endorser)
  RETURN e.skill AS skill, count(CASE WHEN endorser = m THEN 1 END) AS own
}
WITH skill, own, m.id IN $unlisted AS unlisted WHERE skill IS :: STRING NOT NULL
RETURN skill, count(CASE WHEN NOT unlisted THEN 1 END) AS people, sum(own) AS own_work
