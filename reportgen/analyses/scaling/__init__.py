"""Non-dimensionalisation uses the scaling symmetries of a field to leave it the fewest parameters."""
