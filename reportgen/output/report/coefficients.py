"""Names for the coefficients of a polynomial that is too long to print in one piece."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from reportgen.analyses.equilibria.counts import RootOf
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import negated, scaled, sum_of, terms_of
from reportgen.model.language.syntax import Name, Negation, Node, Power, number
from reportgen.output.report.trees import equation


@dataclass(frozen=True)
class WrittenPolynomial:
    polynomial: Node
    definitions: list[Node]


@dataclass(frozen=True)
class CoefficientNames:
    """Coefficients keep the names that the file has for them. Others get a letter that is not `taken`."""

    taken: Collection[str]
    _stems: dict[RootOf, str] = field(default_factory=dict)

    def __call__(self, root: RootOf) -> WrittenPolynomial:
        names = root.names or [
            c if c == number(0) else Name(f"{self._stem(root)}_{n}") for n, c in enumerate(root.coefficients)
        ]
        state, terms, definitions = Name(root.state), [], []
        for power, (name, value) in reversed(list(enumerate(zip(names, root.coefficients, strict=True)))):
            if value != number(0):
                monomial = Power(state, number(power)) if power > 1 else state if power else number(1)
                terms.append(scaled(name, monomial))
                if isinstance(name, Negation):
                    name, value = name.operand, sum_of(map(negated, terms_of(value)), positive_first=True)
                definitions.append(equation(name, value))
        return WrittenPolynomial(sum_of(terms), definitions)

    def _stem(self, root: RootOf) -> str:
        stems = (re.fullmatch(r"([A-Za-z]+)(_?\d.*)?", name) for name in self.taken)
        used = {*(each[1] for each in stems if each), *self._stems.values()}
        return self._stems.setdefault(root, next(unused_names(used, *"PZWYRSUVNMK", stem="P")))
