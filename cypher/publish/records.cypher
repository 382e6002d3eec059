// What each skill was ranked from, and its ladder.
UNWIND $records AS record
MERGE (ranking:VouchrankRanking {skill: record.skill})
SET ranking = record
