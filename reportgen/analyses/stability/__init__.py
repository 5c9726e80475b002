"""The type and stability of one equilibrium, from its linearisation and its normal form."""
