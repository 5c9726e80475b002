"""The verdicts on claims as steps, so that `reportgen recheck` confirms them too."""

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.limits import Attempt
from reportgen.algebra.proofs.facts import Facts, links
from reportgen.algebra.proofs.search import prove
from reportgen.algebra.proofs.steps import Proof, Setting, StatementKind, Step
from reportgen.analyses.certifying import Certificates, certified
from reportgen.analyses.settings import within_ranges
from reportgen.claims.translation import Translator
from reportgen.claims.verdict import Verdict
from reportgen.claims.witnessing import ClaimAtValues
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Comparison, Node, Not, Truth
from reportgen.model.model import Assertion, Claim, Model
from reportgen.model.statuses import Status

#: The work allowed for a counterexample, and for the proof of a claim, which no report prints.
_WORK_OF_REFUTING, _WORK_OF_PROVING = 3_000_000, 15_000


def certified_verdict(model: Model, claim: Claim, assertion: Assertion, verdict: Verdict) -> Certificates:
    """Every counterexample is a step. A proved claim gives steps only if all are quickly proved."""
    proofs: dict[Step, Proof | None] = {}
    if verdict.status == Status.REFUTED:
        found = Attempt(_WORK_OF_REFUTING).run(lambda: _counterexample(model, claim, assertion, verdict))
        proofs = found or {_as_written(assertion, verdict): None}
    elif verdict.status == Status.PROVED:
        with Attempt(_WORK_OF_PROVING):
            proofs = _proofs(model, claim, assertion)
    if claim.coordinates and any(each is not None for each in proofs.values()):
        with Attempt(_WORK_OF_REFUTING):
            proofs |= certified(Translator(model, claim).inverse_steps()).proofs
    return Certificates(proofs)


def _conclusion(assertion: Assertion, verdict: Verdict | None = None) -> Node:
    """Of a refuted chain, only the link that is named as false is taken."""
    step = verdict and verdict.step
    chain = assertion.chain[step - 1 : step + 1] if step else assertion.chain
    return assertion.then or Comparison(chain, ("==",) * (len(chain) - 1))


def _counterexample(
    model: Model, claim: Claim, assertion: Assertion, verdict: Verdict
) -> dict[Step, Proof | None]:
    """Return the step with its lemmas, or nothing unless each of those is proved."""
    values = verdict.counterexample or {}
    witness = ClaimAtValues(Translator(model, claim, values), values)
    hypothesis = witness.showing(assertion.given or Truth(True), holds=True)
    failure = witness.showing(_conclusion(assertion, verdict), holds=False)
    statement = conjunction([witness.admissible(), hypothesis, failure])
    proofs = {each: prove(each) for each in witness.lemmas}
    step = Step(witness.setting, statement, StatementKind.COUNTEREXAMPLE)
    return {} if None in proofs.values() else proofs | ({step: ()} if step else {})


def _as_written(assertion: Assertion, verdict: Verdict) -> Step:
    statement = conjunction([assertion.given or Truth(True), Not(_conclusion(assertion, verdict))])
    return Step(Setting().defining(verdict.counterexample or {}), statement, StatementKind.COUNTEREXAMPLE)


def _proofs(model: Model, claim: Claim, assertion: Assertion) -> dict[Step, Proof | None]:
    translator = Translator(model, claim)
    given, then = map(translator.translated, (assertion.given or Truth(True), _conclusion(assertion)))
    setting, system = translator.setting, translator.system
    free = Facts.of(setting).reader.free(conjunction([given, then])).difference(system.parameters)
    setting = setting.assuming(*within_ranges(system, (x for x in system.ranges if x in free)), given)
    proofs: dict[Step, Proof | None] = {}
    for part in (
        p for each in clauses_of(then) for p in (links(each) if isinstance(each, Comparison) else [each])
    ):
        is_identity = isinstance(part, Comparison) and part.relations == ("==",)
        if step := Step(setting, part, StatementKind.IDENTITY if is_identity else StatementKind.SIGN):
            proofs[step] = prove(step)
            if proofs[step] is None:
                return {}
    return proofs
