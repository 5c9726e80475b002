"""Comparing two derivations by what they mean."""
