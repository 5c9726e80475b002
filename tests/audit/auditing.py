"""Auditing a few lines of LaTeX."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from reportgen.audit.auditor import audit_manuscript
from reportgen.model.load import loads
from reportgen.output.audit.text import audit_json

PREY = """
[equations]
x = "r*x*(1 - x/K) - a*x*y"
y = "y*(b*x - d)"
[define]
x_star = "d/b"
y_star = "r*(1 - x_star/K)/a"
R_0 = "b*K/d"
[points]
E_1 = ["K", "0"]
E_star = ["x_star", "y_star"]
"""


def steps(text, model=None, suffix=".tex"):
    with TemporaryDirectory() as folder:
        paper = Path(folder, f"paper{suffix}")
        paper.write_text(text, encoding="utf-8")
        return json.loads(audit_json(audit_manuscript(paper, model and loads(model))))["steps"]


def verdicts(text, model=None, suffix=".tex"):
    """A letter for each step: proved, refuted, undecided, definition, conditional, or ? for unread."""

    def letter(step):
        if step["verdict"] != "undecided":
            return {"proved": "p", "refuted": "R", "unread": "?"}[step["verdict"]]
        return "d" if step["kind"] == "definition" else "c" if step["condition"] else "u"

    return "".join(map(letter, steps(text, model, suffix)))
