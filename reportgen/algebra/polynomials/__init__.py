"""The layer under `Expr`: operations on FLINT's polynomials over the rationals.

A FLINT polynomial has numbered variables, so each function here also takes the tuple of generators for
which they stand. Nothing but `algebra/expression.py` needs this package.
"""
