"""Printing mathematics, assembling the document and running TeX."""
