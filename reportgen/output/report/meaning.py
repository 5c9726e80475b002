"""What the templates receive to tell the results in the model's own words."""

from typing import Any

from reportgen.output.report.contents import Contents


def meaning_context(contents: Contents) -> dict[str, Any]:
    return {}
