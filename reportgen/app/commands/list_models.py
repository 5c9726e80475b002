"""`reportgen list`."""

import click

from reportgen.app.commands.common import echo_json, echo_lines, json_option
from reportgen.resources import bundled_models


@click.command("list")
@json_option
def list_models(as_json: bool) -> None:
    """Show the bundled models."""
    import tomllib

    titles = {n: tomllib.loads(p.read_text("utf-8")).get("title", n) for n, p in bundled_models().items()}
    if as_json:
        echo_json({"models": [{"name": n, "title": t} for n, t in titles.items()]})
    else:
        echo_lines(f"{name:<{max(map(len, titles))}}  {title}" for name, title in titles.items())
