"""Derive, check and typeset the equilibrium and stability analysis of an ODE model."""

__version__ = "0.1.0"
