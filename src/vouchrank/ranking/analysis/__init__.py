"""Beyond a list: teams, earlier ranks, rank ranges and shares of the top. May import `score`."""
