"""The second check of a build: `certificates.json` is confirmed with SymPy alone.

Nothing here comes from the engine but the grammar of formulas, and nothing here searches. A step is confirmed
if each line of its proof follows by the rules of `rules.py`, and its statement is then evident.

    formulas.py     gives a formula its value in SymPy, and says what it needs in order to be real
    identities.py   tells whether a value is identically zero, and the sign of a number
    rules.py        says which signs are evident, and which lines of a proof follow
    steps.py        puts each step in its setting, and confirms it
    tally.py        reads the file, and counts
"""
