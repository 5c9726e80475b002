"""The results of the analyses, the verdicts and the equilibria at given values become JSON documents."""

import json
from collections.abc import Sequence
from dataclasses import replace
from math import isfinite

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.irrational import approximate
from reportgen.algebra.writing import Writer
from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.conclusions import further_thresholds
from reportgen.analyses.documents import FORMAT, Document, text_table, texts
from reportgen.analyses.equilibria.instance import Classified, is_complete
from reportgen.analyses.equilibria.isolation import Cleared, Extent
from reportgen.analyses.registry import ANALYSES
from reportgen.analyses.theorem import Theorem
from reportgen.analyses.wording import listing
from reportgen.claims.coverage import Coverage
from reportgen.claims.errata import ClaimErratum, errata_of, erratum_with
from reportgen.claims.verdict import Checked, Verdict
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Truth
from reportgen.model.model import Assertion
from reportgen.output.checksum import sealed


def dumps(document: Document) -> str:
    return json.dumps(document, indent=2) + "\n"


def results_document(known: Knowledge, cut_short: bool) -> Document:
    """Return the contents of derivation.json. Analyses that write under one key share its table."""
    document: Document = {}
    for each in ANALYSES:
        result = known.of(each)
        for key, value in (each.blank_document if result is None else each.document(result, known)).items():
            document[key] = document[key] | value if key in document else value
    document["thresholds"] |= {name: plain(each.form) for name, each in further_thresholds(known).items()}
    return sealed(document | {"cut_short": cut_short, "theorems": list(map(_theorem, known.theorems))})


def _theorem(theorem: Theorem) -> Document:
    if theorem.exact_support != Truth(True):
        says = (*theorem.conclusion, f", with {listing(theorem.support or ())} non-zero")
        theorem = replace(theorem, when=conjunction([theorem.when, theorem.exact_support]), conclusion=says)
    return {
        "key": theorem.key,
        "kind": theorem.kind.name,
        "equilibrium": theorem.equilibrium,
        "support": None if theorem.support is None else list(theorem.support),
        "when": plain(theorem.when),
        "explicit": theorem.explicit,
        "sharp": theorem.sharp,
        "method": theorem.method,
        "conclusion": theorem.clause,
        "terms": text_table(theorem.terms),
    }


def _verdict(verdict: Verdict) -> Document:
    return {
        "verdict": verdict.status,
        "counterexample": text_table(verdict.counterexample),
        "step": verdict.step,
        "reason": verdict.reason,
    }


def _statement(assertion: Assertion) -> str:
    conclusion = plain(assertion.then) if assertion.then else " == ".join(map(plain, assertion.chain))
    return f"if {plain(assertion.given)}: {conclusion}" if assertion.given else conclusion


def _erratum(erratum: ClaimErratum | None) -> Document:
    return {"erratum": erratum and erratum.number, "rank": erratum and erratum.rank}


def verdicts_document(checked: Sequence[Checked], coverage: Sequence[Coverage]) -> Document:
    errata = errata_of(checked)
    claims = [
        {
            "ref": each.claim.ref,
            "statement": _statement(each.claim.assertion),
            "expect": each.claim.expect,
            **_verdict(each.verdict),
            "correction": each.correction and _verdict(each.correction),
            "caveat": each.caveat,
            **_erratum(erratum_with(each, errata)),
        }
        for each in checked
    ]
    theorems = [
        {
            "theorem": each.theorem,
            "cases": list(each.refs),
            "scope": each.scope and plain(each.scope),
            "coverage": each.status,
            "uncovered": each.uncovered and plain(each.uncovered),
            "witness": text_table(each.witness),
            "reason": each.reason,
        }
        for each in coverage
    ]
    return sealed({"format": FORMAT, "claims": claims, "theorems": theorems})


def _classified(found: Classified) -> Document:
    searched = {state: [low, high] for state, low, high, _ in found.searched}
    return {
        "point": found.point and [x if isfinite(x) else None for x in map(approximate, found.point)],
        "exact": texts(map(Writer().write, found.point)) if found.point and not found.numerical else None,
        "numerical": found.numerical,
        "certified": found.certified,
        "name": found.name,
        "type": found.type,
        "stability": found.stability,
        "hyperbolic": found.hyperbolic,
        "detail": found.detail,
        "coefficients": {name: plain(Writer().write(value)) for name, value in found.coefficients},
        **({"searched": searched} if searched else {}),
        **(_cleared(found.cleared) if found.cleared else {}),
    }


def _cleared(cleared: Cleared) -> Document:
    def box(extent: Extent) -> Document:
        return {state: [x if isfinite(x) else None for x in (low, high)] for state, low, high in extent}

    return {
        "complete_in": box(cleared.periods + cleared.bounds),
        "uncleared": [{"box": box(each.extent), "reason": each.obstacle} for each in cleared.uncleared],
    }


def classification_document(equilibria: Sequence[Classified]) -> Document:
    return {"equilibria": list(map(_classified, equilibria)), "complete": is_complete(equilibria)}
