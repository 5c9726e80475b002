"""Running the command line, and reading what it writes."""

import json
from dataclasses import dataclass
from pathlib import Path

import pypdfium2
from click.testing import CliRunner

from reportgen.cli import run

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
