"""What the templates about the claims receive."""

from typing import Any

from reportgen.output.report.contents import Contents


def comparison_context(contents: Contents) -> dict[str, Any]:
    return {}
