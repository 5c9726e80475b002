"""Make arbitrary text print literally in LaTeX: in paragraphs, titles, table cells and bookmarks."""

import re
import unicodedata

_ASCII = {
    **{character: "\\" + character for character in "#$%&_{}"},
    # Braced, so that they are never taken for an optional argument or a starred form.
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
}

# What LaTeX's UTF-8 input can set in Latin Modern unaided.
_NATIVE = frozenset(
    {chr(code) for code in range(0xA1, 0x180)} - set("\xadĦħĸĿŀŉŦŧſ")  # noqa: RUF001
    | set("ȘșȚț–—‘’‚“”„†‡•…‰‹›€™№")  # noqa: RUF001
)
# Each of these can join the character before it in a ligature.
_LIGATURE_ENDS = "-,‘’–"  # noqa: RUF001

_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        "`'^~=u.\"rHvdckb",
        strict=True,
    )
)

_SYMBOL_TABLE = r"""
α \alpha  β \beta  γ \gamma  δ \delta  ε \varepsilon  ϵ \epsilon  ζ \zeta  η \eta  θ \theta  ϑ \vartheta
ι \iota  κ \kappa  λ \lambda  μ \mu  ν \nu  ξ \xi  ο o  π \pi  ϖ \varpi  ρ \rho  ϱ \varrho  σ \sigma
ς \varsigma  τ \tau  υ \upsilon  φ \varphi  ϕ \phi  χ \chi  ψ \psi  ω \omega
Γ \Gamma  Δ \Delta  Θ \Theta  Λ \Lambda  Ξ \Xi  Π \Pi  Σ \Sigma  Υ \Upsilon  Φ \Phi  Ψ \Psi  Ω \Omega
Α \mathrm{A}  Β \mathrm{B}  Ε \mathrm{E}  Ζ \mathrm{Z}  Η \mathrm{H}  Ι \mathrm{I}  Κ \mathrm{K}
Μ \mathrm{M}  Ν \mathrm{N}  Ο \mathrm{O}  Ρ \mathrm{P}  Τ \mathrm{T}  Χ \mathrm{X}
− -  ∓ \mp  ⋅ \cdot  ∗ \ast  ∘ \circ  √ \surd  ∞ \infty  ∂ \partial  ∇ \nabla  ∑ \sum  ∏ \prod  ∫ \int
≤ \leq  ≥ \geq  ⩽ \leq  ⩾ \geq  ≠ \neq  ≈ \approx  ≡ \equiv  ∼ \sim  ≃ \simeq  ∝ \propto  ≪ \ll  ≫ \gg
∈ \in  ∉ \notin  ⊂ \subset  ⊃ \supset  ⊆ \subseteq  ⊇ \supseteq  ∪ \cup  ∩ \cap  ∅ \emptyset
∀ \forall  ∃ \exists  ∧ \wedge  ∨ \vee  ⊥ \perp  ∥ \parallel  ⟨ \langle  ⟩ \rangle  ℓ \ell  ∆ \Delta
→ \rightarrow  ← \leftarrow  ↔ \leftrightarrow  ↑ \uparrow  ↓ \downarrow  ↦ \mapsto  ⇒ \Rightarrow
⇐ \Leftarrow  ⇔ \Leftrightarrow  ⇌ \rightleftharpoons  ′ {}^\prime  ″ {}^{\prime\prime}  ⋯ \cdots
ℝ \mathbf{R}  ℕ \mathbf{N}  ℤ \mathbf{Z}  ℚ \mathbf{Q}  ℂ \mathbf{C}
""".split()  # noqa: RUF001, SIM905
_SYMBOLS = dict(zip(_SYMBOL_TABLE[::2], _SYMBOL_TABLE[1::2], strict=True))
_SCRIPTS = {"<super>": "^", "<sub>": "_"}

_SPACE = re.compile(r"[ \t\n\r\f\v\x85\xa0\u2000-\u200a\u2028\u2029\u202f]+")
_PLAIN_SPELLINGS = str.maketrans(
    {"\u2010": "-", "\u2011": "-"}
    | {chr(code): unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB05)}
)

_LONGEST_WORD = 20
# A line that ends here is left ragged, since one word alone cannot be justified.
_BREAK_POINT = r"\texorpdfstring{\nobreak\hfil\penalty100\hfilneg}{}"


def escape(text: str) -> str:
    """Return one line of LaTeX that prints `text`. White space of any kind becomes one space."""
    text = unicodedata.normalize("NFC", text).translate(_PLAIN_SPELLINGS)
    return " ".join(_word(word) for word in _SPACE.split(text))


def _word(word: str) -> str:
    pieces = []
    printed = ""
    for previous, character in zip(" " + word, word, strict=False):
        source = _character(character)
        stand_in = f"[U+{ord(character):04X}]"
        printed += character if source else stand_in
        joins = character in _LIGATURE_ENDS and previous in _LIGATURE_ENDS + "!?"
        pieces.append("{}" * joins + (source or "{" + stand_in + "}"))
    # TeX breaks lines after hyphens by itself.
    too_long = any(len(part) > _LONGEST_WORD for part in printed.split("-"))
    return (_BREAK_POINT if too_long else "").join(pieces)


def _character(character: str) -> str | None:
    """Return the source for a character, or None if the fonts lack it."""
    if " " < character <= "~" or character in _NATIVE:
        return _ASCII.get(character, character)
    source = _mathematical(character) or _accented(character)
    # Bookmarks take Unicode as it is.
    return source and rf"\texorpdfstring{{{source}}}{{{character}}}"


def _mathematical(character: str) -> str | None:
    formula = _SYMBOLS.get(character)
    if script := _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0]):
        plain = unicodedata.normalize("NFKC", character)
        if body := plain if plain.isascii() else _SYMBOLS.get(plain):
            formula = f"{{}}{script}{{{body}}}"
    return formula and rf"\ensuremath{{{formula}}}"


def _accented(character: str) -> str | None:
    parts = unicodedata.normalize("NFD", character)
    source, marks = parts[0], parts[1:]
    if not (source.isascii() and source.isalpha() and all(mark in _ACCENTS for mark in marks)):
        return None
    # \accent cannot stack, so of two marks one must be of the kind that is set below the letter.
    if len(marks) > 1 and _ACCENTS[marks[0]] not in "dcb":
        return None
    for mark in reversed(marks):
        source = f"\\{_ACCENTS[mark]}{{{source}}}"
    return source
