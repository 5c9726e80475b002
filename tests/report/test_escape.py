import pypdfium2
import pytest
from report.tex_documents import text_of, write_report

from reportgen.output.report.escape import escape
from reportgen.output.report.tex import compile_pdf

LITERAL = [
    r"50% of R&D_1 \input{x}",
    "^^5c $x$ #1 }{",
    "a--b---c ,,d",
    "``a'' \"b\" !` ?`",
    "<<a>> |b| ~c",
    "[1] a]",
    "*star",
    "Poincaré, Erdős, Łukasiewicz, Çağ, Straße",
    "1\u20132 — “so” \u2013-",
]


def everywhere(source):
    """The text in six places, two of them just after a command that looks for `[` or `*`."""
    return (
        f"\\section{{{source}}}\n\\begin{{itemize}}\\item {source}\\end{{itemize}}\n"
        f"\\begin{{longtable}}{{p{{9cm}}}}\\caption{{{source}}}\\\\\n{source}\\\\\n{source}\\end{{longtable}}\n"
    )


def bookmarks(directory):
    return [each.get_title() for each in pypdfium2.PdfDocument(directory / "report.pdf").get_toc()]


def test_text_prints_literally_everywhere(tmp_path):
    body = "\\tableofcontents\n" + "".join(everywhere(escape(text)) for text in LITERAL)
    assert compile_pdf(write_report(tmp_path, body)) == []
    printed = text_of(tmp_path)
    assert {text: printed.count(text) for text in LITERAL} == dict.fromkeys(LITERAL, 6)
    assert bookmarks(tmp_path) == LITERAL


def test_greek_and_mathematics_reach_the_page_and_the_bookmarks(tmp_path):
    text = "β ≤ λ → ∞"
    body = everywhere(escape(text)) + everywhere(escape("x₁ ḥ 中"))
    title = f"\\hypersetup{{pdftitle={{{escape(text + LITERAL[0])}}}}}"
    assert compile_pdf(write_report(tmp_path, body, title)) == []
    assert text_of(tmp_path).replace(" ", "").count(text.replace(" ", "")) == 5
    assert bookmarks(tmp_path) == [text, "x₁ ḥ [U+4E2D]"]
    assert pypdfium2.PdfDocument(tmp_path / "report.pdf").get_metadata_value("Title") == text + LITERAL[0]


def test_no_character_is_an_error(tmp_path):
    codes = [*range(0x500), *range(0x1D00, 0x2400), 0x27E8, 0x2A7D, 0x2C7C, 0xA770, 0xD800, 0xFB01, 0x1F600]
    characters = [chr(code) for code in codes if code < 0x180 or "U+" not in escape(chr(code))]
    lines = [" ".join(characters[start : start + 12]) for start in range(0, len(characters), 12)]
    body = "\\raggedright\\tableofcontents\n" + "".join(
        f"\\section{{{escape(line)}}}\n{escape(line)}\n" for line in lines
    )
    assert compile_pdf(write_report(tmp_path, body, r"\makeatletter\def\@tocrmarg{2em plus 1fil}")) == []


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("a\n\n\tb\r\nc", "a b c"),
        ("\x00\x7f", "{[U+0000]}{[U+007F]}"),
        ("\ud800", "{[U+D800]}"),
        ("\U0001f600", "{[U+1F600]}"),
        ("e\u0301", "é"),
        ("Rosenzweig-MacArthur predator", "Rosenzweig-MacArthur predator"),
        ("", ""),
    ],
)
def test_source(text, source):
    assert escape(text) == source


def test_long_words_stay_within_the_margins(tmp_path):
    body = everywhere(escape("W0" * 60)) + escape("x" * 6000) + "\n\n" + escape("中" * 40)
    assert compile_pdf(write_report(tmp_path, body)) == []
    assert text_of(tmp_path).count("x") == 6000
    assert bookmarks(tmp_path) == ["W0" * 60]
