"""A build that fills an empty cache, and then builds that use it."""

import os
import re
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from measuring import REPORTGEN, arguments, heads, measured, row

from reportgen.app.cache.store import LOCATION_VARIABLE
from reportgen.resources import bundled_models, model_path


def build(model, text):
    model.write_text(text, encoding="utf-8")
    environment = os.environ | {LOCATION_VARIABLE: str(model.parent / "cache")}
    return measured(*REPORTGEN, "build", model, "--out", model.parent / "out", env=environment).seconds


def main():
    options = arguments(__doc__, bundled_models())
    heads("model", "empty cache", "unchanged", "new title")
    for source in map(model_path, options.models):
        text = source.read_text(encoding="utf-8")
        untitled, runs = re.sub(r"(?m)^title *=.*", "", text), range(options.runs)
        with TemporaryDirectory() as folder:
            model = Path(folder, source.name)
            row(
                f"`{source.stem}`",
                build(model, text),
                median(build(model, text) for _ in runs),
                median(build(model, f'title = "Title {run}"\n{untitled}') for run in runs),
            )


if __name__ == "__main__":
    main()
