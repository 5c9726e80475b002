"""What an analysis declares about itself, so that nothing outside its package need know it by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from dataclasses import field as default
from typing import Any, Generic, TypeVar

from reportgen.algebra.notation import Abbreviation
from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.documents import Document
from reportgen.analyses.field import VectorField
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.model.model import Model

Result = TypeVar("Result")


@dataclass(frozen=True)
class Knowledge:
    """This is a model with the `results` of some analyses, by name. One that does not apply has None.

    The `theorems` are there once every analysis has run.
    """

    model: Model
    field: VectorField
    results: Mapping[str, Any]
    progress: Callable[[str], None] = lambda step: None
    theorems: tuple[Theorem, ...] = ()

    def of(self, analysis: Analysis[Result]) -> Result:
        """Return the result of an analysis. While another one runs, it must be among that one's needs."""
        result: Result = self.results[analysis.name]
        return result


def _nothing(*_: object) -> tuple[()]:
    return ()


@dataclass(frozen=True, eq=False)
class Analysis(Generic[Result]):
    """An analysis is one line of inquiry about a model.

    Its `result` is a frozen dataclass that holds the proofs, and templates receive it under the `name`. The
    result is cached, so `run` must depend on nothing but the model and the results of its `needs`.
    docs/adding-an-analysis.md has a worked example, which the tests run.
    """

    name: str
    #: What the terminal shows while it runs.
    step: str
    result: type[Result]
    run: Callable[[Knowledge], Result]
    #: What the result proves, and every kind of theorem that it can.
    theorems: Callable[[Result, Knowledge], Iterable[Theorem]]
    kinds: tuple[Kind, ...]
    needs: tuple[Analysis[Any], ...] = ()
    applies: Callable[[Model, VectorField], bool] = lambda model, field: True
    #: The most work that all its attempts may take together. A million takes up to about half a second.
    work: int = 15_000_000
    #: The result with what the theorems of the other analyses decide, or the same object if that is nothing.
    settle: Callable[[Result, Knowledge], Result] | None = None
    #: The names that it adds to the derivation's thresholds. Its theorems and the claims may use them.
    thresholds: Callable[[Result], Mapping[str, Abbreviation]] = lambda result: {}
    #: The names of its templates. They come before the chapter of figures, unless they `follow_figures`.
    chapters: tuple[str, ...] = ()
    follow_figures: bool = False
    #: The identities and signs that its chapters display. A build seeks a proof of each, for `recheck`.
    steps: Callable[[Result, Knowledge], Iterable[Step]] = _nothing
    #: Its own keys in derivation.json, and what they hold where it does not apply.
    document: Callable[[Result, Knowledge], Document] = lambda result, known: {}
    blank_document: Document = default(default_factory=dict)
    #: Its working, as lines for the terminal.
    lines: Callable[[Result], Iterable[str]] = _nothing
    #: What it left undecided or did not accept.
    warnings: Callable[[Result], Iterable[str]] = _nothing
