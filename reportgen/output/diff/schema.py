"""The shape of derivation.json and verdicts.json, as far as a comparison reads them. Other keys are kept."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Stability = Literal["stable", "unstable", "neutral", "undecided"]
Status = Literal["proved", "refuted", "vacuous", "undecided"]
Type = Literal[
    "saddle",
    "stable_node",
    "unstable_node",
    "stable_focus",
    "unstable_focus",
    "center",
    "saddle_node",
    "cusp",
    "non_isolated",
    "other",
    "undecided",
]


class Record(BaseModel):
    model_config = ConfigDict(extra="allow", strict=True, defer_build=True)


class Fact(Record):
    quantity: str
    value: str | None


class NormalForm(Record):
    change: dict[str, str]
    shift: dict[str, str]
    system: dict[str, str]


class Proof(Record):
    method: str
    when: str | None
    substitutions: dict[str, str]
    signs: list[Fact]
    normal_form: NormalForm | None = None


class Nature(Record):
    type: Type | None
    stability: Stability
    hyperbolic: bool | None


class Case(Nature):
    when: str
    proof: list[Proof] = []
    antipode: Nature | None = None


class Bifurcation(Record):
    when: str
    kind: str
    criticality: str | None


class RootOf(Record):
    symbol: str
    polynomial: str


class Equilibrium(Record):
    name: str
    point: list[str]
    root_of: RootOf | None
    exists: str
    jacobian: list[list[str]]
    cases: list[Case]
    det: str | None = None
    trace: str | None = None
    discriminant: str | None = None
    stable_when: str | None = None
    free: list[str] = []
    bifurcations: list[Bifurcation] = []
    chart: str | None = None


class Reduction(Record):
    equations: dict[str, str]
    change: dict[str, str]
    time: str
    verdict: Status


class Property(Record):
    status: Status


class Hypothesis(Record):
    given: str | None


class BoundedSolutions(Property):
    trapping: Hypothesis | None = None


class Bounds(Record):
    invariance: Property | None
    boundedness: BoundedSolutions | None
    definitions: dict[str, str] = {}


class ReproductionNumber(Record):
    name: str
    value: str | None


class Epidemic(Record):
    reproduction_numbers: list[ReproductionNumber]


class NoCycles(Record):
    when: str


class GloballyStable(Record):
    equilibrium: str
    when: str


class Structure(Record):
    epidemic: Epidemic | None
    no_cycles: NoCycles | None = None
    globally_stable: list[GloballyStable] = []


class StoredTheorem(Record):
    key: str
    kind: str
    when: str
    sharp: bool
    terms: dict[str, str] = {}


class Degree(Record):
    degree: int
    when: str
    equilibria: list[Equilibrium]


class Infinity(Record):
    thresholds: dict[str, str]
    degrees: list[Degree]


class Derivation(Record):
    format: Literal[1]
    states: list[str]
    parameters: list[str]
    constants: list[Literal["pi", "e"]]
    equations: dict[str, str]
    ranges: dict[str, str]
    assume: list[str]
    reduction: Reduction | None
    thresholds: dict[str, str]
    jacobian: list[list[str]]
    det: str | None = None
    trace: str | None = None
    complete: bool
    cut_short: bool
    equilibria: list[Equilibrium]
    bounds: Bounds
    structure: Structure | None = None
    infinity: Infinity | None
    theorems: list[StoredTheorem] | None = None


class Verdict(Record):
    verdict: Status
    counterexample: dict[str, str] | None = None
    step: int | None = None
    reason: str | None = None


class Claim(Verdict):
    ref: str
    statement: str | None = None
    correction: Verdict | None = None


class Theorem(Record):
    theorem: str
    coverage: Literal["complete", "incomplete", "undecided"]
    reason: str | None = None


class Verdicts(Record):
    format: Literal[1] = 1
    claims: list[Claim]
    theorems: list[Theorem] = []
