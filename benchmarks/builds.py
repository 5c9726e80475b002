"""Cold builds against their floor, which is the imports and the TeX passes; `build --all`; and `--help`."""

import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from measuring import REPORTGEN, arguments, heads, measured, row

from reportgen.output.report.tex import compile_pdf
from reportgen.resources import bundled_models

IMPORTS = "import reportgen.cli, reportgen.app.build.building, reportgen.output.figures.draw, z3"


def tex_passes(folder):
    start = time.perf_counter()
    compile_pdf(folder)
    return time.perf_counter() - start


def main():
    options = arguments(__doc__, bundled_models())

    def built(folder, *what):
        command = (*REPORTGEN, "build", *what, "--no-cache", "--force", "--out", folder)
        return measured(*command, runs=options.runs, memory=True)

    imports = measured(sys.executable, "-c", IMPORTS, runs=max(options.runs, 3)).seconds
    heads("model", "cold build", "processor time", "memory", "imports", "TeX passes", "ratio to the floor")
    for name in options.models:
        with TemporaryDirectory() as folder:
            cost = built(folder, name)
            tex = median(tex_passes(Path(folder, Path(name).stem)) for _ in range(options.runs))
        ratio = f"{cost.seconds / (imports + tex):.1f}"
        row(
            f"`{name}`", cost.seconds, cost.processor_seconds, f"{cost.megabytes:.0f} MB", imports, tex, ratio
        )
    heads("command", "time", "processor time", "memory")
    with TemporaryDirectory() as folder:
        cost = built(folder, "--all")
    row("`build --all`", cost.seconds, cost.processor_seconds, f"{cost.megabytes:.0f} MB")
    cost = measured(*REPORTGEN, "--help", runs=max(options.runs, 9))
    row("`--help`", cost.seconds, cost.processor_seconds, "")


if __name__ == "__main__":
    main()
