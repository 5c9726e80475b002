"""The one mechanism for signs.

Every question about signs is put as one question: does this `Region` have a point? A formula holds
throughout a region if the part where it fails has none. `decide.py` is the front door. It climbs a ladder of
methods, cheapest first, until one of them finds a point or proves that there is none.

    evident.py      reads signs off factors and terms; a `Region` does so whenever it is narrowed
    sampling.py     tries tidy rational points
    slacks.py       measures a symbol from its bound, after which signs may be evident
    relaxing.py     forgets what long polynomials are, which only adds points
    procedure.py    asks Z3's decision procedure for the real numbers
    thin_sets.py    solves for one symbol and samples the others
    several_slacks.py  does as slacks.py for long polynomials, with one bound after another
    rescaling.py    measures one symbol in units of another, to lower the degrees
    combinations.py writes one condition as a sum of products of the others, by a linear program

A rung is a function that takes a `Question` and yields an `Answer` for each attempt that it makes. It may
fail to decide, but it may never guess. To add a method, write such a function and list it in `LADDER`.

The other files turn a problem about signs into formulas, or into questions for the front door.

    sets.py         names the sets of signs, in which every answer is given
    roots.py        counts the roots of a polynomial with parameters, by Descartes and Sturm
    nearby.py       says what holds just beside a point, or far out
    termwise.py     gives conditions on the parameters under which a function has one sign
    restricting.py  simplifies expressions and regions by the signs that hold in them
    oracle.py       serves a method that needs single signs, and is run again wherever one varies
"""
