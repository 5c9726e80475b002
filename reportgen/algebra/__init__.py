"""Exact real algebra. It knows nothing of ODEs.

expressions   `expression.Expr` stands on `polynomials/`, and `irrational` adds roots and functions.
              `evaluate` makes one from a syntax tree; `matrix`, `series` and `integrate` compute with them.
statements    `formula.Formula` speaks of signs, and `region.Region` is the set on which one holds.
deciding      `signs/` answers every question about signs, and asks Z3 through `smt`.
solving       `solve` finds all real solutions of a system with parameters, as disjoint branches.
              `intervals/` encloses the solutions that it cannot write down, once the parameters have values.
wording       `writing` turns an expression back into a tree, `notation.Notation` names thresholds,
              and `conditions` states a formula briefly in them.
limits        `limits/` bounds the work of all of these.
"""
