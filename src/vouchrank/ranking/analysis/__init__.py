"""What decisions need beyond a list: teams, rank ranges and shares of the top. May import `score`."""
