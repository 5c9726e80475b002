"""Running the engine on a model given as text, for its JSON."""

import json
from functools import cache
from pathlib import Path

from reportgen.analyses.equilibria.document import derivation_document
from reportgen.app.study import Study
from reportgen.model.load import loads
from reportgen.output.documents import classification_document

LITERATURE = Path(__file__).parents[1] / "models"
BUNDLED = Path(__file__).parents[2] / "models"


def model_text(equations, ranges=None):
    """Every state is real, unless `ranges` is given."""
    tables = {
        "equations": equations,
        "ranges": dict.fromkeys(equations, "real") if ranges is None else ranges,
    }
    return "".join(
        f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for name, table in tables.items()
    )


def text_of(name):
    file = f"{name}.toml"
    return (BUNDLED / file if (BUNDLED / file).exists() else LITERATURE / file).read_text()


@cache
def analysis(text):
    return Study(loads(text))


@cache
def derived(text):
    return json.loads(json.dumps(derivation_document(analysis(text).model, analysis(text).derivation)))


def classified(text, values=None):
    at = ",".join(f"{name}={value}".replace("**", "^") for name, value in (values or {}).items())
    return classification_document(analysis(text).classify(at))["equilibria"]
