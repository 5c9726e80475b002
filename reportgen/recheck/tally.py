"""Reading the file, and counting what becomes of its steps. Nothing here bears on what is confirmed."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from reportgen.errors import InputError

FILE, FORMAT, KINDS = "certificates.json", 1, ("identity", "sign", "counterexample")
#: A step without a proof is SOLVER_ONLY. One is VACUOUS if it is confirmed since its hypotheses never hold.
CONFIRMED, VACUOUS, SOLVER_ONLY = "confirmed", "vacuous", "solver_only"
_MOST_BYTES = 20_000_000


def read_certificates(folder: Path) -> dict[str, Any]:
    path = folder / FILE
    try:
        with (path := folder if folder.is_file() else path).open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            raise InputError(f"{path}: the file is larger than {_MOST_BYTES // 10**6} MB")
        document = json.loads(content)
    except FileNotFoundError:
        inner = min((each.parent for each in folder.glob(f"*/{FILE}")), default=None)
        remedy = f"give the folder of one model, such as {inner}" if inner else "build the model first"
        raise InputError(f"{path}: no such file: {remedy}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not JSON: {error}") from None
    parts = [document.get(key) if isinstance(document, dict) else None for key in ("settings", "steps")]
    if not all(isinstance(part, list) and all(isinstance(each, dict) for each in part) for part in parts):
        raise InputError(f"{path}: this is not a file of certificates: it lacks the settings or the steps")
    if document.get("format") != FORMAT:
        raise InputError(f"{path}: its format is {document.get('format')!r}, and this version reads {FORMAT}")
    return dict(document)


def tallied(steps: list[dict[str, Any]], outcomes: Iterable[str]) -> dict[str, Any]:
    """Return the document of `recheck --json`. An outcome other than the three says why a step fails."""
    pairs = list(zip(steps, outcomes, strict=True))

    def counts(found: list[str]) -> dict[str, int]:
        n = Counter(found)
        return {"steps": len(found), CONFIRMED: n[CONFIRMED] + n[VACUOUS], SOLVER_ONLY: n[SOLVER_ONLY]}

    return {
        **counts([outcome for _, outcome in pairs]),
        "failed": [
            {"step": index, "place": str(step.get("place", "")), "reason": outcome}
            for index, (step, outcome) in enumerate(pairs, start=1)
            if outcome not in (CONFIRMED, VACUOUS, SOLVER_ONLY)
        ],
        VACUOUS: sum(outcome == VACUOUS for _, outcome in pairs),
        "kinds": {kind: counts([o for step, o in pairs if step.get("kind") == kind]) for kind in KINDS},
    }
