"""The stability of equilibria at which the base of a power vanishes."""
