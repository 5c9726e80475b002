"""A model whose file says `reduce = true` is studied in its reduced form."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property

from reportgen.algebra.limits import OutOfReach, clock
from reportgen.analyses.equilibria.instance import Classified, Values
from reportgen.analyses.infinity.instance import AtInfinity
from reportgen.analyses.scaling.change_of_variables import Carrier
from reportgen.analyses.scaling.results import Proposal, Translation
from reportgen.analyses.scaling.search import Irreducible, propose
from reportgen.app.study import Study
from reportgen.claims.coverage import Coverage
from reportgen.claims.verdict import Checked
from reportgen.errors import InputError
from reportgen.model.language.plain import plain
from reportgen.model.model import Model
from reportgen.model.statuses import Status
from reportgen.model.tables.values import parse_values


class ReducedStudy(Study):
    """This study derives the reduced system, and leaves the claims to that of the model as `written`."""

    def __init__(self, written: Study, proposal: Proposal) -> None:
        self.written, self.carrier = written, Carrier(written.model, proposal)
        super().__init__(self.carrier.model(), written.progress, written.store)
        self.cut_short = written.cut_short

    @cached_property
    def checked(self) -> list[Checked]:
        return self.written.checked

    @cached_property
    def coverage(self) -> list[Coverage]:
        return self.written.coverage

    def classify(self, at: str) -> list[Classified]:
        return super().classify(self._in_new_names(at))

    def classify_infinite(self, at: str) -> list[AtInfinity] | None:
        return super().classify_infinite(self._in_new_names(at))

    def _original_values(self, at: str) -> Values | None:
        """Read the values, or return None if they are given in the reduced system's names."""
        old, new = self.written.model.system, self.model.system
        given = {entry.partition("=")[0].strip() for entry in at.split(",")}
        try:
            return self.written._values(at)
        except InputError:
            with suppress(InputError):
                parse_values(at, new)
                return None
            if given.isdisjoint({*new.parameters} - {*old.parameters}):
                raise
            return None

    def translation(self, at: str, equilibria: Sequence[Classified]) -> Translation | None:
        """Give the equilibria in the file's own states, if the values are in its own names."""
        if (old := self._original_values(at)) is None:
            return None
        points = (each.point and self.carrier.original_point(each.point, old) for each in equilibria)
        states = self.written.model.system.states, self.model.system.states
        return Translation(self.carrier.values(old), *states, tuple(points))

    def _in_new_names(self, at: str) -> str:
        if (old := self._original_values(at)) is None:
            return at
        return ",".join(f"{name}={plain(value)}" for name, value in self.carrier.values(old).items())


def as_written(study: Study) -> Study:
    return study.written if isinstance(study, ReducedStudy) else study


@contextmanager
def studied(
    model: Model, warn: Callable[[Sequence[str]], None], progress: Callable[[str], None] = lambda step: None
) -> Iterator[Study]:
    """Yield the study of a model, after any warnings that starting it adds. Too hard a model is bad input."""
    try:
        study = study_of(model, progress)
        warn(study.model.warnings[len(model.warnings) :])
        yield study
    except OutOfReach as limit:
        raise InputError(f"{model.file}: the model is beyond what can be derived: {limit}") from None


def study_of(model: Model, progress: Callable[[str], None] = lambda step: None) -> Study:
    """Study the reduced system, if the file asks for that and there is one that is proved equivalent."""
    written = Study(model, progress)
    if not model.reduce:
        return written
    progress("Reducing")
    proposal = None
    # The clock must not decide which system is analysed.
    with clock.essential("Reducing", whole=True), suppress(Irreducible):
        proposal = propose(model)
    if proposal is None:
        cause = "its formulas are too large for the search"
    elif not proposal.removed:
        cause = "no parameter can be removed"
    elif proposal.proof.verdict != Status.PROVED:
        cause = f"the reduction is {proposal.proof.verdict} ({proposal.proof.flaw})"
    else:
        return ReducedStudy(written, proposal)
    warning = f"{model.file}: reduce: {cause}, so the model is analysed as it is written"
    return Study(replace(model, warnings=(*model.warnings, warning)), progress)
