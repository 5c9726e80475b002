"""These are the functions of the claim language: what each takes and gives, and where it is allowed."""

from dataclasses import dataclass
from enum import Enum

from reportgen.model.statuses import Criticality, PointType


class Sort(Enum):
    NUMBER = "a number"
    POINT = "a point"
    AT_INFINITY = "a point at infinity"
    STATEMENT = "a statement"


@dataclass(frozen=True)
class Signature:
    """`usage` is for messages. `most` is None where any number of arguments may follow."""

    usage: str
    fewest: int
    most: int | None
    result: Sort = Sort.NUMBER


#: Every list of elementary functions in the package is made from these. Python's `math` has the same names.
TRIGONOMETRIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
TRANSCENDENTAL = ("exp", "log", *TRIGONOMETRIC, "atan")
ODD_AND_INCREASING = ("sinh", "tanh", "atan")
ELEMENTARY = ("sqrt", "abs", *TRANSCENDENTAL)
#: LaTeX has a command of each of these names.
LATEX_FUNCTIONS = ("exp", "ln", "log", *TRIGONOMETRIC, "arctan", "min", "max")
#: The types that a claim can name.
TYPES = tuple(
    t for t in PointType if t not in (PointType.OTHER, PointType.UNDECIDED, PointType.NODE_OR_FOCUS)
)
DOUBLE_NODES = ("star_node", "defective_node")
STABILITIES = ("stable", "unstable", "lyapunov_stable")
PREDICATES = ("equilibrium", "hyperbolic", *STABILITIES, *TYPES, *DOUBLE_NODES)
#: These say that one simple pair of eigenvalues is on the imaginary axis, and something more.
OF_A_PAIR = ("hopf", *map(str, Criticality))
GLOBAL = ("invariant", "bounded")
#: Only a derived theorem can prove these.
BY_THEOREM = ("globally_stable", "no_cycles", "theorem")
INVARIANTS = ("det", "tr", "disc")

SIGNATURES = {
    **{name: Signature(f"{name}(value)", 1, 1) for name in ELEMENTARY},
    **{name: Signature(f"{name}(a, b, ...)", 2, None) for name in ("min", "max")},
    **{name: Signature(f"{name}(point)", 1, 1) for name in INVARIANTS},
    **{name: Signature(f"{name}(point)", 1, 1, Sort.STATEMENT) for name in PREDICATES},
    **{str(name): Signature(f"{name}(point)", 1, 1, Sort.STATEMENT) for name in Criticality},
    "hopf": Signature("hopf(point, parameter)", 2, 2, Sort.STATEMENT),
    **{name: Signature(f"{name}()", 0, 0, Sort.STATEMENT) for name in (*GLOBAL, "no_cycles")},
    "globally_stable": Signature(
        "globally_stable(point) or globally_stable(point, statement)", 1, 2, Sort.STATEMENT
    ),
    "theorem": Signature("theorem(the parts of its key, with commas between)", 1, None, Sort.STATEMENT),
    "diff": Signature("diff(f, variable)", 2, 2),
    "subs": Signature("subs(f, variable, value)", 3, 3),
    "root": Signature("root(polynomial in t, k)", 2, 2),
    "rhs": Signature("rhs(state)", 1, 1),
    "J": Signature("J(point, row, column)", 3, 3),
    "count": Signature("count() or count(statement)", 0, 1),
    "count_at_infinity": Signature("count_at_infinity()", 0, 0),
    "at_infinity": Signature("at_infinity(x, y)", 2, 2, Sort.AT_INFINITY),
    "antipode": Signature("antipode(point at infinity)", 1, 1, Sort.AT_INFINITY),
    "exists": Signature("exists(name, statement)", 2, 2, Sort.STATEMENT),
    "for_small": Signature("for_small(parameter, statement)", 2, 2, Sort.STATEMENT),
    "coeff": Signature("coeff(f, i, j, ...)", 2, None),
    "taylor": Signature("taylor(f, degree)", 2, 2),
    "series": Signature("series(term, n, first)", 3, 3),
}

_DIRECTIONS = frozenset({"at_infinity", "antipode"})
_OF_THE_EQUATOR = _DIRECTIONS | {"count_at_infinity"}
PLANAR = _OF_THE_EQUATOR | {"disc", *TYPES, *DOUBLE_NODES}
OF_A_POINT = frozenset({"J", *INVARIANTS, *PREDICATES, *OF_A_PAIR})

ARITHMETIC = frozenset({*ELEMENTARY, "min", "max", "diff", "subs", "root"})
IN_DEFINITIONS = ARITHMETIC | {"rhs", "J", *INVARIANTS}
IN_POINTS = ARITHMETIC | _DIRECTIONS
IN_CLAIMS = frozenset(SIGNATURES)
IN_CHARTS = IN_CLAIMS - _OF_THE_EQUATOR - {"for_small", *GLOBAL, *BY_THEOREM}
IN_COORDINATES = IN_CHARTS - OF_A_POINT - {"count"}
