"""These classes describe derivation.json and verdicts.json, as far as a comparison reads them."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, GetCoreSchemaHandler, GetPydanticSchema
from pydantic.json_schema import GenerateJsonSchema

from reportgen.claims.coverage import Completeness
from reportgen.model.model import Caveat, Rank
from reportgen.model.statuses import PointType, Stability, Status, Word


def _words_of(kind: type[Word], handler: GetCoreSchemaHandler) -> Any:
    """Describe an enumeration by the plain words that a document may have, and read those as its members."""
    words = tuple(each.value for each in kind if each != PointType.NODE_OR_FOCUS)
    return handler.generate_schema(Annotated[Literal[words], AfterValidator(kind)])


_AS_WORD = GetPydanticSchema(_words_of)


def _title(kind: type) -> str:
    return kind.__name__.removesuffix("Record")


class _ByTitles(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        return super().normalize_name(name).removesuffix("Record")


class Record(BaseModel):
    # Keys that are not described are kept.
    model_config = ConfigDict(extra="allow", strict=True, defer_build=True, model_title_generator=_title)

    @classmethod
    def published(cls) -> dict[str, object]:
        """Return the JSON schema as docs/ has it, where no name ends in "Record"."""
        return cls.model_json_schema(schema_generator=_ByTitles)


class FactRecord(Record):
    quantity: str
    value: str | None


class NormalFormRecord(Record):
    change: dict[str, str]
    shift: dict[str, str]
    system: dict[str, str]


class ProofRecord(Record):
    method: str
    when: str | None
    substitutions: dict[str, str]
    signs: list[FactRecord]
    normal_form: NormalFormRecord | None = None


class NatureRecord(Record):
    type: Annotated[PointType, _AS_WORD] | None
    stability: Annotated[Stability, _AS_WORD]
    hyperbolic: bool | None


class CaseRecord(NatureRecord):
    when: str
    proof: list[ProofRecord] = []
    antipode: NatureRecord | None = None


class BifurcationRecord(Record):
    when: str
    kind: str
    criticality: str | None


class RootOfRecord(Record):
    symbol: str
    polynomial: str


class EquilibriumRecord(Record):
    name: str
    point: list[str]
    root_of: RootOfRecord | None
    exists: str
    jacobian: list[list[str]]
    cases: list[CaseRecord]
    det: str | None = None
    trace: str | None = None
    discriminant: str | None = None
    stable_when: str | None = None
    free: list[str] = []
    bifurcations: list[BifurcationRecord] = []
    chart: str | None = None


class ReductionRecord(Record):
    equations: dict[str, str]
    change: dict[str, str]
    time: str
    verdict: Annotated[Status, _AS_WORD]


class PropertyRecord(Record):
    status: Annotated[Status, _AS_WORD]


class HypothesisRecord(Record):
    given: str | None


class BoundedSolutionsRecord(PropertyRecord):
    trapping: HypothesisRecord | None = None


class BoundsRecord(Record):
    invariance: PropertyRecord | None
    boundedness: BoundedSolutionsRecord | None
    definitions: dict[str, str] = {}


class ReproductionNumberRecord(Record):
    name: str
    value: str | None


class EpidemicRecord(Record):
    reproduction_numbers: list[ReproductionNumberRecord]


class NoCyclesRecord(Record):
    when: str


class GloballyStableRecord(Record):
    equilibrium: str
    when: str


class StructureRecord(Record):
    epidemic: EpidemicRecord | None
    no_cycles: NoCyclesRecord | None = None
    globally_stable: list[GloballyStableRecord] = []


class StoredTheorem(Record):
    key: str
    kind: str
    when: str
    sharp: bool
    terms: dict[str, str] = {}


class DegreeRecord(Record):
    degree: int
    when: str
    equilibria: list[EquilibriumRecord]


class InfinityRecord(Record):
    thresholds: dict[str, str]
    degrees: list[DegreeRecord]


class DerivationRecord(Record):
    format: Literal[1]
    states: list[str]
    parameters: list[str]
    constants: list[Literal["pi", "e"]]
    equations: dict[str, str]
    ranges: dict[str, str]
    assume: list[str]
    reduction: ReductionRecord | None
    thresholds: dict[str, str]
    jacobian: list[list[str]]
    det: str | None = None
    trace: str | None = None
    complete: bool
    cut_short: bool
    equilibria: list[EquilibriumRecord]
    bounds: BoundsRecord
    structure: StructureRecord | None = None
    infinity: InfinityRecord | None
    theorems: list[StoredTheorem] | None = None


class VerdictRecord(Record):
    verdict: Annotated[Status, _AS_WORD]
    counterexample: dict[str, str] | None = None
    step: int | None = None
    reason: str | None = None


class ClaimRecord(VerdictRecord):
    ref: str
    statement: str | None = None
    correction: VerdictRecord | None = None
    caveat: Annotated[Caveat, _AS_WORD] | None = None
    erratum: int | None = None
    rank: Annotated[Rank, _AS_WORD] | None = None


class TheoremRecord(Record):
    theorem: str
    coverage: Annotated[Completeness, _AS_WORD]
    reason: str | None = None


class VerdictsRecord(Record):
    format: Literal[1] = 1
    claims: list[ClaimRecord]
    theorems: list[TheoremRecord] = []
