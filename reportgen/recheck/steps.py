"""The settings and steps of `certificates.json`, which are read as data."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from reportgen.model.language.parse import ParseError, parse
from reportgen.model.language.syntax import Comparison, Node, Truth, walk
from reportgen.recheck.formulas import Flaw
from reportgen.recheck.rules import Situation, require
from reportgen.recheck.tally import CONFIRMED, KINDS, SOLVER_ONLY, VACUOUS


def outcomes(document: dict[str, Any]) -> Iterator[str]:
    """Yield for each step that it is CONFIRMED, VACUOUS or SOLVER_ONLY, or else why it fails."""

    @cache
    def layers(index: int) -> list[dict[str, Any]]:
        """Return a setting after those that it is within."""
        outer = document["settings"][index].get("within")
        require(
            index >= 0 and (outer is None or 0 <= outer < index), "a setting is not within an earlier one"
        )
        return [*(() if outer is None else layers(outer)), document["settings"][index]]

    @cache
    def situation_in(index: int) -> Situation:
        *outer, own = every = layers(index)
        if outer and not (own.get("equations") or own.get("definitions")):
            known, every = situation_in(own["within"]).branch(), [own]
        else:
            known = Situation(*_meanings(every))
        for text in (text for each in every for text in each.get("given", ())):
            known.assume(parse(text))
        require(outer or not known.is_absurd, "the outermost hypotheses contradict each other")
        return known

    def outcome(step: dict[str, Any]) -> str:
        statement, within = parse(step["statement"]), layers(step["setting"])
        require(step["kind"] in KINDS and statement != Truth(True), "the step states nothing")
        if step["proof"] is None:
            return SOLVER_ONLY
        known = (start := situation_in(step["setting"])).branch()
        if step["kind"] == "counterexample":
            require(not any(each.get("given") for each in within), "a counterexample may assume nothing")
            for side in (
                s for each in walk(statement) if isinstance(each, Comparison) for s in each.operands
            ):
                require(not known.reader.free(side), "a counterexample leaves a symbol without a value")
                require(known.signs(side) is not None, "a formula has no real value")
        known.presume(statement)
        is_vacuous = known.is_absurd
        require(not is_vacuous or start.is_absurd, "a formula has no real value")
        known.follow(step["proof"])
        require(known.shows(statement), "the statement does not follow")
        is_vacuous = is_vacuous or (step["proof"] and known.is_absurd)
        return VACUOUS if is_vacuous and statement != Truth(False) else CONFIRMED

    for step in document["steps"]:
        try:
            yield outcome(step)
        except (Flaw, ZeroDivisionError) as flaw:
            yield str(flaw)
        except ParseError as error:
            yield f"a formula cannot be read: {error.message}"
        except Exception:  # Data of the wrong shape may end in any error, of Python's or of SymPy's.
            yield "the step is malformed"


def _meanings(layers: list[dict[str, Any]]) -> tuple[dict[str, Node], dict[str, Node]]:
    """Return the innermost equations, and all the definitions. A name has one meaning throughout."""
    equations: dict[str, str] = next(
        (each["equations"] for each in layers[::-1] if each.get("equations")), {}
    )
    definitions: dict[str, Node] = {}
    for name, text in (pair for each in layers for pair in each.get("definitions", {}).items()):
        require(definitions.setdefault(name, parse(text)) == parse(text), f"{name} has two definitions")
    return {name: parse(text) for name, text in equations.items()}, definitions
