"""The wheel carries the models and the templates, and works away from the checkout."""

import os
import subprocess
import sys
from pathlib import Path

from commands import LOGISTIC, model_file

from reportgen.resources import bundled_models


def test_an_installed_wheel_builds_from_any_directory(tmp_path):
    site, checkout = tmp_path / "site", Path(__file__).parents[1]
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, checkout], check=True)

    def python(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True
        ).stdout

    assert str(site) in python("-c", "from reportgen.resources import TEMPLATES; print(TEMPLATES)")
    assert [line.split()[0] for line in python("-m", "reportgen", "list").splitlines()] == list(
        bundled_models()
    )
    python("-m", "reportgen", "build", model_file(tmp_path, LOGISTIC), "--no-cache")
    assert (tmp_path / "out/model/report.pdf").read_bytes().startswith(b"%PDF")
