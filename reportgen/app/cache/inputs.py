"""What each stage reads of a model.

The lists here name what a stage ignores, so that a new field costs a needless derivation until it is
listed, and never a stale result.
"""

from dataclasses import fields, replace
from typing import Any

from reportgen.model.model import Claim, Model

_PROSE = ("name", "file", "warnings", "title", "source", "author", "descriptions", "paragraphs")
_LABELS = ("spellings",)
_FIGURES = ("examples", "diagrams", "maps")
_CLAIMS = ("claims", "theorem_scopes")
_SETTINGS_OF_CLAIMS = ("systems", "coordinates", "chart_coordinates")
_ABOUT_A_CLAIM = ("ref", "place", "note", "expect", "own", "case_of", "rank", "follows_from", "caveat")


def _without(record: Any, *ignored: str) -> dict[str, object]:
    return {each.name: getattr(record, each.name) for each in fields(record) if each.name not in ignored}


def of_derivation(model: Model) -> object:
    """Return what the analyses read of a model."""
    return _without(model, *_PROSE, *_LABELS, *_FIGURES, *_CLAIMS, *_SETTINGS_OF_CLAIMS)


def of_every_claim(model: Model) -> object:
    return _without(model, *_PROSE, *_LABELS, *_FIGURES, *_CLAIMS)


def of_claim(claim: Claim) -> object:
    return _without(claim, *_ABOUT_A_CLAIM, "assertion", "correction", "borrowed")


def of_coverage(model: Model) -> object:
    """Return what coverage depends on. The references of the cases are left out, though it lists them."""
    cases = [(claim.case_of, claim.assertion.given) for claim in model.claims if claim.case_of]
    return of_derivation(model), model.theorem_scopes, cases


def with_notes_numbered(model: Model) -> tuple[Model, dict[str, str | None]]:
    """Put a number for the note of each figure, which only carries it along. Return the notes as well."""
    notes: dict[str, str | None] = {}

    def numbered(figure: Any) -> Any:
        notes[number := str(len(notes))] = figure.note
        return replace(figure, note=number)

    figures: dict[str, Any] = {kind: tuple(map(numbered, getattr(model, kind))) for kind in _FIGURES}
    return replace(model, **figures), notes


def of_gallery(model: Model) -> object:
    """Return what the choice of figures reads of a model, which leaves out the text of their notes."""
    figures = [[_without(each, "place", "note") for each in getattr(model, kind)] for kind in _FIGURES]
    return _without(model, *_PROSE, *_FIGURES, *_CLAIMS, *_SETTINGS_OF_CLAIMS), figures
