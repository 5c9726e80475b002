"""Non-dimensionalisation: the scaling symmetries of a field, and the system with the fewest parameters."""
