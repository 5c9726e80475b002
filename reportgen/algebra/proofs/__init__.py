"""Proofs of signs and implications that a reader can follow, and that `reportgen recheck` can confirm.

`signs/` decides what is true. This package says why, from the formulas as the report writes them. A person
proves a sign by rewriting the quantity until the sign is evident, and a proof here does the same.

    steps.py       a statement with its hypotheses, and the three kinds of line that a proof is made of
    facts.py       what is evident at a point of a proof, and which lines may follow
    rewriting.py   writes a value in quantities of known sign, which it keeps whole
    stage.py       turns rewritings into lines
    equalities.py  solves the equalities among the hypotheses for symbols
    search.py      finds a whole proof, splits into cases where it must, and drops the needless lines

`facts.py` has the same rules as the checker in `recheck/`, which shares no code with it.
"""
