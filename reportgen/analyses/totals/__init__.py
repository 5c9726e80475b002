"""Conserved totals, and the smaller system that holds on each of their level sets."""
