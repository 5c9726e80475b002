"""Small documents with the report's packages."""

import pypdfium2

PREAMBLE = r"""\documentclass{report}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,graphicx,longtable,array,xcolor,geometry,theorem,enumitem}
\usepackage{hyperref}
\newenvironment{reportgenfit}[1]{}{}
"""


def write_report(directory, body, preamble=""):
    directory.mkdir(parents=True, exist_ok=True)
    source = f"{PREAMBLE}{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    (directory / "report.tex").write_text(source, encoding="utf-8")
    return directory


def text_of(directory):
    document = pypdfium2.PdfDocument((directory / "report.pdf").read_bytes())
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in document).split())
