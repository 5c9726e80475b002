"""The readers that benchmarks/fuzzing.py feeds. Given any bytes, each returns or raises an `InputError`."""

import json
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from audit.auditing import steps
from dynamics.running import analysis

from reportgen.app.cache.codec import Uncodable, decode, encode
from reportgen.errors import InputError
from reportgen.model.language.parse import parse
from reportgen.model.language.plain import plain
from reportgen.model.load import loads
from reportgen.model.loading import load_bytes
from reportgen.model.tables.values import parse_values
from reportgen.output.diff import output
from reportgen.output.diff.compare import compare
from reportgen.output.diff.schema import DerivationRecord, VerdictsRecord
from reportgen.output.diff.side import Side
from reportgen.output.diff.stored import parsed
from reportgen.output.documents import verdicts_document

ROOT = Path(__file__).parents[2]
SEEDS = Path(__file__).parent / "seeds"
PREY = """
equations = { x = "x*(1 - x/K) - x*y", y = "y*(x - d)" }
define = { y_s = "1 - d/K" }
claim = [{ then = "stable((d, y_s))", case_of = "T", given = "d > 1" }]
"""
#: The short forms in which the fuzzer writes MathML: `(plus x 2)` is an application.
_MATHML = {
    r"\((f|g)\b": r"<apply><ci>\1</ci>",
    r"\((degree|logbase)\b([^()]*)\)": r"<\1>\2</\1>",
    r"\((\w+)": r"<apply><\1/>",
    r"\)": "</apply>",
    r"(?<= )(-?[\d.]+)/(-?\d+)": r'<cn\ttype="rational">\1<sep/>\2</cn>',
    r"(?<= )(-?[\d.]+)E(-?\d+)": r'<cn\ttype="e-notation">\1<sep/>\2</cn>',
    r"(?<= )-?[\d.][-\w.]*": r"<cn>\g<0></cn>",
    r"(?<= )(pi|exponentiale|infinity|notanumber|true)\b": r"<\1/>",
    r"(?<= )[A-Za-z]\w*(?![\w=:])": r"<ci>\g<0></ci>",
}


@dataclass(frozen=True)
class Target:
    """`seeds` are sound inputs, and `words` pieces to splice in, with @ for what they replace."""

    read: Callable[[bytes], object]
    seeds: Callable[[], Iterable[str | bytes]]
    words: str = ""

    def feed(self, data):
        with suppress(InputError):
            self.read(data)

    def inputs(self):
        return [each.encode() if isinstance(each, str) else each for each in self.seeds()]


def _text(data):
    return data.decode(errors="replace")


def _formula(text):
    """What is read must print as text that is read back to the same."""
    printed = plain(parse(text))
    try:
        assert plain(parse(printed)) == printed
    except InputError as error:
        assert re.search("nested|digits|power above", str(error)), printed


def _written(pattern):
    texts = (path.read_text() for path in [ROOT / "docs/model-file.md", ROOT / "models/poincare.toml"])
    return sorted({each for text in texts for each in re.findall(pattern, text)})[::4]


def _file(name):
    """An inclusion finds only this one file, and never the disk."""
    return lambda data: load_bytes(data, Path(name), name, {Path("more"): b"par k=2\n"}.get)


def _seed_files(pattern):
    return lambda: [path.read_bytes() for path in sorted(SEEDS.glob(pattern))]


def _manuscript(suffix):
    def read(data):
        # An inclusion is sought on the disk, so none is let through.
        if not re.search(rb"input|include|import|subfile|InputIf|package|Package", data):
            return steps(_text(data), PREY if len(data) % 2 else None, suffix)

    return read


def _manuscripts():
    texts = (path.read_text() for path in sorted(SEEDS.parents[1].glob("audit/test_[in]*.py")))
    found = [each for text in texts for each in re.findall(r'r"([^"%]+)"', text)]
    return [each if "\\[" in each else f"\\begin{{align}}{each}\\end{{align}}" for each in found]


def _sbml_maths(data):
    """Up to four lines: a kinetic law, the body of a function, an assignment rule and an initial value."""
    document = (SEEDS / "network.xml").read_text()
    for slot, line in zip(["law", "body", "rule", "initial"], _text(data).split("\n"), strict=False):
        line = " " + line
        for pattern, markup in _MATHML.items():
            line = re.sub(pattern, markup, line)
        before, _, after = document.split(f"<!--{slot}-->")
        document = before + line + after
    _file("network.xml")(document.encode())


@cache
def _stored():
    results = analysis(PREY)
    return json.dumps([results.document, verdicts_document(results.checked, results.coverage)])


def _side(documents):
    contents = (json.dumps(each).encode() for each in documents)
    return Side(
        "stored", *map(parsed, (DerivationRecord, VerdictsRecord), contents, ("derivation", "verdicts"))
    )


@cache
def _unchanged():
    return _side(json.loads(_stored()))


