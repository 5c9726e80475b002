"""Grammars: plain and LaTeX text to syntax trees, and trees back to plain text."""
