"""The equilibria for all parameter values: where they exist, and the cases of each."""
