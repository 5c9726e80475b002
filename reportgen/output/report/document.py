"""The templates are filled, and give the LaTeX files of a report."""

import re
from collections.abc import Iterable

from jinja2 import Environment
from markupsafe import Markup

from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.registry import ANALYSES
from reportgen.model.model import Model
from reportgen.output.report.contents import Contents
from reportgen.output.report.context import context_of, level_context, prefix_of
from reportgen.output.report.references import self_contained
from reportgen.output.report.symbols import spelled

#: The chapters that are written again, as sections, about the system on a level set.
_LEVEL_SECTIONS = ("equilibria", "stability", "degenerate")
_APPENDICES = ("special", "verdicts")
_OPENS_BLOCK = re.compile(
    r"\\(chapter|section|subsection|begin\{(theorem|lemma|proposition|reportgenfigure|document)\})"
)
_CITATION = re.compile(r"\\reportgencite(?:\[[^]]*\])?\{([^}]*)\}")


def render(environment: Environment, contents: Contents) -> dict[str, str]:
    """Return the LaTeX files by their paths. A chapter that comes out empty is left out."""
    model = contents.known.model

    def filled(template: str, **further: object) -> str:
        return environment.get_template(f"{template}.j2").render(**further)

    with spelled(model.spellings, contents.known.of(EQUILIBRIA).pivots):
        environment.globals.update(
            context_of(contents), level_sections=_level_sections(environment, contents)
        )
        texts = {_path(name): _tidied(filled(f"{name}.tex")) for name in (*_chapters(), *_APPENDICES)}
        appendices = [path for path in map(_path, _APPENDICES) if texts[path].strip()]
        chapters = self_contained({path: text for path, text in texts.items() if text.strip()}, appendices)
        cited = sorted({key for text in chapters.values() for key in _CITATION.findall(text)})
        numbered = [Markup(path) for path in chapters if path != _path("summary")]
        return {
            "report.tex": _tidied(
                filled("report.tex", chapters=numbered, appendices=appendices, cited=cited)
            ),
            f"reportgen-{prefix_of(model)}.sty": filled("style.sty"),
            "macros.tex": _tidied(filled("results.tex")),
            **{path: f"\\reportgenbegin\n{text}\\reportgenend\n" for path, text in chapters.items()},
        }


def _path(chapter: str) -> str:
    return f"chapters/{chapter}.tex"


def _chapters() -> list[str]:
    before, after = (
        [name for each in ANALYSES if each.follow_figures == late for name in each.chapters]
        for late in (False, True)
    )
    return ["summary", "model", *before, "regimes", *after, "discussion", "comparison"]


def _level_sections(environment: Environment, contents: Contents) -> Markup:
    if not (context := level_context(contents)):
        return Markup()
    inner = environment.overlay()
    inner.globals = {**environment.globals, **context}
    text = "\n".join(inner.get_template(f"{name}.tex.j2").render() for name in _LEVEL_SECTIONS)
    return Markup(text.replace(r"\section{", r"\subsection{").replace(r"\chapter{", r"\section{"))


def unplaced_paragraphs(model: Model, files: Iterable[str]) -> list[str]:
    """Warn of the user's paragraphs for sections that this report does not have."""
    placed = {key for text in files for key in re.findall(r"(?m)^% .* paragraphs\.(\w+)$", text)}
    return [
        f"{model.file}: paragraphs.{key}: the report has no such section, so this text is left out"
        for key in model.paragraphs
        if key not in placed
    ]


def _tidied(text: str) -> str:
    """Blank lines in a template mean nothing. It ends a paragraph with a line that holds only \\par."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    spaced = ("" if line == r"\par" else f"\n{line}" if _OPENS_BLOCK.match(line) else line for line in lines)
    return re.sub(r"\n{3,}", "\n\n", "\n".join(spaced)).strip() + "\n"
