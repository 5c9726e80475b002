"""Verdicts on the claims of a model file."""
