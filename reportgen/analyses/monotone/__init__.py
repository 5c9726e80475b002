"""Counting the equilibria of a field that is not rational, by the shape of one function."""
