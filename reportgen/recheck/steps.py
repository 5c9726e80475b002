"""Reading `certificates.json` as data, and confirming its steps one by one."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from sympy.core.evalf import PrecisionExhausted

from reportgen.errors import InputError
from reportgen.model.language.parse import ParseError, parse
from reportgen.model.language.syntax import Node
from reportgen.recheck.rules import Flaw, Knowledge

FILE, FORMAT = "certificates.json", 1
#: A step whose data is of the wrong shape ends in one of these.
_MALFORMED = (LookupError, TypeError, AttributeError, ValueError, RecursionError)


@dataclass
class Tally:
    """Each step is `confirmed`, or has no proof and is `solver_only`, or is listed as `failed`."""

    steps: int = 0
    confirmed: int = 0
    solver_only: int = 0
    failed: list[dict[str, Any]] = field(default_factory=list)


def read_certificates(folder: Path) -> dict[str, Any]:
    path = folder / FILE if not folder.is_file() else folder
    try:
        document = json.loads(path.read_bytes())
    except FileNotFoundError:
        inner = sorted(each.parent.name for each in folder.glob(f"*/{FILE}"))
        remedy = (
            f"give the folder of one model, such as {folder / inner[0]}" if inner else "build the model first"
        )
        raise InputError(f"{path}: no such file: {remedy}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not JSON: {error}") from None
    if not isinstance(document, dict) or not all(
        isinstance(document.get(k), list) for k in ("settings", "steps")
    ):
        raise InputError(f"{path}: this is not a file of certificates: it lacks the settings or the steps")
    if document.get("format") != FORMAT:
        raise InputError(f"{path}: its format is {document.get('format')!r}, and this version reads {FORMAT}")
    return document


def recheck(document: dict[str, Any]) -> Tally:
    """Confirm every step that has a proof."""

    def trees(setting: dict[str, Any], key: str) -> dict[str, Node]:
        return {name: parse(text) for name, text in setting.get(key, {}).items()}

    @cache
    def known_in(index: int) -> Knowledge:
        layers = [document["settings"][index]]
        while (outer := layers[0].get("within")) is not None and 0 <= outer < index:
            layers.insert(0, document["settings"][index := outer])
        equations = next((trees(each, "equations") for each in layers[::-1] if each.get("equations")), {})
        known = Knowledge(equations, {k: v for each in layers for k, v in trees(each, "definitions").items()})
        for text in (text for each in layers for text in each.get("given", ())):
            known.assume(parse(text))
        return known

    def flaw_of(step: dict[str, Any]) -> str | None:
        try:
            known, statement = known_in(step["setting"]).branch(), parse(step["statement"])
            known.presume(statement)
            known.follow(step["proof"])
            return None if known.shows(statement) else "the statement does not follow"
        except (Flaw, ZeroDivisionError) as flaw:
            return str(flaw)
        except PrecisionExhausted:
            return "a number is too near zero for its sign to be told"
        except ParseError as error:
            return f"a formula cannot be read: {error.message}"
        except _MALFORMED:
            return "the step is malformed"

    tally = Tally(len(document["steps"]))
    for index, step in enumerate(document["steps"], start=1):
        step = step if isinstance(step, dict) else {}
        if step.get("proof", ()) is None:
            tally.solver_only += 1
        elif flaw := flaw_of(step):
            tally.failed.append({"step": index, "place": step.get("place"), "reason": flaw})
        else:
            tally.confirmed += 1
    return tally
