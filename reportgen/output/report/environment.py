"""The templates and their helpers. What is not marked as LaTeX is escaped, and so stays text."""

import re
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path
from types import CodeType
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from jinja2.bccache import Bucket, BytecodeCache
from markupsafe import Markup

from reportgen import __version__
from reportgen.algebra.writing import Writer, alphabetical
from reportgen.analyses import wording
from reportgen.analyses.equilibria import parts
from reportgen.analyses.equilibria.cases import WrittenMatrix
from reportgen.analyses.stability.findings import DEGENERATE, Remark
from reportgen.model.language.shapes import added
from reportgen.model.language.syntax import Comparison, Name, Node, Truth, names_in, number
from reportgen.model.statuses import is_undecided
from reportgen.output.report import arrangement, claims, layout, quantities, trees
from reportgen.output.report.escape import escape
from reportgen.output.report.latex import Typeset, box_of
from reportgen.output.report.overrides import Overriding
from reportgen.output.report.search_outline import outline
from reportgen.output.report.symbols import Box
from reportgen.resources import TEMPLATES


def _tex(value: object) -> Markup:
    """A tree is set as mathematics in the line, and a string as literal text."""
    if isinstance(value, Markup):
        return value.strip()
    if isinstance(value, Node):
        return Markup(layout.prose(value))
    text = str(value)
    is_safe = re.fullmatch(r"[\w ,.:]*", text, re.ASCII) and "_" not in text and len(text) < 25
    return Markup(text if is_safe else escape(text))


def _marked(function: Callable[..., str]) -> Callable[..., Markup]:
    return lambda *arguments, **options: Markup(function(*arguments, **options))


def _listing(items: Iterable[object], link: str = "and") -> str:
    return wording.listing([str(_tex(each)) for each in items], link)


def _jacobian(point: object, matrix: WrittenMatrix, end: str = "") -> str:
    indices = range(1, len(matrix) + 1)
    entries = [[trees.call("J", point, i, j) for j in indices] for i in indices]
    return layout.matrix_display(trees.call("J", point), matrix, entries, end)


def _matrix(head: str, letter: str, matrix: WrittenMatrix, end: str = "") -> str:
    """`head` is LaTeX of the template's own, and `letter` names the entries if they must be listed."""
    indices = range(1, len(matrix) + 1)
    entries = [[Typeset(Box(f"{letter}_{{{i}{j}}}", 20)) for j in indices] for i in indices]
    return layout.matrix_display(Typeset(Box(head, 6.0 * len(head))), matrix, entries, end)


