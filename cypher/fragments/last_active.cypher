// The last day on which the member $value endorsed anyone or did own work, or null.
COLLECT {
  MATCH ($value)-[act:ENDORSES]->()
  UNWIND [act.date, last([] + act.repeatedAt)] AS moment
  WITH moment WHERE moment IS :: ZONED DATETIME NOT NULL | LOCAL DATETIME NOT NULL | DATE NOT NULL
  RETURN date(moment) AS day ORDER BY day DESC LIMIT 1
}[0]
