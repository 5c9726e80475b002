"""Equilibria, linearisations, normal forms and cases. Knows nothing of LaTeX."""