class _Compiled(BytecodeCache):
    """This keeps the templates that were compiled earlier in the process. Nothing is stored on disk."""

    def __init__(self) -> None:
        self._code: dict[str, tuple[str, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        checksum, code = self._code.get(bucket.key, ("", None))
        bucket.code = code if checksum == bucket.checksum else None

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.checksum, bucket.code


_COMPILED = _Compiled()


def load_templates(overrides: Path | None = None) -> Environment:
    """An environment serves one report. A template in `overrides` replaces the bundled one of its name."""
    environment = Environment(
        loader=Overriding(overrides) if overrides else FileSystemLoader(TEMPLATES),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        keep_trailing_newline=True,
        undefined=StrictUndefined,
        autoescape=True,
        optimized=False,  # Folding constants takes longer than it saves in one rendering.
        bytecode_cache=_COMPILED,
        finalize=pass_context(lambda _, value: _tex(value)),
    )
    filters: dict[str, Callable[..., Any]] = {
        "math": trees.as_node,
        "bare": _marked(lambda node: box_of(node).tex),
        "listing": _marked(_listing),
        "nature": wording.nature,
        "label": wording.label,
        "bifurcation": wording.bifurcation_name,
        "kind": wording.BIFURCATIONS.__getitem__,
        "strength": wording.STRENGTHS.__getitem__,
        "sign_pattern": _marked(quantities.sign_pattern),
        "counted": wording.counted,
        "in_words": wording.in_words,
        "inflect": wording.inflect,
        "opening": lambda value: _tex(value)[:1].upper() + _tex(value)[1:],
        "full_stop": lambda text: f"{text.rstrip('.')}.",
        "through": lambda items, macro, *further: [macro(each, *further) for each in items],
        "chained": chain.from_iterable,
        "summed": added,
        "shared_side": arrangement.shared_side,
        "grouped": trees.grouped,
        "lemma": arrangement.LEMMAS.__getitem__,
        "in_order": lambda table: sorted(table.items(), key=lambda pair: alphabetical(pair[0])),
        "roman": wording.roman,
        "decimal": trees.decimal,
        "exactly": Writer().write,
        "shortened": trees.shortened,
        "complex": trees.complex_number,
        "printable": layout.printable,
        "unfolding": parts.unfolding,
        "decisive": parts.decisive,
        "witness": parts.witness,
    }
    tests: dict[str, Callable[..., Any]] = {
        "long": layout.is_long,
        "huge": layout.is_huge,
        "destabilising": parts.is_destabilising,
        "special": lambda found, point: parts.is_special(point, found),
        "restating": arrangement.is_restating,
        "hurwitz": lambda name: name.startswith("H_"),
        "trivial": lambda node: node == Truth(True),
        "impossible": lambda node: node == Truth(False),
        "in_entries": lambda node: any(re.fullmatch(r"J_\d\d", name) for name in names_in(node)),
        "limit": lambda node: node is not None and claims.uses([node], "for_small"),
        "single": lambda items: len(items) == 1,
        "comparison": lambda node: isinstance(node, Comparison),
        "positive": lambda number: number > 0,
        "degenerate": DEGENERATE.__contains__,
        "two_part": wording.has_two_parts,
        "undecided": is_undecided,
        # Only copies of released templates use these.
        "linear": quantities.is_linear,
        "changes": lambda pair: pair[1] != Name(pair[0]),
    }
    functions: list[Callable[..., Any]] = [
        *(trees.equation, trees.equations, trees.call, trees.flow, trees.series, trees.range_groups),
        *(trees.generic_point, trees.located, trees.value_of, trees.signed, trees.changes, trees.chain_rule),
        *(
            arrangement.runs,
            arrangement.is_among,
            arrangement.escaping_outside,
            arrangement.degenerate_passages,
            arrangement.proving,
            arrangement.twin_of,
            arrangement.global_table,
        ),
        *(arrangement.bifurcation_kinds, arrangement.nilpotent_but_no_cusp, arrangement.tabulated),
        *(claims.faulty_steps, claims.abridged, claims.coordinates_of, outline, zip),
        *(
            quantities.fact_statement,
            quantities.vector_equations,
            quantities.divergence_order,
            quantities.displacement_rows,
            quantities.function_rows,
            quantities.shortened_rotation,
        ),
    ]
    environment.filters |= filters
    environment.tests |= tests
    environment.globals |= {each.__name__: each for each in functions} | {
        "fact_statements": lambda facts, heads: list(map(quantities.fact_statement, facts, heads)),
        "display": _marked(layout.display),
        "jacobian": _marked(_jacobian),
        "matrix": _marked(_matrix),
        "typeset": lambda tex, width: Typeset(Box(tex, width)),
        "running": lambda form, field: f"{field.states[0]}_hat" in names_in(form.shift[0]),
        "zero": number(0),
        "one": number(1),
        "Remark": Remark,
        "version": __version__,
        # Only copies of released templates use these.
        "attracting": Remark.ATTRACTS_WITHIN_RANGES,
        "degenerate": DEGENERATE,
    }
    # A fault in one of the user's own is told now. The others wait, since no report needs them all.
    for path in sorted(TEMPLATES.glob("*.j2")):
        if overrides and (overrides / path.name).exists():
            environment.get_template(path.name)
    return environment
