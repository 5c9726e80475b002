"""`reportgen new`."""

import json
import shlex
from pathlib import Path

import click

from reportgen.app.commands.writing import write_new_file
from reportgen.errors import InputError
from reportgen.resources import STARTER


@click.command()
@click.argument("name")
def new(name: str) -> None:
    """Write NAME.toml, a short model file to start from."""
    path = Path(name if name.lower().endswith(".toml") else f"{name}.toml")
    if not path.name[: -len(".toml")].strip(". ") or not name.isprintable():
        raise InputError(f"{name!r} cannot name a model file: give a name such as predator-prey")
    title = path.stem.replace("_", " ").replace("-", " ").strip()
    quoted = json.dumps(title[:1].upper() + title[1:], ensure_ascii=False)
    write_new_file(path, STARTER.read_text("utf-8").replace('"TITLE"', quoted), "choose another name")
    click.echo(f"Wrote {path}. Put your equations in it, then run: reportgen build {shlex.quote(str(path))}")
