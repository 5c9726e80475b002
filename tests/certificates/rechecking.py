"""Writing certificates by hand, and having the checker read them."""

import json

from reportgen.output.certificates import certificates_document
from reportgen.recheck.steps import outcomes


def outcome(statement, *given, proof=(), kind="sign", **setting):
    """The hypotheses stand in an inner setting, as those of a case do."""
    settings = [{"within": None, **setting}, {"within": 0, "given": list(given)}]
    step = {"kind": kind, "setting": 1, "statement": statement, "proof": list(proof)}
    (found,) = outcomes({"settings": settings, "steps": [step]})
    return found


def rechecked(proofs):
    return list(outcomes(json.loads(json.dumps(certificates_document(proofs)))))
