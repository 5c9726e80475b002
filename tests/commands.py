"""Running the command line, and reading what it writes."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

import pypdfium2
from click.testing import CliRunner

from reportgen.cli import run
from reportgen.output.report.symbols import name_box

LITERATURE = Path(__file__).parent / "models"
LOGISTIC = '[equations]\nx = "r*x*(1 - x)"\n'


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def reportgen(*arguments):
    # Workers would load the drawing libraries afresh for every build, and the other cores run tests.
    if arguments[:1] == ("build",) and not {"--jobs", "-j"} & {*map(str, arguments)}:
        arguments = ("build", "--jobs", 1, *arguments[1:])
    with CliRunner().isolation() as (out, err, _):
        status = run([str(each) for each in arguments])
        return Outcome(status, out.getvalue().decode(), err.getvalue().decode())


def model_file(directory, text, name="model"):
    path = directory / f"{name}.toml"
    path.write_text(text, encoding="utf-8")
    return path


def pdf_text(path):
    document = pypdfium2.PdfDocument(path.read_bytes())
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in document).split())


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def undefined_names(folder):
    """The derivation's abbreviations that the chapters print and never define."""
    text = "".join(path.read_text() for path in folder.glob("chapters/*") if path.stem != "summary")
    names = (
        name_box(each).tex for each in json.loads((folder / "derivation.json").read_text())["thresholds"]
    )
    printed = (re.escape(each) for each in names if re.search(rf"(?<![\\a-z]){re.escape(each)}", text))
    return [each for each in printed if not re.search(rf"{each} (& )?= |=: {each}", text)]
