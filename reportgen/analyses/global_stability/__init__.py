"""Conserved totals, reproduction numbers, and results on the whole flow."""
