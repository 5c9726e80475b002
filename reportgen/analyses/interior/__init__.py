"""The equilibria that have no short formula: how many there are, their stability, and their bifurcations."""
