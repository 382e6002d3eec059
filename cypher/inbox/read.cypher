// The oldest $most entries that are $applied, or are not. With null, either. Of one $author, or all.
MATCH (entry:VouchrankInbox)
WHERE ($author IS NULL OR entry.author = $author)
  AND ($applied IS NULL OR coalesce(entry.applied, false) = $applied)
WITH entry ORDER BY entry.number LIMIT $most
RETURN entry {.author, .kind, .on, .member, .skill, .at, node: id(entry),
              applied: coalesce(entry.applied, false)} AS entry
