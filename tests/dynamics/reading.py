"""Evaluating derivation.json at given parameters as a user's script would, with no help from reportgen."""

import ast
import operator
from functools import cache
from itertools import pairwise, product

import sympy
from oracle import NAME, TINY, mp, number, real_roots, symbolic

_RELATIONS = {ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.NotEq: {-1, 1}, ast.GtE: {0, 1}, ast.Gt: {1}}
_GRID = [mp.mpf(each) / 3 for each in (0, 1, 3, 7, -2, -6)]


def _add(a, b):
    """Exactly zero if the terms cancel to within rounding, so that thresholds can be hit."""
    return a + b if abs(a + b) > TINY**3 * abs(a) else mp.zero


def _sqrt(value):
    if value < 0:
        raise ArithmeticError("the root of a negative number")
    return mp.sqrt(value)


_OPERATIONS = {ast.Add: _add, ast.Sub: lambda a, b: _add(a, -b), ast.Mult: operator.mul}
_OPERATIONS |= {ast.Div: operator.truediv, ast.Pow: operator.pow}
_FUNCTIONS = {"_sqrt": _sqrt, "_abs": abs, "_min": min, "_max": max, "_exp": mp.exp, "_log": mp.log}


@cache
def _tree(text):
    source = NAME.sub(lambda name: name[0] if name[0] in ("and", "or", "not") else f"_{name[0]}", text)
    return ast.parse(source.replace("^", "**"), mode="eval").body


def evaluate(text, names):
    """A number or a truth value; ArithmeticError where it is undefined. A name may stand for more text."""
    return _evaluate(_tree(text), {"true": True, "false": False, **names})


def _evaluate(node, names):
    match node:
        case ast.Constant(value):
            return mp.mpf(str(value))
        case ast.Name(name):
            meaning = names[name[1:]]
            return _evaluate(_tree(meaning), names) if isinstance(meaning, str) else meaning
        case ast.UnaryOp(operation, operand):
            value = _evaluate(operand, names)
            return not value if isinstance(operation, ast.Not) else -value
        case ast.BinOp(left, operation, right):
            return _OPERATIONS[type(operation)](_evaluate(left, names), _evaluate(right, names))
        case ast.Call(ast.Name("_root"), [polynomial, ast.Constant(k)]):
            return real_roots(sympy.Poly(ast.unparse(polynomial)))[k - 1]
        case ast.Call(ast.Name(function), arguments):
            return _FUNCTIONS[function](*(_evaluate(each, names) for each in arguments))
        case ast.Compare(left, relations, others):
            links = zip(pairwise(_evaluate(each, names) for each in (left, *others)), relations, strict=True)
            return all(mp.sign(_add(a, -b)) in _RELATIONS[type(relation)] for (a, b), relation in links)
    # One part may settle `and` or `or`, though another is undefined.
    settling, undefined = isinstance(node.op, ast.Or), None
    for part in node.values:
        try:
            if _evaluate(part, names) == settling:
                return settling
        except ArithmeticError as error:
            undefined = error
    if undefined:
        raise undefined
    return not settling


def holds(text, names):
    """Whether a condition is defined and true."""
    try:
        return evaluate(text, names)
    except ArithmeticError:
        return False


@cache
def _text(node):
    return NAME.sub(lambda name: name[0].removeprefix("_"), ast.unparse(node))


def gaps_in(text):
    """The difference of the sides of each comparison in a condition, as text."""
    comparisons = (each for each in ast.walk(_tree(text)) if isinstance(each, ast.Compare))
    links = (link for each in comparisons for link in pairwise([each.left, *each.comparators]))
    return list(dict.fromkeys(f"({_text(left)}) - ({_text(right)})" for left, right in links))


def unmet(text, names):
    """The fewest comparisons that would have to change for a condition to hold."""
    if not isinstance(node := _tree(text), ast.BoolOp):
        return [] if holds(text, names) else [text]
    parts = [unmet(_text(each), names) for each in node.values]
    return min(parts, key=len) if isinstance(node.op, ast.Or) else [each for part in parts for each in part]


def in_parameters(text, document):
    """A SymPy expression, with the thresholds spelled out."""
    value = symbolic(text)
    while used := {
        s: document["thresholds"][s.name] for s in value.free_symbols if s.name in document["thresholds"]
    }:
        value = value.subs({symbol: symbolic(meaning) for symbol, meaning in used.items()})
    return value


class Reading:
    """A derivation at exact parameter values."""

    def __init__(self, document, values):
        self.document = document
        self.exact = {sympy.Symbol(name): sympy.sympify(value) for name, value in values.items()}
        self.names = document["thresholds"] | {s.name: number(value) for s, value in self.exact.items()}

    def entries(self):
        """One for each case that holds at each point, with the `names` to evaluate its formulas by."""
        for equilibrium in self.document["equilibria"]:
            for unknowns in self._unknowns(equilibrium):
                yield from self._entries(equilibrium, self.names | unknowns)

    def entries_at(self, point):
        """The same, for the branches whose formulas may give this point. Curves are not just sampled."""
        place = dict(zip(self.document["states"], point, strict=True))
        for equilibrium in self.document["equilibria"]:
            root = equilibrium["root_of"]
            if not root or holds(f"{root['polynomial']} == 0", self.names | place):
                yield from self._entries(equilibrium, self.names | place)

    def _entries(self, equilibrium, names):
        for case in equilibrium["cases"]:
            if holds(case["when"], names):
                point = tuple(evaluate(each, names) for each in equilibrium["point"])
                yield case | {"point": point, "equilibrium": equilibrium, "names": names}

    def _unknowns(self, equilibrium):
        choices = dict.fromkeys(equilibrium["free"], _GRID)
        if (root := equilibrium["root_of"]) and root["symbol"] not in choices:
            choices[root["symbol"]] = self._roots(root)
        mentioned = {name for each in equilibrium["point"] for name in NAME.findall(each)}
        if mentioned & {*self.document["states"]} <= choices.keys():
            yield from (dict(zip(choices, each, strict=True)) for each in product(*choices.values()))

    def _roots(self, root):
        value, symbol = (
            in_parameters(root["polynomial"], self.document).subs(self.exact),
            sympy.Symbol(root["symbol"]),
        )
        if value.has(sympy.nan, sympy.zoo, sympy.I) or value.free_symbols != {symbol}:
            return []
        polynomial = sympy.Poly(value, symbol, extension=True)
        candidates = real_roots(polynomial.norm() if polynomial.domain.is_Algebraic else polynomial)
        return [x for x in candidates if holds(f"{root['polynomial']} == 0", self.names | {symbol.name: x})]
