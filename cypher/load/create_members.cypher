UNWIND range(0, size($member) - 1) AS i
CREATE (m:Member {
  id: $member[i], name: $name[i],
  vouchrankOrigins: split($origins[i], ','), vouchrankStated: $stated[i]
})
RETURN collect(id(m)) AS node