def _entries(value, path=""):
    for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
        yield f"{path}/{key}", value, key
        if isinstance(entry, dict | list):
            yield from _entries(entry, f"{path}/{key}")


def _changed_results(data):
    """Each line is the path of an entry and its new value, as JSON or else as text."""
    documents = json.loads(_stored())
    entries = {path: (holder, key) for path, holder, key in _entries(documents)}
    for line in _text(data).split("\n"):
        path, _, value = line.partition(" ")
        with suppress(ValueError, RecursionError):
            value = json.loads(value)
        if path in entries:
            holder, key = entries[path]
            holder[key] = value
    difference = compare(_side(documents), _unchanged())
    return output.difference_document(difference), [*output.text_lines(difference)]


def _changes():
    found = {
        re.sub(r"(?<=.)/\d+", "/", p): (p, holder[key]) for p, holder, key in _entries(json.loads(_stored()))
    }
    lines = [f"{path} {json.dumps(value)}" for path, value in found.values()]
    calls = ["/0/det diff(x^2, x)", "/0/trace subs(x, x, root(t^2 - 2, 1))", '/0/assume ["exists(w, w > K)"]']
    return [each for each in lines if len(each) < 200] + calls


def _cache_entry(data):
    with suppress(Uncodable):
        decode(data)


_OPERATORS = (
    "** <= == != and or not true 1e-3 √@ @² ½ β₁ \\(@\\) $@$ (@,) @^@ @/@ (@-@) sqrt(@) log(@) tan(@) "
    "diff(@,x) subs(@,x,@) root(t^2-2,@) min(@,1) exists(w,@>w)"
)
_LATEX = r"\frac \sqrt \left( \right) \lvert \rvert | ^* ^{ _{ \bar \sin \min \{ \} \cdot \le \\ & \mathrm{"
_MANUSCRIPT = _LATEX + (
    r" = := $ \[ \] \quad \text{@} \dot ' ^T (@,@) f(@) J(@) \det \partial \pm \dots |_{x=@}"
    r" \right. \left. \over"
    r" \begin{pmatrix} \end{pmatrix} \begin{cases} \end{cases} \def\a#1{@} \a"
    r" \let \newcommand \iffalse \fi \section"
)
TARGETS = {
    "plain": Target(lambda data: _formula(_text(data)), lambda: _written(r'[`"]([^`"$\n]+)[`"]'), _OPERATORS),
    "latex": Target(
        lambda data: _formula(f"${_text(data)}$"),
        lambda: _written(r"\$([^$\n]+)\$") + _written(r"`(\\[^`\n]+)`"),
        _LATEX + r" \sum_{n=2}^{\infty}",
    ),
    "tex": Target(_manuscript(".tex"), _manuscripts, _MANUSCRIPT),
    "markdown": Target(_manuscript(".md"), _manuscripts, f"{_MANUSCRIPT} $$ <!-- --> ``` #"),
    "at": Target(
        lambda data: parse_values(_text(data), loads(PREY).system),
        lambda: ["K=2,d=1/2", "K=max(1,2), d=K/4", "d=$\\frac12$,K=subs(y_s,K,3)"],
        _OPERATORS,
    ),
    "toml": Target(
        _file("model.toml"), _seed_files("*.toml"), f"{_OPERATORS} [[ ]] ''' inf nan “ ” x' (t) 1979-05-27"
    ),
    "xpp": Target(
        _file("model.ode"),
        _seed_files("*.ode"),
        "[j] [1..2] %[0..1] pi sqrt(@) exp(@) ln(@) max(@,1) f(@,@) @^@ @/@ (@-@) done",
    ),
    "sbml": Target(_file("model.xml"), _seed_files("*.xml"), 'NaN INF 1e308 true false level="1"'),
    "sbml-maths": Target(
        _sbml_maths,
        lambda: [
            "(times k A (f B 1/2))\n(divide u (plus v 1E-2))\n(power k 2)\n(root (degree 3) k)",
            "(minus (log (logbase 2) A) (arcsin B))\n(max u v pi)\n(exp (minus A))\n(abs -1.5)",
        ],
        "plus minus times divide power root ln tan min lambda f exponentiale infinity R cell r",
    ),
    "json": Target(
        lambda data: parsed(DerivationRecord if b"states" in data else VerdictsRecord, data, "stored.json"),
        lambda: map(json.dumps, json.loads(_stored())),
        "null true NaN [] {}",
    ),
    "diff": Target(_changed_results, _changes, f"null [] {{}} {_OPERATORS}"),
    "cache": Target(
        _cache_entry,
        lambda: map(encode, [analysis(PREY).field.rhs, analysis(PREY).checked[0].verdict, {1.5: b"a"}]),
        '"Root" "Radical" "Function" "Pi" "Fraction" "Expr" "frozenset" /0',
    ),
}
