"""The reproduction number of an epidemic model, and the bifurcation where it equals 1."""
