"""These are the nodes of a formula as printed, before the text around it settles how it is to be read.

A formula that is read has the nodes of `language.syntax` alone, with these calls beyond a model file's:

    apply(f, a, ...)    f(a, ...), of a function that the text may define
    dot(e), prime(e)    the derivative of e in time, and by its one variable
    by(e, v)            the derivative of e by v, and partial(e, v) the partial one
    at(e, v, a, ...)    e at v = a, ...; and at(e, P), at a point
    matrix(row, ...)    each row a `Point`; with transpose(M), entry(M, i, j), det(M), tr(M) and disc(M)
    operator(f, e)      an operator with no rule here, such as Re
"""

from dataclasses import dataclass

from reportgen.model.language.syntax import Name, Node

#: The factor that stands for the upper sign, 1, or the lower, -1.
PLUS_OR_MINUS = Name("pm")


@dataclass(frozen=True)
class Alternatives(Node):
    """The `options` are ways to read one form, the likeliest first."""

    options: tuple[Node, ...]


@dataclass(frozen=True)
class Run(Node):
    """The `items` are factors side by side, with any signs, brackets and operators among them."""

    items: tuple[Node, ...]


@dataclass(frozen=True)
class ProductSign(Node):
    """This is a slash, or a sign of multiplication."""

    divides: bool


@dataclass(frozen=True)
class Bracket(Node):
    """It is a factor, or the arguments of the name before it. `scripts` acts on HOLE, which is either."""

    inside: Node
    scripts: Node
    round: bool


@dataclass(frozen=True)
class Operator(Node):
    """It acts on the factors after it, as `action` does on HOLE. A `greedy` one takes them all."""

    action: Node
    greedy: bool = False


HOLE = Name("#")
DERIVATIVES = ("dot", "prime", "by", "partial")
#: These calls have a value that the text states or derives, and does not write out.
DERIVED = (*DERIVATIVES, "at", "apply")
