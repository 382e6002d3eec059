// Takes $members off the lists of trusted members and of those with a head start.
MATCH (base:VouchrankBase) WHERE any(id IN $members WHERE id IN base.members)
WITH base, [i IN range(0, size(base.members) - 1) WHERE NOT base.members[i] IN $members] AS kept
SET base.authority = [i IN kept | base.authority[i]], base.members = [i IN kept | base.members[i]],
    base.trusted = [id IN base.trusted WHERE NOT id IN $members]
