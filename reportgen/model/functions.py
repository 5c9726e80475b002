"""The functions of the claim language: what each takes and gives, and the groups allowed in each place."""

from dataclasses import dataclass
from enum import Enum


class Sort(Enum):
    NUMBER = "a number"
    POINT = "a point"
    STATEMENT = "a statement"


@dataclass(frozen=True)
class Signature:
    """`usage` is for messages. `most` is None where any number of arguments may follow."""

    usage: str
    fewest: int
    most: int | None
    result: Sort = Sort.NUMBER


ELEMENTARY = ("sqrt", "abs", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")
_PLANAR_TYPES = (
    "saddle",
    "stable_node",
    "unstable_node",
    "stable_focus",
    "unstable_focus",
    "center",
    "saddle_node",
    "cusp",
    "non_isolated",
)
_PREDICATES = ("equilibrium", "stable", "unstable", "hyperbolic", *_PLANAR_TYPES)
GLOBAL = ("invariant", "bounded")
_INVARIANTS = ("det", "tr", "disc")

SIGNATURES = {
    **{name: Signature(f"{name}(value)", 1, 1) for name in ELEMENTARY},
    **{name: Signature(f"{name}(a, b, ...)", 2, None) for name in ("min", "max")},
    **{name: Signature(f"{name}(point)", 1, 1) for name in _INVARIANTS},
    **{name: Signature(f"{name}(point)", 1, 1, Sort.STATEMENT) for name in _PREDICATES},
    **{name: Signature(f"{name}()", 0, 0, Sort.STATEMENT) for name in GLOBAL},
    "diff": Signature("diff(f, variable)", 2, 2),
    "subs": Signature("subs(f, variable, value)", 3, 3),
    "root": Signature("root(polynomial in t, k)", 2, 2),
    "rhs": Signature("rhs(state)", 1, 1),
    "J": Signature("J(point, row, column)", 3, 3),
    "count": Signature("count() or count(statement)", 0, 1),
    "exists": Signature("exists(name, statement)", 2, 2, Sort.STATEMENT),
    "for_small": Signature("for_small(parameter, statement)", 2, 2, Sort.STATEMENT),
    "coeff": Signature("coeff(f, i, j, ...)", 2, None),
    "taylor": Signature("taylor(f, degree)", 2, 2),
    "series": Signature("series(term, n, first)", 3, 3),
}

PLANAR = frozenset({"disc", *_PLANAR_TYPES})
OF_A_POINT = frozenset({"J", *_INVARIANTS, *_PREDICATES})

ARITHMETIC = frozenset({*ELEMENTARY, "min", "max", "diff", "subs", "root"})
IN_DEFINITIONS = ARITHMETIC | {"rhs", "J", *_INVARIANTS}
IN_CLAIMS = frozenset(SIGNATURES)
IN_COORDINATES = IN_CLAIMS - OF_A_POINT - {"count", "for_small", *GLOBAL}
