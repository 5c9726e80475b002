"""These are the values that `check`, `classify` and `build` return."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import sympy

from reportgen.algebra.expression import Expr
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.instance import Classified
from reportgen.app.api import display
from reportgen.app.api.derivation import nature
from reportgen.app.api.display import Cells, Displayed
from reportgen.app.api.symbolic import Reader
from reportgen.claims import verdict as verdicts
from reportgen.model.statuses import Status


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """`verdict` is proved, refuted, vacuous or undecided. In a chain, entry `step` is the first to differ."""

    ref: str
    verdict: str
    expect: str
    counterexample: dict[sympy.Symbol, sympy.Expr] | None
    step: int | None
    reason: str | None
    correction: Verdict | None
    #: Why a proved claim is not counted as plainly proved: instance, part or gap.
    caveat: str | None = None

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expect and (self.correction is None or self.correction.as_expected)

    def _summary(self) -> str:
        caveat = f" with a caveat ({self.caveat})" if self.caveat else ""
        return self.verdict + caveat + ("" if self.verdict == self.expect else f", expected {self.expect}")

    def __repr__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in (self.counterexample or {}).items())
        remarks = [
            values and f"fails at {values}",
            self.reason,
            f"correction {self.correction.verdict}" if self.correction else None,
        ]
        return f"<{self.ref}: " + "; ".join([self._summary(), *filter(None, remarks)]) + ">"

    def _rows(self) -> Iterator[Cells]:
        grounds = display.equalities(self.counterexample or {}) or display.words(self.reason or "")
        correction = display.words(f"correction {self.correction.verdict}" if self.correction else "")
        yield display.words(self.ref), display.words(self._summary()), grounds, correction


class Verdicts(tuple[Verdict, ...], Displayed):
    """There is one verdict for each claim, in the order of the file."""

    @property
    def as_expected(self) -> bool:
        return all(each.as_expected for each in self)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self)) or "<no claims>"

    def _rows(self) -> list[Cells]:
        return display.rows_of(self, "claims")


def verdict_of(checked: verdicts.Checked, constants: Sequence[str]) -> Verdict:
    read = Reader(["pi"] if "pi" in constants else [])

    def made(found: verdicts.Verdict, expect: Status, correction: Verdict | None) -> Verdict:
        exact = None if found.counterexample is None else read.table(found.counterexample)
        statuses = str(found.status), str(expect)
        return Verdict(checked.claim.ref, *statuses, exact, found.step, found.reason, correction)

    correction = made(checked.correction, Status.PROVED, None) if checked.correction else None
    caveat = checked.caveat and str(checked.caveat)
    return replace(made(checked.verdict, checked.claim.expect, correction), caveat=caveat)


@dataclass(frozen=True, repr=False)
class Point(Displayed):
    """This is an equilibrium at given values. A continuum has no `point`.

    With `reduce = true` and values in the file's names, `original_point` is in the file's states.
    """

    name: str | None
    point: sympy.Tuple | None
    type: str | None
    stability: str
    hyperbolic: bool | None
    detail: str | None
    original_point: sympy.Tuple | None
    #: Whether the point is rounded, or its type was not found exactly.
    numerical: bool = False
    #: Whether interval arithmetic proves that such a point exists, and what is said of it.
    certified: bool = False

    def _nature(self) -> str:
        detail = f" ({self.detail})" if self.detail else ""
        return (
            nature(vars(self))
            + detail
            + (" [certified]" if self.certified else " [numerical]" * self.numerical)
        )

    def __repr__(self) -> str:
        place = " = ".join(str(each) for each in (self.name, self.point) if each) or "no single point"
        return f"<{place}: {self._nature()}>"

    def _rows(self) -> Iterator[Cells]:
        place = " = ".join(display.formula(each) for each in (self.name, self.point) if each)
        yield place or display.words("no single point"), display.words(self._nature())


class Classification(tuple[Point, ...], Displayed):
    """A classification has every equilibrium at given values, sorted by coordinates."""

    @property
    def complete(self) -> bool:
        """This is true if there is proved to be no other. If not, the last entry says where there may be."""
        return all(each.point is not None or each.type == "non_isolated" for each in self)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self)) or "<no equilibria>"

    def _rows(self) -> list[Cells]:
        return display.rows_of(self, "equilibria")


def point_of(found: Classified, original: Sequence[Expr] | None) -> Point:
    def exact(point: Sequence[Expr] | None) -> sympy.Tuple | None:
        values = [Reader(["pi"])(Writer().write(each)) for each in point or ()]
        return sympy.Tuple(*(v.evalf() if found.numerical else v for v in values)) if values else None

    return Point(
        found.name,
        exact(found.point),
        found.type and str(found.type),
        str(found.stability),
        found.hyperbolic,
        found.detail and str(found.detail),
        exact(original),
        found.numerical,
        found.certified,
    )


@dataclass(frozen=True)
class Report:
    """This says where a build's files are. `as_expected` is false where the command would exit with 1."""

    folder: Path
    tex: Path
    pdf: Path | None
    as_expected: bool
