"""A class name means one thing. Only the public API may repeat one, for its view of the same thing."""

import ast
from collections import defaultdict
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "reportgen"


def test_no_class_name_is_defined_twice():
    homes = defaultdict(list)
    for path in PACKAGE.rglob("*.py"):
        if not path.is_relative_to(PACKAGE / "app" / "api"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ClassDef):
                    homes[node.name].append(path.relative_to(PACKAGE).as_posix())
    assert "Node" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
