"""The commands share these options, and these ways to print results, warnings and progress."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar

import click

from reportgen.algebra.limits import Limits, in_force
from reportgen.algebra.limits.settings import MOST_EFFORT
from reportgen.processes import is_worker

if TYPE_CHECKING:
    from reportgen.app.study import Study
    from reportgen.model.model import Model

Result = TypeVar("Result")
FINDING = 1
_MOST_SECONDS = 1_000_000
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document and nothing else."
)


def _up_to(most: int, what: str) -> Callable[[click.Context, click.Parameter, float | None], float | None]:
    def checked(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
        if value is not None and not 0 < value <= most:
            raise click.BadParameter(f"give {what} above 0 and up to {most}")
        return value

    return checked


def work_options(command: Callable[..., Result]) -> Callable[..., Result]:
    """Add --no-cache, --effort and --timeout, which hold for every step of the command."""

    @click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
    @click.option(
        "--effort",
        type=float,
        default=1,
        callback=_up_to(MOST_EFFORT, "a number"),
        metavar="N",
        help="Multiply every budget of work by N (default: 1).",
    )
    @click.option(
        "--timeout",
        type=float,
        callback=_up_to(_MOST_SECONDS, "a number of seconds"),
        metavar="SECONDS",
        help="Leave undecided any symbolic step that takes longer, such as a claim or an equilibrium.",
    )
    @wraps(command)
    def with_limits(no_cache: bool, effort: float, timeout: float | None, **options: Any) -> Result:
        from reportgen.app.cache.store import caching

        with caching(not no_cache), Limits(effort, timeout).imposed():
            return command(**options)

    return with_limits


def echo_lines(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(line)


def echo_json(document: object) -> None:
    click.echo(json.dumps(document, indent=2))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)


@contextmanager
def showing_progress(name: str) -> Iterator[Callable[[str], None]]:
    """Show the current step on standard error, if that is a terminal."""
    if not sys.stderr.isatty() or is_worker():
        yield lambda step: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status(Text(name)) as status:
        yield lambda step: status.update(Text(f"{name}: {step}"))


@contextmanager
def studying(source: str | Model, claims: bool = True) -> Iterator[Study]:
    """Yield the study of a model, while its progress and its warnings go to standard error."""
    from reportgen.algebra.smt import clock_stops
    from reportgen.app.reduced_study import studied
    from reportgen.model.loading import load

    model = load(source, claims) if isinstance(source, str) else source
    warn(model.warnings)
    stops = clock_stops()
    with showing_progress(model.name) as progress, studied(model, warn, progress) as study:
        yield study
    if (timeout := in_force().timeout) and (study.cut_short or clock_stops() > stops):
        warn([f"{model.file}: some steps ran out of time (--timeout {timeout:g}), and are undecided"])
